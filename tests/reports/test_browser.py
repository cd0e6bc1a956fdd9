"""The pages, in a real headless Chromium."""

import json
from functools import reduce

import pytest

import dueline
from tests.samples import EXAMPLES, HOSTILE_IDS

DISTURBED = {
    "engine": "fast",
    "replications": 50,
    "processing": {"cv": 0.2},
    "breakdowns": {"mtbf": 30, "mttr": 1},
}


@pytest.fixture
def opened(browser, tmp_path):
    """Opens an outcome's page. Afterwards, checks that it raised no error and fetched nothing."""
    page, trouble = browser.new_page(), []
    url = (tmp_path / "report.html").as_uri()
    page.on("console", lambda message: trouble.append(message.text))
    page.on("pageerror", lambda error: trouble.append(error))
    page.on("request", lambda request: request.url == url or trouble.append(request.url))

    def open_report(outcome):
        dueline.report(outcome, tmp_path)
        page.goto(url)
        return page, json.loads((tmp_path / "summary.json").read_text())

    yield open_report
    page.close()
    assert trouble == []


def result_for(ids):
    orders = [
        {"id": name, "processing": 1 + at % 5, "due": 2.6 * at} for at, name in enumerate(ids)
    ]
    keys = {"defaults": {"exclusive": 0.8}, "plan": {"method": "timing"}, "simulation": DISTURBED}
    return dueline.simulate(dueline.plan(dueline.build_scenario(orders, name="<i>x</i>", **keys)))


def column(page, title):
    at = page.locator("#orders th").all_text_contents().index(title) + 1
    return page.locator(f"#orders td:nth-child({at})")


def numbers(cells):
    return [float(text.replace(",", "")) for text in cells.all_text_contents()]


def test_the_numbers_equal_the_summary(opened):
    scenario = dueline.load_scenario(
        EXAMPLES / "bottling.yaml", {"plan.method": "timing", "simulation.engine": "fast"}
    )
    page, summary = opened(dueline.simulate(dueline.plan(scenario)))
    tiles = page.locator("[data-key]")
    expected = [
        reduce(dict.get, tile.get_attribute("data-key").split("."), summary) for tile in tiles.all()
    ]
    assert len(expected) == 2
    assert numbers(tiles) == pytest.approx(expected, rel=1e-3)
    for title, part, field in (
        ("Planned penalty", "plan", "penalty"),
        ("Simulated penalty", "simulation", "mean_penalty"),
    ):
        expected = [order[field] for order in summary[part]["orders"]]
        assert numbers(column(page, title)) == pytest.approx(expected, rel=1e-3, abs=0.005)
    text = page.inner_text("main")
    assert (
        f"replication {summary['simulation']['shown_replication']} of 1,000, the one of median"
        in text
    )
    assert "Mar" in page.text_content(".gantt")


def test_sorting_works_both_ways_on_numbers_and_on_ids(opened):
    page, _ = opened(result_for([f"J{number}" for number in range(12, 0, -1)]))
    for descending in (False, True):
        page.click("#orders th >> text=Simulated penalty")
        shown = numbers(column(page, "Simulated penalty"))
        assert shown == sorted(shown, reverse=descending)
    page.click("#orders th >> text=Order")
    assert column(page, "Order").all_text_contents() == [f"J{number}" for number in range(1, 13)]


def test_ids_stay_text_in_the_table_the_gantt_and_its_hover(opened):
    ids = [*HOSTILE_IDS, "</svg><script>console.log(1)</script>"]
    page, _ = opened(result_for(ids))
    assert page.text_content("h1") == "<i>x</i>"
    assert page.locator("main b, main i, main script").count() == 0
    assert column(page, "Order").all_text_contents() == ids
    assert set(HOSTILE_IDS) <= set(page.locator(".gantt text").all_text_contents())
    hovers = page.locator(".gantt .row title").all_text_contents()
    assert [text.splitlines()[1] for text in hovers] == [f"Order: {name}" for name in ids]


@pytest.mark.parametrize("size", [1, 40, 130, 10_000])
def test_the_page_fits_a_phone_and_stays_small(opened, tmp_path, size):
    page, _ = opened(
        result_for([f"{'Ordem-de-produção-' * 4}注文{number}" for number in range(size)])
    )
    page.set_viewport_size({"width": 360, "height": 740})
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    assert page.locator("#orders tbody tr").count() == min(size, 1000)
    assert page.locator("details .row").count() == {130: 130, 10_000: 150}.get(size, 0)
    assert (tmp_path / "report.html").stat().st_size < 5e6


def test_a_study_page(opened):
    page, summary = opened(dueline.experiment(sizes=[5, 8, 12], sets=3))
    assert page.locator("figure svg").count() == 5
    first_mean = page.locator("tbody td:nth-child(3)").first.get_attribute("data-value")
    assert float(first_mean) == pytest.approx(summary["sizes"][0]["penalty_cut_percent"])
