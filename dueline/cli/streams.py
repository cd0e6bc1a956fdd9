"""Making standard output and error safe in a console that has an old code page."""

import codecs
import sys

_STAND_INS = {
    "←": "<-", "→": "->", "≤": "<=", "…": "...", "–": "-", "−": "-",
    "·": "-", "×": "x", "±": "+/-",
}  # fmt: skip


def spell_out_what_cannot_be_shown() -> None:
    codecs.register_error("dueline", _stand_in)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="dueline")


def _stand_in(error: UnicodeError) -> tuple[str, int]:
    """Other characters become escapes, so that ids that differ still look different."""
    assert isinstance(error, UnicodeEncodeError)
    letters = error.object[error.start : error.end]
    return "".join(_STAND_INS.get(letter, ascii(letter)[1:-1]) for letter in letters), error.end
