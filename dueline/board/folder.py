"""A board's files, and their earlier versions.

A version is first written whole to the history, and the index says when it is being applied. So
after a kill the files are all of one version.
"""

import json
import re
import secrets
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from itertools import count
from pathlib import Path

from filelock import FileLock, Timeout

from reports.output.folder import aside
from scenarios.readers.copies import TABLES
from scenarios.state.order_snapshot import SNAPSHOT_FILE
from scenarios.state.record_file import RECORD_FILE
from scheduler.errors import InputError, refusal
from scheduler.messages import Place
from scheduler.safe_files import PARTIAL_SUFFIX, write_whole

SCENARIO, SCHEDULE, PREVIOUS = "scenario.yaml", "schedule.csv", "previous.csv"
RESULTS, HISTORY = "results", ".history"

EDIT_ON_DISK = "Edit on disk"
"""The label of a version that the board found, and did not write."""

MOST_VERSIONS = 100
_PORT = "port"
_VERSIONED = (SCENARIO, SCHEDULE, PREVIOUS, RECORD_FILE, SNAPSHOT_FILE)
_UNREADABLE = (OSError, ValueError, LookupError, TypeError)
_LONGEST_NAME = 80


@dataclass(frozen=True)
class Origin:
    """How a schedule came about, which its own file does not say."""

    basis: str | None = None
    """A digest of the inputs that it was made for. With None, it is taken to fit the present."""
    method: str = "schedule"
    stage: str = "schedule"
    lower_bound: float | None = None
    optimal: bool = False
    interrupted: bool = False
    carried: bool = False
    """Whether it is an earlier plan, carried on through changes."""
    proposed: bool = False
    """Whether it waits to be accepted."""


@dataclass(frozen=True)
class Version:
    """One step of the undo history: the texts of the scenario, plans and record, by name."""

    label: str = ""
    """What was done, for undo."""
    files: dict[str, str] = field(default_factory=dict)
    origin: Origin = Origin()
    sources: dict[str, list[str]] = field(default_factory=dict)
    """For each original that was copied in: its digest, and the key that names the copy."""
    awaits_goal: bool = False
    """Whether a new board's export has yet to be read without fault, and so show any costs."""


def stored_text(content: bytes) -> str:
    """A file's bytes as a `Version` holds them: as text that gives back the very same bytes."""
    return content.decode("utf-8", "surrogateescape")


def bytes_of(text: str) -> bytes:
    """The reverse of `stored_text`."""
    return text.encode("utf-8", "surrogateescape")


def last_port(path: Path) -> int | None:
    """The port on which the board in this folder was last served, if that is known."""
    try:
        port = int((path / HISTORY / _PORT).read_bytes())
    except (OSError, ValueError):
        return None
    return port if 0 < port < 2**16 else None


