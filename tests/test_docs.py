"""The manual's examples run, and its links and reference are complete."""

import re
import shlex

import pytest
from matplotlib import pyplot

import dueline
from scenarios.keys.schema import ScenarioFile
from tests.samples import EXAMPLES, ROOT

DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.glob("*.md"))]
BLOCK = re.compile(r"^```(\w+)(?: title=(\S+))?\n(.*?)^```", re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize("page", ["tutorial", "scenarios", "tables", "commands", "python"])
def test_examples_run(page, cli, write):
    blocks = BLOCK.findall((DOCS / f"{page}.md").read_text("utf-8"))
    assert blocks
    for language, name, text in blocks:
        if name:
            write(name, text)
        elif language == "python":
            exec(text, {})
            pyplot.close("all")
        else:
            for line in text.replace("\\\n", "").splitlines():
                done = cli(*shlex.split(line)[1:])
                assert done.exit_code == 0, f"{line}\n{done.output}"


def test_the_readme_shows_real_output(cli):
    shown = next(
        text
        for language, _, text in BLOCK.findall(PAGES[0].read_text("utf-8"))
        if language == "text"
    )
    assert shown.split() == cli("run", EXAMPLES / "paper.yaml").stdout.replace("\\", "/").split()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]+)#?([^)]*)\)", page.read_text("utf-8")):
        assert (page.parent / target).exists()
        if anchor:
            headings = re.findall(
                r"^#+ (.*)", (page.parent / target).read_text("utf-8"), re.MULTILINE
            )
            assert anchor in [
                re.sub(r"[^\w -]", "", text).lower().replace(" ", "-") for text in headings
            ]


def test_every_key_and_export_is_in_the_reference():
    schema = ScenarioFile.model_json_schema()
    keys = {key for model in (schema, *schema["$defs"].values()) for key in model["properties"]}
    reference = "".join(
        (DOCS / f"{page}.md").read_text("utf-8") for page in ("scenarios", "tables", "python")
    )
    assert (keys | set(dueline.__all__)) - set(re.findall(r"\w+", reference)) == set()
