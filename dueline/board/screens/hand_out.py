"""Handing out the plan."""

from collections.abc import Callable
from functools import partial

from dueline.board.folder import SCENARIO, SCHEDULE
from dueline.board.screens.notices import notices
from dueline.board.screens.plan import CARRIED
from dueline.board.screens.tab import Tab
from dueline.board.screens.widgets import box, button, card, notice, text

DOWNLOADS = {
    "results.xlsx": (
        "The dispatch workbook",
        "For the floor: by day and shift, with changeovers and your own columns, ready to print.",
    ),
    "report.html": (
        "The report",
        "For a meeting: the plan, its risks and reasons, in one page that needs no network.",
    ),
}


def screen(tab: Tab) -> Callable[[bool], None]:
    """Build the step with the downloads, and return the function that redraws it."""
    board, body = tab.board, box("stack")

    async def download(name: str) -> None:
        for message in await board.hand_out(tab.author):
            tab.say(message)
        tab.download(f"/download/{name}")

    async def attempt(name: str) -> None:
        await tab.attempt(download(name))

    def draw(own: bool) -> None:
        assert board.view.plan
        with body.clear():
            notices(tab, board.view.needing_attention)
            if board.origin.carried:
                notice("note", CARRIED)
            with box("columns"):
                for name, (title, purpose) in DOWNLOADS.items():
                    with card(title, purpose), box("strip"):
                        button(
                            f"Download {title.lower()}",
                            partial(attempt, name),
                            "download",
                            main=True,
                        )
            with card("The files behind the board", str(board.folder.path)):
                text("They are ordinary files. In that folder, this gives the same numbers:")
                replays = board.origin.method != "schedule" and not board.origin.interrupted
                text(
                    f"dueline run {SCENARIO}"
                    if replays
                    else f"dueline validate {SCENARIO} --schedule {SCHEDULE}",
                    "code",
                )

    return draw
