"""Oversized input is refused by name, in a process whose memory is capped."""

import json
import subprocess
import sys
import zipfile

import pytest

from tests.samples import ROOT, workbook

ORDER = "orders: [{processing: 1, due: 2}]\n"

CAPPED_READER = """
import json, resource, sys
import dueline
load = dueline.load_scenario
in_use = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (in_use + 400 * 2**20,) * 2)
messages = {}
for path in sys.argv[1:]:
    try:
        messages[path] = repr(load(path))
    except dueline.InputError as error:
        messages[path] = str(error)
print(json.dumps(messages))
"""


def alias_bomb():
    levels = [f"a{n}: &a{n} [{', '.join([f'*a{n - 1}'] * 9)}]" for n in range(1, 12)]
    return "\n".join(["a0: &a0 x", *levels])


TEXTS = {
    "huge.csv": (lambda: "x" * (51 * 2**20), "limit of 50 MB"),
    "many.csv": (lambda: "p,d\n" + "1,2\n" * 100_001, "limit of 100,000 orders"),
    "blank.csv": (lambda: "p,d" + "\n" * 20_000_000, "limit of 1,048,576 rows"),
    "wide.csv": (lambda: "p,d\n" + "," * 20_000_000, "limit of 100,000 characters"),
    "many.yaml": (lambda: "orders:\n" + "- 1\n" * 100_001, "limit of 100,000 entries"),
    "deep.yaml": (lambda: "orders: " + "[" * 200 + "]" * 200, "limit of 20 levels"),
    "aliases.yaml": (alias_bomb, "aliases expand past the limit"),
    "replications.yaml": (lambda: ORDER + "simulation: {replications: 1e9}", "at most 2,000,000"),
    "failures.yaml": (lambda: ORDER + "simulation: {breakdowns: {mtbf: 1e-9, mttr: 1}}", "limit of 100,000"),
    "far.yaml": (lambda: "orders: [{processing: 1, due: 9999-12-31}]\ncalendar: {start: 2026-03-02}", "calendar's limit"),
    "long.yaml": (lambda: "orders: [{processing: 1e8, due: 1}]\ncalendar: {start: 2026-03-02}", "calendar's limit"),
    "families.yaml": (
        lambda: "line: {changeovers: {default: 1}}\norders:\n"
        + "".join(f"- {{processing: 1, due: 1, family: {n}}}\n" for n in range(2001)),
        "limit of 2,000 families",
    ),
}  # fmt: skip


@pytest.mark.skipif(sys.platform != "linux", reason="the memory cap needs Linux")
def test_each_limit_is_a_clear_refusal_within_400_mb(tmp_path):
    expected = {}
    for name, (text, message) in TEXTS.items():
        (tmp_path / name).write_text(text())
        expected[str(tmp_path / name)] = message
    bomb = workbook(tmp_path / "bomb.xlsx", {"S": [["p", "d"], [1, 2]]})
    with (
        zipfile.ZipFile(bomb, "a", zipfile.ZIP_DEFLATED) as archive,
        archive.open("pad", "w") as pad,
    ):
        for _ in range(201):
            pad.write(bytes(2**20))
    expected[str(bomb)] = "unpacks to more than the limit"

    command = [sys.executable, "-c", CAPPED_READER, *expected]
    messages = json.loads(subprocess.run(command, cwd=ROOT, capture_output=True, check=True).stdout)
    assert {
        path: messages[path] for path, part in expected.items() if part not in messages[path]
    } == {}