class Folder:
    """Keeps a board's files and their history. Only one process can have it open."""

    def __init__(self, path: Path) -> None:
        self.path, self._history = path.resolve(), path.resolve() / HISTORY
        self._lock = FileLock(self._history / "lock", timeout=0, thread_local=False)
        try:
            self._history.mkdir(parents=True, exist_ok=True)
            self._lock.acquire()
        except Timeout:
            raise refusal(
                "board_in_use", Place(str(path)), "another dueline serve has this board open"
            ) from None
        except OSError as error:
            raise refusal(
                "cannot_write", Place(str(path)), f"cannot write there: {error.strerror}"
            ) from None
        self._names, self._at, self.version = list[str](), -1, Version()
        self._before = self._names, self._at
        try:
            index = json.loads((self._history / "index.json").read_text("utf-8"))
            self.version = self._stored(index["names"][index["at"]])
            self._names, self._at = index["names"], index["at"]
            if index["applying"]:
                self._finish_applying()
        except _UNREADABLE:  # a new board, or a lost history
            self.record(Version(EDIT_ON_DISK, self.on_disk()))

    def close(self) -> None:
        self._lock.release()

    def remember_port(self, port: int) -> None:
        self._write(self._history / _PORT, str(port).encode())

    def on_disk(self) -> dict[str, str]:
        """Read the versioned files that exist at this moment."""
        return {name: text for name in _VERSIONED if (text := self._read(name)) is not None}

    def signature(self, tables: Iterable[str]) -> list[tuple[int, int] | None]:
        """A cheap value that changes whenever a versioned file or one of `tables` does."""
        return [_time_and_size(self.path / name) for name in (*_VERSIONED, *tables)]

    def commit(self, version: Version) -> None:
        """Add a version to the history, and write its files."""
        names = self._names_with(version)
        self._go_to(names, len(names) - 1)

    def record(self, version: Version) -> None:
        """Add a version that was read from the disk to the history. No file of it is written."""
        names = self._names_with(version)
        self._point_to(names, len(names) - 1, version)

    def amend(self, version: Version) -> None:
        """Put `version` in the place of the present one, so that undo takes no extra step."""
        names = list(self._names)
        names[self._at] = self._store(version)
        self._go_to(names, self._at)

    def retract(self) -> None:
        """Take back the last commit, and restore the steps that it took from redo."""
        self._go_to(*self._before)

    def label_of(self, step: int) -> str | None:
        """The label of what a step back (-1) or forward (1) would undo or redo, if anything."""
        if not 0 <= self._at + step < len(self._names):
            return None
        return self.version.label if step < 0 else self._stored(self._names[self._at + 1]).label

    def step(self, step: int) -> None:
        self._go_to(self._names, self._at + step)

    def add_table(self, name: str, content: bytes) -> str:
        """Store a table under a safe, unused name, and return its path within the folder."""
        safe = re.sub(r"[^\w.-]+", "-", re.split(r"[/\\]", name)[-1]).strip(".-")[-_LONGEST_NAME:]
        (self.path / TABLES).mkdir(exist_ok=True)
        taken = {path.name.partition("-")[0] for path in (self.path / TABLES).iterdir()}
        number = next(number for number in count(1) if str(number) not in taken)
        path = f"{TABLES}/{number}-{safe or 'table'}"
        self._write(self.path / path, content)
        return path

    def _store(self, version: Version) -> str:
        name = f"{secrets.token_hex(6)}.version"
        self._write(self._history / name, json.dumps(asdict(version)).encode())
        return name

    def _stored(self, name: str) -> Version:
        fields = json.loads((self._history / Path(name).name).read_text("utf-8"))
        return Version(**fields | {"origin": Origin(**fields["origin"])})

    def _names_with(self, version: Version) -> list[str]:
        """Store a version, and return the history that ends with it."""
        self._before = self._names, self._at
        return [*self._names[: self._at + 1], self._store(version)][-MOST_VERSIONS:]

    def _go_to(self, names: list[str], at: int) -> None:
        """Make the files those of a stored version, unless someone else has changed them."""
        version = self._stored(names[at])
        old, new = self.version.files, version.files
        if new != old:
            if self.on_disk() not in (old, new):
                raise InputError("The board's files have just been changed on disk; try again.")
            self._index(names, at, applying=True)
            try:
                self._apply(new, over=[old])
            except OSError:  # such as a file that a spreadsheet holds open
                self._index(self._names, self._at, applying=True)
                self._apply(old, over=[new])
                self._index(self._names, self._at, applying=False)
                raise
        self._point_to(names, at, version)

    def _finish_applying(self) -> None:
        """Complete the change that a kill cut short. A file that was edited since then stays."""
        known = []
        for path in self._history.glob("*.version"):
            with suppress(*_UNREADABLE):
                known.append(self._stored(path.name).files)
        self._apply(self.version.files, over=known)
        self._point_to(self._names, self._at, self.version)

    def _apply(self, files: dict[str, str], over: Sequence[dict[str, str]]) -> None:
        """Write or delete each file to match `files`, but only if it is as in one of `over`.

        Any other content is someone's own work, which the history could not bring back.
        """
        for name in _VERSIONED:
            present = self._read(name)
            if present == files.get(name) or all(present != each.get(name) for each in over):
                continue
            if name in files:
                self._write(self.path / name, bytes_of(files[name]))
            else:
                (self.path / name).unlink()

    def _point_to(self, names: list[str], at: int, version: Version) -> None:
        """Note which version the files are of, and delete those that nothing leads back to."""
        self._index(names, at, applying=False)
        wanted = {*names, *self._names, *self._before[0]}
        self._names, self._at, self.version = names, at, version
        for path in (*self._history.glob("*.version"), *self._history.glob(f"*{PARTIAL_SUFFIX}")):
            if path.name not in wanted:
                path.unlink(missing_ok=True)

    def _read(self, name: str) -> str | None:
        try:
            return stored_text((self.path / name).read_bytes())
        except (FileNotFoundError, IsADirectoryError):
            return None

    def set_aside(self, name: str, text: str, why: str) -> str:
        """Keep a file's text under another name, and return that name."""
        copy = aside(self.path / name, why)
        self._write(copy, bytes_of(text))
        return copy.name

    def _index(self, names: list[str], at: int, applying: bool) -> None:
        index = {"names": names, "at": at, "applying": applying}
        self._write(self._history / "index.json", json.dumps(index).encode())

    def _write(self, path: Path, content: bytes) -> None:
        write_whole(path, content, scratch=self._history)


def _time_and_size(path: Path) -> tuple[int, int] | None:
    try:
        status = path.stat()
    except OSError:  # it is missing, or an editor is replacing it
        return None
    return status.st_mtime_ns, status.st_size
