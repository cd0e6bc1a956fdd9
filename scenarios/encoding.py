"""Getting bytes and text out of users' files, whatever saved them."""

import codecs
import re
from pathlib import Path

from scenarios.limits import MOST_FILE_BYTES
from scheduler.errors import InputError

_MARKED = {
    codecs.BOM_UTF32_LE: "utf-32",  # before UTF-16, whose mark it begins with
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}

_OTHER_CODE_PAGES = [f"cp{number}" for number in (850, 932, 949, 950, 1250, 1251, 1253, 1255)] + [
    "gbk"
]
_SAMPLE = 20_000
_UTF8_LETTER = re.compile(rb"[a-z]\xc3[\x80-\xbf]|\xc3[\x80-\xbf][a-z]")
_NOT_WESTERN = re.compile(
    r"[À-ÿ]{4}"  # a whole word of accents is another alphabet
    r"|[A-Za-z][¡¢£¤¥¦§¨¬¯±³¶¸¹¼½¾¿‚ƒ„†‡ˆ‰‹›˜—][a-z]"  # so is a symbol within a word
    r"|[A-Z][¢£¤¥][A-Z]"
)


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            content = file.read(MOST_FILE_BYTES + 1)
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file") from None
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: cannot read it: {getattr(error, 'strerror', error)}") from None
    if len(content) > MOST_FILE_BYTES:
        raise InputError(f"{path}: the file is over the limit of {MOST_FILE_BYTES >> 20} MB")
    return content


def decode(content: bytes, path: Path, encoding: str | None, remedy: str) -> tuple[str, list[str]]:
    """The text, and a note if its encoding had to be inferred. `remedy` says how to settle it."""
    notes = []
    chosen = _marked_encoding(content) or encoding
    if chosen is None:
        chosen = _unmarked_encoding(content, path, remedy)
        if chosen == "cp1252":
            notes.append(f"{path}: read as Windows-1252; if accents look wrong, {remedy}")
    try:
        text = content.decode(chosen)
    except UnicodeError as error:
        line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(f"{path}, line {line}: this is not {chosen} text; {remedy}") from None
    if "\0" in text.rstrip("\0"):
        raise InputError(f"{path}: this is not a text file")
    # A mark can be doubled, and DOS ends a file with Ctrl-Z.
    return text.lstrip("\ufeff").rstrip("\0\x1a"), notes


def _marked_encoding(content: bytes) -> str | None:
    return next((name for mark, name in _MARKED.items() if content.startswith(mark)), None)


def _unmarked_encoding(content: bytes, path: Path, remedy: str) -> str:
    sample = content[:_SAMPLE]
    if sample.count(0) > len(sample) / 4:
        return "utf-16-le" if sample[1::2].count(0) > sample[::2].count(0) else "utf-16-be"
    try:
        content.decode("utf-8")
    except UnicodeDecodeError as error:
        sample = content[max(error.start - _SAMPLE, 0) : error.start + _SAMPLE]
        if 0 in sample or not content[: error.start].isascii() or _UTF8_LETTER.search(sample):
            return "utf-8"  # binary or damaged, which decoding will report
    else:
        return "utf-8"

    # Detectors guess poorly among Latin code pages, so the usual one is tried first.
    western = sample.decode("cp1252", errors="replace")
    if "\ufffd" not in western and not _NOT_WESTERN.search(western):
        return "cp1252"
    from charset_normalizer import from_bytes

    guess = from_bytes(sample, cp_isolation=_OTHER_CODE_PAGES).best()
    hint = f" (it may be {guess.encoding})" if guess else ""
    raise InputError(f"{path}: its encoding is neither UTF-8 nor Windows-1252{hint}; {remedy}")
