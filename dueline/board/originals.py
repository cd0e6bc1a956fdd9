"""Copying a user's scenario and tables into a board's folder. The originals are only read."""

import hashlib
from contextlib import suppress
from pathlib import Path

from dueline.board.folder import HISTORY, PREVIOUS, SCENARIO, Folder, Version, stored_text
from dueline.board.handover import RECORD_KEY
from dueline.board.keys import Key, changed, text_of
from dueline.board.running_clock import at_the_clock
from dueline.board.versions import PREVIOUS_KEY
from scenarios.encoding import read_bytes
from scenarios.keys.document import TABLE_KEYS, TABLE_SUFFIXES, Document
from scenarios.readers.floor_files import tables_at
from scenarios.state.earlier import SCHEDULE_FILE, earlier_paths
from scenarios.state.order_snapshot import SNAPSHOT_FILE
from scenarios.state.record_file import RECORD_FILE
from scheduler.errors import InputError, refusal
from scheduler.messages import Place

NEW_BOARD = Path("dueline-board")

_OWN_FILES: dict[Key, str] = {PREVIOUS_KEY: PREVIOUS, RECORD_KEY: RECORD_FILE}
_SYSTEM_FILES = {".ds_store", "thumbs.db", "desktop.ini"}


def folder_for(given: Path | None) -> tuple[Path, Path | None]:
    """Choose the board's folder for what the user gave, and any original to start it from."""
    if given is not None and given.name == SCENARIO and (given.parent / HISTORY).is_dir():
        return given.parent, None
    if given is None or given.is_dir():
        folder, original = given or NEW_BOARD, None
    else:
        read_bytes(given)  # so that no folder is made for a file that is not there
        folder, original = given.with_name(f"{given.stem}-board"), given
    if folder.is_dir() and not (folder / HISTORY).is_dir() and not _is_empty(folder):
        raise refusal(
            "would_overwrite",
            Place(str(folder)),
            "this folder holds other files",
            "give a scenario, or an empty folder",
        )
    return folder, original


def _is_empty(folder: Path) -> bool:
    """Whether a folder holds nothing but what Finder or Explorer put there unasked."""
    names = (path.name.lower() for path in folder.iterdir())
    return all(name in _SYSTEM_FILES or name.startswith("._") for name in names)


def first_version(original: Path, folder: Folder, watched: bool = True) -> Version:
    """Copy a scenario's tables into the folder, and return a version that uses the copies.

    If the originals are `watched`, the board will say when one of them changes.
    """
    document = Document.read(original)
    content = at_the_clock({"name": original.stem, **document.content})
    sources = {str(original.resolve()): [digest_of(original)]}
    files = _earlier_results(document)
    for key in TABLE_KEYS:
        if key in _OWN_FILES and _OWN_FILES[key] in files:
            content = changed(content, {key: _OWN_FILES[key]})
        elif names := document.files_under(key):
            paths = [path.resolve() for name in names for path in tables_at(document.beside(name))]
            copies = [folder.add_table(path.name, read_bytes(path)) for path in paths]
            content = changed(content, {key: copies[0] if len(copies) == 1 else copies})
            sources |= {str(path): [digest_of(path), *key] for path in paths}
    files[SCENARIO] = text_of(content)
    is_export = original.suffix.lower() in TABLE_SUFFIXES
    return Version(
        f"Open {original.name}", files, sources=sources if watched else {}, awaits_goal=is_export
    )


def _earlier_results(document: Document) -> dict[str, str]:
    """The previous plan, record and order list that a scenario builds on, by the board's names.

    A previous plan that is not among dueline's results is left out, and copied like any table.
    """
    previous, record = (next(iter(document.files_under(key)), None) for key in _OWN_FILES)
    plan, record_path, order_list = earlier_paths(document, previous, record)
    is_own = plan and plan.suffix == ".csv" and (order_list or plan.name == SCHEDULE_FILE)
    paths = {
        PREVIOUS: plan if is_own else None,
        RECORD_FILE: record_path,
        SNAPSHOT_FILE: order_list,
    }
    return {name: stored_text(read_bytes(path)) for name, path in paths.items() if path}


def digest_of(path: Path) -> str:
    return hashlib.sha256(read_bytes(path)).hexdigest()


def changed_since(sources: dict[str, list[str]]) -> list[str]:
    """The paths of the originals that have changed since they were copied."""
    paths = []
    for path, (digest, *_) in sources.items():
        with suppress(InputError):  # it may well have been cleared away
            if digest_of(Path(path)) != digest:
                paths.append(path)
    return paths
