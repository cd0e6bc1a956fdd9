"""Users' names, cut to fit."""

from collections import defaultdict
from collections.abc import Sequence
from os.path import commonprefix

MOST_NAMED = 3
"""In one sentence."""

_CONTEXT = 8
"""Characters to keep before the place where two names begin to differ, if there is room."""


def shortened(text: str, width: int) -> str:
    """Cut in the middle, since ids tend to differ at either end. CJK characters count double."""
    if any(letter > "\u2e7f" for letter in text):
        width = width * len(text) // sum(1 + (letter > "\u2e7f") for letter in text)
    return text if len(text) <= width else f"{text[: width // 2]}…{text[-((width - 1) // 2) :]}"


def distinct_labels(names: Sequence[str], width: int) -> list[str]:
    """Shortened, but different wherever the names are. As a last resort, a name stays whole."""
    labels = {name: shortened(name, width) for name in names}
    for alike in _clashes(labels):
        before = _shared(alike)
        after = _shared([name[before:][::-1] for name in alike])
        differing = max(map(len, alike)) - before - after
        first = max(before - min(max(width - differing - 2, 0), _CONTEXT), 0)
        for name in alike:
            rest = name[first:]
            if len(rest) >= width:
                rest = name[first : max(len(name) - after, first + width - 2)] + "…" * (after > 0)
            labels[name] = "…" * (first > 0) + shortened(rest, width - 1)
    while clashes := _clashes(labels):
        labels |= {name: name for alike in clashes for name in alike}
    return [labels[name] for name in names]


def _shared(texts: list[str]) -> int:
    """How many first characters they have in common."""
    return len(commonprefix(texts))  # noqa: RUF071


def _clashes(labels: dict[str, str]) -> list[list[str]]:
    by_label = defaultdict(list)
    for name, label in labels.items():
        by_label[label].append(name)
    return [alike for alike in by_label.values() if len(alike) > 1]
