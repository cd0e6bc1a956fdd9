"""Bringing and editing orders, in a browser."""

import pandas as pd

import dueline
from tests.board.boards import PAINT, check_accessible
from tests.samples import HOSTILE_IDS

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


def test_a_messy_export_is_set_up_from_menus_and_the_next_one_needs_nothing(visit, write):
    planner = visit("Orders")
    page = planner.page
    check_accessible(planner)
    planner.drop(write("export.csv", EXPORT))
    planner.see("No column is recognised as “Processing time”")
    planner.choose("Column Aufwand Z", "Processing time")
    planner.saved("Column Aufwand Z")
    planner.choose("Unit of processing time", "Minutes")
    planner.saved("Unit of processing time")
    planner.choose("Dates", "Day first (31/12)")
    planner.saved("Dates")
    page.locator("td", has_text="n/a").locator(".remark.fault").wait_for()
    check_accessible(planner)

    planner.press("Correct 4004")
    planner.type("Processing time", "2")
    check_accessible(planner)
    planner.press("Save")
    status = page.locator("th", has_text="Status")
    status.locator(".remark.warning", has_text="cancelled").wait_for()
    planner.choose("Filter by a column", "Status")
    planner.choose("Leave out rows with Status", "cancelled", among_others=True)
    planner.see("5 orders, with 15 hours of work")
    planner.choose("Column Sorte", "Family")
    planner.saved("Column Sorte")

    planner.drop(write("export.csv", EXPORT + "    4007;Sealer;grey;60;09/03/2026;open\n"))
    planner.see("6 orders, with 16 hours of work")


def test_a_date_without_a_time_is_kept_and_anything_less_is_said(visit, folder):
    planner = visit("Orders", PAINT)
    planner.press("Edit Wall")
    planner.field("Must finish by").press_sequentially("03")
    planner.press("Save")
    planner.see("“Must finish by” is incomplete")

    planner.type("Must finish by", "2026-03-04")
    planner.type("Release, time of day", "10:00")
    planner.press("Save")
    planner.see("“Release” is incomplete")

    planner.type("Release, time of day", "")
    planner.type("Release", "2026-03-03")
    planner.field("Cost of leaving it out").press_sequentially("1.2.3")
    planner.press("Save")
    planner.see('"1.2.3"')

    planner.type("Cost of leaving it out", "")
    planner.type("Due", "2026-03-04")
    planner.type("Due, time of day", "")
    planner.press("Save")
    planner.saved("Edit Wall")
    wall = dueline.load_scenario(folder / "scenario.yaml").orders.iloc[0]
    assert wall[["release", "due", "finish_by"]].tolist() == [8, 24, 24]


def test_hostile_text_stays_text_and_an_upload_stays_in_its_folder(visit, folder):
    image, dotted = "<img src=x onerror=alert(1)>", ":a.b"
    ids = [*HOSTILE_IDS, image, "${alert(2)}`", "{{alert(3)}}", "</script>", dotted, "null"]
    columns = {"id": ids, "processing": 2, "due": 3, "family": [image, dotted] * 9}
    frame = pd.DataFrame(columns | {"<i onclick=alert(4)>": ids})
    content = frame.to_csv(index=False).replace("'=x", "''=x").encode()

    planner = visit("Orders")
    planner.drop({"name": "..\\..\\<b>evil.csv", "mimeType": "text/csv", "buffer": content})
    planner.see("<i onclick=alert(4)>")
    planner.go("Line")
    planner.type(f"Changeover from {image} to {dotted}", "7")
    planner.saved(f"Changeover from {image} to {dotted}")
    planner.go("Plan")
    planner.press("Plan")
    planner.see("Orders late")
    for name in ids[-6::2]:
        planner.order(name).locator(".id").click()
        planner.page.get_by_role("heading", name=name, exact=True).wait_for()
        planner.press("Pin")
        planner.saved(f"Pin {name}")
    planner.page.reload()  # a first drawing takes another way into the page than an update
    planner.order(image).wait_for()
    assert sorted(planner.page.locator(".order .id").all_text_contents()) == sorted(ids)
    planner.go("Run the day")
    assert planner.page.locator("main :is(img, b, script)").count() == 0
    (upload,) = folder.parent.rglob("*evil.csv")
    assert (upload.parent, upload.name.partition("-")[2]) == (folder / "tables", "b-evil.csv")
