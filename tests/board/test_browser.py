"""A planner's day on the board, in a real headless Chromium."""

import json
import subprocess
import sys
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

import dueline
from reports.words.formats import rough
from tests.samples import HOSTILE_IDS
from tests.served import Planner, served

pytest.importorskip("nicegui")
Axe = pytest.importorskip("axe_playwright_python.sync_playwright").Axe

EXPORT = """
    Open orders, line 2;;;;;
    Auftrag;Artikel;Sorte;Aufwand Z;Liefertermin;Status
    4001;Wall paint;white;240;03/03/2026;open
    4002;Primer;grey;180;03/03/2026;open
    4003;Gloss;white;300;04/03/2026;cancelled
    4004;Roof paint;red;n/a;04/03/2026;open
    4005;Fence paint;red;210;05/03/2026;open
    4006;Ceiling;white;150;06/03/2026;open
"""
TYPED = "# Ours, with a comment.\norders:\n" + "".join(
    f"  - {{id: {name}, processing: 4, due: {4 * at + 4}}}\n" for at, name in enumerate("ABCD")
)


def look_over(planner):
    """No serious fault of access, and nothing that sticks out on a tablet."""
    page = planner.page
    page.wait_for_function("document.getAnimations().every(each => each.playState != 'running')")
    found = Axe().run(page).response["violations"]
    assert [
        (each["id"], each["nodes"][0]["failureSummary"])
        for each in found
        if each["impact"] in ("serious", "critical")
    ] == []
    page.set_viewport_size({"width": 768, "height": 1024})
    page.wait_for_function("document.documentElement.scrollWidth <= 768", timeout=5000)
    page.set_viewport_size({"width": 1280, "height": 720})


def costs_from_files(folder, by_hand):
    scenario = dueline.load_scenario(folder / "scenario.yaml")
    plan = (
        dueline.validate(
            scenario.with_overrides({"plan.method": "timing"}), folder / "schedule.csv"
        )
        if by_hand
        else dueline.plan(scenario)
    )
    assert plan.violations.empty
    return [rough(plan.penalty), rough(dueline.simulate(plan).penalty)]


def sequence_in(folder):
    return pd.read_csv(folder / "schedule.csv", dtype=str)["id"].tolist()


