"""Writing a set of result files: all of them or none, and never over anyone else's."""

import hashlib
import json
import shutil
import tempfile
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path

from scheduler.errors import InputError

MANIFEST = ".dueline"
"""Names and digests of the files that dueline wrote in a folder."""

Writer = Callable[[Path], object]


def check_folder(folder: Path, names: Iterable[str], inputs: Iterable[Path]) -> None:
    """Raise if writing these files would harm an input or a file that dueline did not write."""
    try:
        existing = next(path for path in (folder, *folder.absolute().parents) if path.exists())
        if not existing.is_dir():
            raise InputError(f"{existing}: this is a file, not a folder; choose another --out")
        ours, sources = _manifest(folder), [path for path in inputs if path.exists()]
        for target in (folder / name for name in names if (folder / name).exists()):
            if any(map(target.samefile, sources)):
                raise InputError(
                    f"{target}: the results would overwrite this input; choose another --out"
                )
            if target.name not in ours or target.is_dir():
                raise InputError(
                    f"{target}: dueline did not write this, and will not replace it;"
                    " choose another --out"
                )
    except OSError as error:
        raise _cannot_write(folder, error) from None


def write_folder(folder: Path, writers: Mapping[str, Writer], inputs: Iterable[Path]) -> list[Path]:
    """Write the files aside, then move them in. Earlier results that they outdate are removed."""
    inputs = [path for path in inputs if path.exists()]
    check_folder(folder, writers, inputs)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        staging = Path(tempfile.mkdtemp(prefix=".dueline-", dir=folder))
        try:
            for name, write in writers.items():
                write(staging / name)
            digests = {name: _digest(staging / name) for name in writers}
            (staging / MANIFEST).write_text(json.dumps(digests, indent=1))
            outdated = [
                name
                for name, digest in _manifest(folder).items()
                if name not in writers
                and _digest(folder / name) == digest
                and not any(map((folder / name).samefile, inputs))
            ]
            _swap_in(staging, folder, [MANIFEST, *writers, *outdated])
        finally:
            shutil.rmtree(staging, ignore_errors=True)
    except OSError as error:
        raise _cannot_write(folder, error) from None
    return [folder / name for name in writers]


def _swap_in(staging: Path, folder: Path, names: list[str]) -> None:
    """Replace each name by its staged file, if any. On any failure, put everything back."""
    earlier = staging / "earlier"
    earlier.mkdir()
    new = [name for name in names if not (folder / name).exists()]
    try:
        for name in names:
            if name not in new:
                (folder / name).replace(earlier / name)
            if (staging / name).exists():
                (staging / name).replace(folder / name)
    except BaseException:
        for name in new:
            (folder / name).unlink(missing_ok=True)
        for path in list(earlier.iterdir()):
            path.replace(folder / path.name)
        raise


def _manifest(folder: Path) -> dict[str, str]:
    try:
        listed = dict(json.loads((folder / MANIFEST).read_text()))
        return {
            name: digest for name, digest in listed.items() if Path(name).name == name and digest
        }
    except (OSError, ValueError, TypeError):
        return {}


def _digest(path: Path) -> str | None:
    if not path.is_file():
        return None
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _cannot_write(folder: Path, error: OSError) -> InputError:
    hint = (
        "; is a result file open in another program?" if isinstance(error, PermissionError) else ""
    )
    return InputError(f"{folder}: cannot write the results there: {error.strerror or error}{hint}")