def test_a_whole_day_from_a_messy_export(browser, write, tmp_path):
    folder = tmp_path / "dueline-board"
    with served(tmp_path) as board:
        planner = Planner(browser, board)
        page = planner.page

        def shown_costs():
            return [planner.tile("Planned cost"), planner.tile("Simulated cost")]

        # 1. Bring orders
        look_over(planner)
        planner.drop(write("export.csv", EXPORT))
        planner.see("Choose “Processing time” above its column")
        planner.choose("Column Aufwand Z", "Processing time")
        planner.saved("Column Aufwand Z")
        planner.choose("Unit of processing time", "Minutes")
        planner.saved("Unit of processing time")
        planner.choose("Dates", "Day first (31/12)")
        page.locator("td", has_text="n/a").locator(".remark.fault").wait_for()
        look_over(planner)
        planner.press("Correct 4004")
        planner.type("Processing time", "2")
        look_over(planner)
        planner.press("Save")
        page.locator("th", has_text="Status").locator(
            ".remark.warning", has_text="cancelled"
        ).wait_for()
        planner.choose("Filter by a column", "Status")
        planner.choose("Leave out rows with Status", "cancelled", among_others=True)
        planner.see("5 orders, with 15 hours of work")
        planner.choose("Column Sorte", "Family")
        planner.saved("Column Sorte")

        # 2. Describe the line
        planner.go("Line")
        planner.type("Monday", "8 till late")
        planner.see("is not a shift like")
        for label, text in {
            "Monday": "08:00-12:00, 13:00-17:00",
            "The plan begins": "2026-03-02T08:00",
            "Cost of being late": "5",
            "Usual changeover": "30",
            "Changeover from red to white": "90",
        }.items():
            planner.type(label, text)
        planner.saved("Changeover from red to white")
        planner.type("Holiday", "2026-03-05")
        planner.press("Add holiday")
        planner.see("Thu 05 Mar 2026")
        page.get_by_role("switch", name="Processing times vary").click()
        planner.type("Typically off by", "20")
        planner.saved("Typically off by")
        look_over(planner)
        keys = dueline.plan(
            dueline.load_scenario(folder / "scenario.yaml", {"plan.method": "timing"})
        ).summary["settings"]
        assert keys["simulation"]["processing"]["cv"] == 0.2
        assert keys["line"]["changeovers"] == {"default": 0.5, "matrix": {"red": {"white": 1.5}}}
        assert (keys["calendar"]["shifts"]["mon"], keys["defaults"]) == (
            ["08:00-12:00", "13:00-17:00"],
            {"tardiness_cost": 5},
        )

        # 3. Plan
        planner.go("Plan")
        planner.press("Plan")
        planner.see("It aims at the lowest simulated cost")
        first, planned = sequence_in(folder), shown_costs()
        assert planned == costs_from_files(folder, by_hand=False)

        # 4. See and change it
        planner.drag(first[0], down=4 * 28)
        planner.see(f"Now likely late: {first[0]}")
        planner.see("This sequence makes it late")
        assert sequence_in(folder) == [*first[1:], first[0]]
        assert shown_costs() == costs_from_files(folder, by_hand=True) != planned
        look_over(planner)
        page.keyboard.press("Shift+ArrowUp")
        page.get_by_role("option").nth(3).get_by_title(first[0], exact=True).wait_for()
        planner.press("Pin")
        planner.saved(f"Pin {first[0]}")
        pinned_at = pd.read_csv(folder / "schedule.csv")["start"][3]
        planner.press("Optimise around the pins")
        planner.see("It aims at the lowest simulated cost")
        assert pd.read_csv(folder / "schedule.csv", dtype={"id": str}).set_index("id")["start"][
            first[0]
        ] == pytest.approx(pinned_at)
        for label in (f"Pin {first[0]}", f"Move {first[0]}"):
            page.keyboard.press("Control+z")
            planner.saved(label)
        for _ in range(2):
            planner.press("Undo")
        planner.see("It aims at the lowest simulated cost")
        assert (sequence_in(folder), shown_costs()) == (first, planned)
        planner.press("Redo")
        planner.see("As written")
        planner.press("Undo")
        planner.see("It aims at the lowest simulated cost")

        # 5. Run the day
        planner.go("Run the day")
        planner.type("It is now", "2026-03-02T09:00")
        planner.press(f"Start {first[-1]}")
        planner.see("This is its sequence, carried on")
        planner.type("It is now", "2026-03-02T14:00")
        planner.press(f"Finish {first[-1]}")
        planner.saved(f"{first[-1]}: finished at now")
        planner.drop(write("floor.csv", f"Auftrag;Los ab\n{first[0]};2026-03-02 14:00\n"))
        planner.see("was not taken in")
        planner.choose("Started at", "Los ab")
        planner.press("Try again")
        planner.saved("The floor's file")
        planner.type("The line is down until", "2026-03-03T12:00")
        planner.saved("Line down")
        carried = (folder / "schedule.csv").read_text()
        planner.press("Replan")
        planner.see("What moves")
        look_over(planner)
        planner.press("Discard")
        planner.saved("Line down")
        assert (folder / "schedule.csv").read_text() == carried
        planner.press("Replan")
        planner.press("Accept")
        page.locator(".proposal").wait_for(state="detached")
        schedule = pd.read_csv(folder / "schedule.csv")
        assert schedule["status"].tolist() == [
            "finished",
            "running",
            "planned",
            "planned",
            "planned",
        ]
        assert schedule["start_at"][2] > "2026-03-03T12:00"
        planner.go("Plan")
        assert shown_costs() == costs_from_files(folder, by_hand=False)

        planner.go("Run the day")
        for label, text in {"Order id": "Rush", "Processing time": "3", "Family": "red"}.items():
            planner.type(label, text)
        planner.press("Ask for dates")
        planner.see("The soonest is")
        look_over(planner)
        page.get_by_role("button", name="Promise").first.click()
        planner.saved("Add Rush")
        assert sequence_in(folder)[2] == "Rush"

        # 6. Hand it out
        planner.go("Hand out")
        look_over(planner)
        with Path(planner.download("Download the dispatch workbook")).open("rb") as file:
            cells = {
                cell for row in openpyxl.load_workbook(file)["Schedule"].values for cell in row
            }
        assert {"Rush", "Primer"} <= cells
        assert "Rush" in Path(planner.download("Download the report")).read_text("utf-8")
        quoted = json.loads((folder / "results" / "summary.json").read_text())["simulation"][
            "orders"
        ][2]
        assert quoted["on_time_probability"] == pytest.approx(0.9, abs=0.04)

        # Tomorrow's export needs no setting up.
        planner.go("Orders")
        planner.drop(write("export.csv", EXPORT + "    4007;Sealer;grey;60;09/03/2026;open\n"))
        planner.see("7 orders, with 19 hours of work")
        assert planner.trouble == []


def test_a_kill_a_second_tab_and_an_edit_on_disk_lose_nothing(browser, write, tmp_path):
    original, folder = write("week.yaml", TYPED), tmp_path / "week-board"
    with served(tmp_path, original) as board:
        planner = Planner(browser, board)
        planner.go("Plan")
        planner.press("Plan")
        planner.see("It is proven optimal")
        planner.drag("A", right=500)
        planner.see("Now late: A")
        by_hand = sequence_in(folder), planner.tile("Planned cost")
        second = subprocess.run(
            [sys.executable, "-m", "dueline", "serve", "--no-open", original],
            capture_output=True,
            text=True,
        )
        assert (second.returncode, "another dueline serve" in second.stderr) == (2, True)

    with served(tmp_path, original) as board:
        planner, other = Planner(browser, board), Planner(browser, board)
        assert (sequence_in(folder), planner.tile("Planned cost")) == by_hand
        planner.press("Undo")
        other.see("It is proven optimal")

        planner.order("B").click()
        planner.press("Edit")
        planner.type("Due (hour)", "50")
        other.order("B").click()
        other.press("Edit")
        other.type("Due (hour)", "60")
        other.press("Save")
        other.saved("Edit B")
        planner.press("Save")
        planner.see("so this was not done")
        assert dueline.load_scenario(folder / "scenario.yaml").orders["due"][1] == 60

        edited = (
            folder / "scenario.yaml"
        ).read_text() + "defaults: {earliness_cost: 2}  # agreed with sales\n"
        (folder / "scenario.yaml").write_text(edited)
        other.see("were changed on disk")
        assert other.tile("Planned cost") == "104"
        other.press("Pin")
        other.see("it is kept as scenario-edited-1.yaml")
        assert (folder / "scenario-edited-1.yaml").read_text() == edited
        assert original.read_text() == TYPED

        write("week.yaml", TYPED + "  - {id: E, processing: 1, due: 30}\n")
        other.go("Orders")
        other.press("Take it in")
        other.see("5 orders, with 17 hours")

        # A line that is running already needs no plan first.
        other.go("Run the day")
        other.type("It is now (hour)", "3")
        other.saved("Set the time")
        other.drop(write("floor.csv", "id,actual_start,actual_finish\nC,1,\n"))
        other.saved("The floor's file")
        other.press("Plan")
        other.see("On the floor")
        assert sequence_in(folder)[0] == "C"
        assert planner.trouble == other.trouble == []


def test_stop_keeps_the_best_plan_so_far_and_a_long_chart_draws_what_is_in_view(
    browser, write, tmp_path
):
    write(
        "many.csv",
        "id,processing,due\n"
        + "".join(f"J{at},{1 + at % 7},{at * 7919 % 3000}\n" for at in range(1000)),
    )
    write("many.yaml", "orders: {file: many.csv}\nplan: {time_limit: 600}")
    with served(tmp_path, "many.yaml") as board:
        planner = Planner(browser, board)
        planner.go("Plan")
        planner.press("Plan")
        planner.see("Searching · best")
        planner.go("Line")
        planner.type("Cost of being late", "3")
        planner.see("Planning is under way")
        planner.go("Plan")
        planner.press("Stop")
        planner.see("The search was interrupted")
        planner.page.get_by_role("listbox").evaluate("port => port.scrollTop = port.scrollHeight")
        planner.order(sequence_in(tmp_path / "many-board")[-1]).wait_for()
        assert planner.page.get_by_role("option").count() < 50
        assert planner.trouble == []


def test_hostile_text_stays_text_and_an_upload_stays_in_its_folder(browser, write, tmp_path):
    ids = [
        *HOSTILE_IDS,
        "<img src=x onerror=alert(1)>",
        "${alert(2)}`",
        "{{alert(3)}}",
        "</script>",
        ":a.b",
        "null",
    ]
    frame = pd.DataFrame(
        {
            "id": ids,
            "processing": 2,
            "due": 3,
            "family": [ids[-6], ids[-2]] * 9,
            "<i onclick=alert(4)>": ids,
        }
    )
    content = frame.to_csv(index=False).replace("'=x", "''=x").encode()
    with served(tmp_path) as board:
        planner = Planner(browser, board)
        planner.drop({"name": "..\\..\\<b>evil.csv", "mimeType": "text/csv", "buffer": content})
        planner.see("<i onclick=alert(4)>")
        planner.go("Line")
        planner.type("Changeover from <img src=x onerror=alert(1)> to :a.b", "7")
        planner.saved("Changeover from <img src=x onerror=alert(1)> to :a.b")
        planner.go("Plan")
        planner.press("Plan")
        planner.see("Planned cost")
        assert sorted(planner.page.locator(".order .id").all_text_contents()) == sorted(ids)
        for name in ids[-6::2]:
            planner.order(name).locator(".id").click()
            planner.page.get_by_role("heading", name=name, exact=True).wait_for()
            planner.press("Pin")
            planner.saved(f"Pin {name}")
        planner.go("Run the day")
        assert planner.page.locator("main :is(img, b, script)").count() == 0
        assert planner.trouble == []
    assert [path.name for path in tmp_path.iterdir()] == ["dueline-board"]
    assert [path.name for path in (tmp_path / "dueline-board" / "tables").iterdir()] == [
        "1-b-evil.csv"
    ]
