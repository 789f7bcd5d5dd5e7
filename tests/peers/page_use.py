"""Uses the web page in every way that is not a comparison of results: bad files, the keyboard, a phone.

Usage: page_use.py PAGE_DIR
"""

import gzip
import sys
import tempfile
from pathlib import Path

import browser
from playwright.sync_api import Page, expect

ROOT = Path(__file__).resolve().parents[2]
DOORS = ROOT / "ifc/tests/main/doors.ifc"
SAMPLE = ROOT / "schemas/template_library.stp"
MOST_BYTES = 3_000_000
MARKUP = "<img src=x onerror=alert(1)>"
IDS = """<ids xmlns="http://standards.buildingsmart.org/IDS"><info><title>t</title></info>
<specifications><specification name="Projects have a phase" ifcVersion="IFC4 IFC4X3_ADD2">
<applicability><entity><name><simpleValue>IFCPROJECT</simpleValue></name></entity></applicability>
<requirements><attribute><name><simpleValue>Phase</simpleValue></name></attribute></requirements>
</specification></specifications></ids>"""

DROP = """([selector, files]) => {
  const dataTransfer = new DataTransfer();
  for (const [name, text] of files) dataTransfer.items.add(new File([text], name));
  const event = new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true });
  document.querySelector(selector).dispatchEvent(event);
}"""


def written(path: Path, contents: str | bytes) -> Path:
    path.write_bytes(contents.encode() if isinstance(contents, str) else contents)
    return path


def with_data(path: Path, schema: str, data: str) -> Path:
    head = SAMPLE.read_text().split("DATA;")[0].replace("TEMPLATE_LIBRARY", schema)
    return written(path, f"{head}DATA;{data}ENDSEC;END-ISO-10303-21;")


def is_refused(page: Page, why: str, **given: Path | list[Path]) -> None:
    """No report is left on show, and the next file is checked as ever."""
    browser.check(page, **given)
    expect(page.locator("#check-failure")).to_contain_text(why)
    expect(page.locator("#results")).to_be_hidden()
    assert browser.check(page, model=DOORS) == "doors.ifc has no errors."
    expect(page.locator("#check-failure")).to_be_empty()


def a_file_that_is_no_model_is_refused(page: Page, scratch: Path) -> None:
    is_refused(
        page, "empty.ifc: the file is empty", model=written(scratch / "empty.ifc", "")
    )
    picture = written(scratch / "picture.ifc", b"\x89PNG" + bytes(range(256)))
    is_refused(page, "not a Part 21 file", model=picture)
    is_refused(page, "this is an EXPRESS schema", model=SAMPLE.with_suffix(".exp"))
    part = with_data(scratch / "part.stp", "CARS", "#1=CAR();")
    is_refused(page, "Give its .exp file too", model=part)
    broken = written(
        scratch / "cars.exp", "SCHEMA cars; ENTITY car; a : b; END_ENTITY; END_SCHEMA;"
    )
    is_refused(page, "cannot find type `b`", model=part, schema=[broken])


def what_is_not_whole_is_never_a_success(page: Page, scratch: Path) -> None:
    status = browser.check(page, model=DOORS, ids=written(scratch / "bad.ids", "<ids>"))
    assert status == "doors.ifc could not be checked in every way.", status
    expect(page.locator("#report")).to_contain_text("bad.ids:1:")
    assert "0 errors" in browser.report(page)

    cut = written(scratch / "cut.ifc", DOORS.read_text()[:-60])
    assert browser.check(page, model=cut) == "cut.ifc has errors."
    browser.download(page, "table", "csv")
    assert "It may lack values" in browser.wait(page)
    expect(page.locator("#remarks")).to_contain_text("error: cut.ifc:")


def a_file_that_is_too_large_is_refused(folder: Path, scratch: Path) -> None:
    huge = scratch / "huge.ifc"
    with huge.open("wb") as file:
        file.truncate(5 << 30)
    numbers = "0," * 20_000_000
    dense = with_data(
        scratch / "dense.ifc", "IFC4", f"#1=IFCCARTESIANPOINT(({numbers}0));"
    )
    # With 128 MiB, the second is read and then runs out of memory as it is opened.
    with browser.opened(folder, "--js-flags=--wasm-max-mem-pages=2048") as (page, _):
        is_refused(page, "huge.ifc (5,369 MB) is too large", model=huge)
        is_refused(page, "dense.ifc (41 MB) is too large", model=dense)


def long_work_shows_progress_and_can_be_cancelled(page: Page, scratch: Path) -> None:
    slow = """SCHEMA slow; ENTITY item; WHERE idle : idles; END_ENTITY;
        FUNCTION idles : LOGICAL; REPEAT i := 1 TO 20000; ; END_REPEAT; RETURN (TRUE); END_FUNCTION;
        END_SCHEMA;"""
    items = "".join(f"#{number}=ITEM();" for number in range(1, 1_000_000))
    page.set_input_files("#schema", written(scratch / "slow.exp", slow))
    page.set_input_files("#model", with_data(scratch / "slow.stp", "SLOW", items))
    activity = page.locator("#check-activity")
    expect(activity).to_contain_text("Validating", timeout=60_000)
    expect(activity.locator("progress[value]")).to_be_visible(timeout=60_000)
    assert browser.type_schema(page, "SCHEMA other; END_SCHEMA;").startswith(
        "other: 0 errors"
    )

    activity.get_by_role("button", name="Cancel").click()
    assert browser.wait(page) == "Cancelled."
    expect(activity.get_by_role("button", name="Run again")).to_be_focused()
    page.keyboard.press("Enter")
    expect(activity).to_contain_text("Validating", timeout=60_000)
    assert browser.check(page, model=DOORS) == "doors.ifc has no errors."


def dropped_files_find_their_fields(page: Page) -> None:
    doors = DOORS.read_text()
    page.evaluate(DROP, ["h1", [["wishes.xml", IDS], ["dropped.ifc", doors]]])
    expect(page.locator("#reports label")).to_have_count(2, timeout=60_000)
    page.evaluate(DROP, ["#library", [["templates.ifc", doors]]])
    expect(page.locator("#reports label")).to_have_count(3, timeout=60_000)
    page.get_by_role("button", name="Remove the requirements").click()
    expect(page.locator("#reports label")).to_have_count(2, timeout=60_000)
    page.evaluate(DROP, ["h1", [["a.ifc", doors], ["b.ifc", doors]]])
    expect(page.locator("#check-failure")).to_contain_text("Only one of these")

    page.evaluate(
        DROP, ["#source", [["dropped.exp", "SCHEMA dropped;\r\nEND_SCHEMA;"]]]
    )
    expect(page.locator("#try-activity")).to_contain_text(
        "dropped: 0 errors", timeout=60_000
    )


def diagnostics_are_in_place(page: Page) -> None:
    text = "SCHEMA s;\nENTITY e;\n  (* \U0001f6aa\u00fc *) a : lenght;\nEND_ENTITY;\nEND_SCHEMA;"
    assert browser.type_schema(page, text).startswith("1 error, 0 warnings.")
    expect(page.locator("#marks mark")).to_have_text("lenght")
    expect(page.locator("#try")).to_have_class("stale")
    page.get_by_role("button", name="Go to line 3").click()
    page.keyboard.type("REAL")
    assert browser.wait(page, "try") == "s: 0 errors, 0 warnings."
    expect(page.locator("#rust")).to_contain_text("pub a: f64")
    browser.type_schema(
        page,
        "SCHEMA s; TYPE size = REAL; END_TYPE; TYPE t = sise; END_TYPE; END_SCHEMA;",
    )
    expect(page.locator("#diagnostics p")).to_contain_text("help: did you mean `size`")

    deepest = f"SCHEMA s; CONSTANT c : REAL := {'ABS(' * 127}1{')' * 127}; END_CONSTANT; END_SCHEMA;"
    assert browser.type_schema(page, deepest).startswith("s: 0 errors")

    browser.type_schema(page, "SCHEMA a; END_SCHEMA; SCHEMA b; END_SCHEMA;")
    page.fill("#root", "b")
    assert browser.wait(page, "try").startswith("b: 0 errors")
    page.fill("#root", "")


def text_stays_text(page: Page, scratch: Path) -> None:
    wall = f"#1=IFCWALL('x',$,'</script>{MARKUP}',$,$,$,$,$,.USERDEFINED.);"
    status = browser.check(
        page, model=with_data(scratch / f"{MARKUP}.ifc", "IFC4", wall)
    )
    assert status == f"{MARKUP}.ifc has errors.", status
    frame = page.frame_locator("#report iframe")
    frame.locator("summary").first.click()
    expect(frame.locator(".finding").first).to_contain_text(MARKUP)
    expect(frame.locator("img")).to_have_count(0)

    schema = (
        f"SCHEMA s; (* {MARKUP} *) ENTITY e; a : LIST [LENGTH('{MARKUP}'):?] OF e;\n"
    )
    browser.type_schema(
        page, schema + f"WHERE w : b = '{MARKUP}'; END_ENTITY; END_SCHEMA;"
    )
    expect(page.locator("#diagnostics")).to_contain_text(MARKUP)
    page.fill("#drawn", MARKUP.replace(" ", "/"))
    browser.wait(page, "try")
    expect(page.locator("#diagram")).to_contain_text("<img")
    expect(page.locator("img")).to_have_count(0)
    page.fill("#drawn", "")


def the_keyboard_reaches_every_control(page: Page) -> None:
    page.set_input_files("#model", [])
    page.locator("nav a").last.focus()
    with page.expect_file_chooser(timeout=30_000) as asked:
        page.keyboard.press("Tab")
        expect(page.locator("#model")).to_be_focused()
        page.keyboard.press("Enter")
    asked.value.set_files(DOORS)
    browser.wait(page)
    browser.wait(page, "try")

    controls = (
        "[...document.querySelectorAll('main :is(input, button, select, textarea)')]"
    )
    page.evaluate(
        f"() => {{ window.unreached = new Set({controls}.filter(it => it.checkVisibility())) }}"
    )
    for _ in range(60):
        page.evaluate("unreached.delete(document.activeElement)")
        page.keyboard.press("Tab")
    assert page.evaluate("[...unreached].map(it => it.outerHTML)") == []
    page.focus("#save-report")
    with page.expect_download() as started:
        page.keyboard.press("Enter")
    assert started.value.suggested_filename == "doors-validate.html"


def it_fits_a_phone(page: Page, scratch: Path) -> None:
    page.set_viewport_size({"width": 340, "height": 700})
    page.click("#options summary")
    browser.check(
        page, model=written(scratch / f"{'long' * 30}.ifc", DOORS.read_text())
    )
    browser.type_schema(
        page, f"SCHEMA s; TYPE {'long' * 30} = unknown; END_TYPE; END_SCHEMA;"
    )
    for frame in page.frames:
        assert frame.evaluate("document.documentElement.scrollWidth <= innerWidth"), (
            frame.url
        )


def main(folder: Path) -> None:
    size = sum(len(gzip.compress(file.read_bytes())) for file in folder.iterdir())
    assert size <= MOST_BYTES, f"the page is {size} bytes compressed"
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        with browser.opened(folder) as (page, server):
            addresses: list[str] = []
            page.context.on("request", lambda request: addresses.append(request.url))
            assert (
                browser.wait(page, "try") == "template_library: 0 errors, 0 warnings."
            )
            a_file_that_is_no_model_is_refused(page, scratch)
            what_is_not_whole_is_never_a_success(page, scratch)
            long_work_shows_progress_and_can_be_cancelled(page, scratch)
            dropped_files_find_their_fields(page)
            diagnostics_are_in_place(page)
            text_stays_text(page, scratch)
            the_keyboard_reaches_every_control(page)
            it_fits_a_phone(page, scratch)
            assert server.requests == ["/"], server.requests
            assert all(address.startswith("blob:") for address in addresses), addresses

            page.goto((folder / "index.html").resolve().as_uri())
            assert browser.check(page, model=DOORS) == "doors.ifc has no errors."
        a_file_that_is_too_large_is_refused(folder, scratch)
    print(f"page use: passed, with {size / 1e6:.2f} MB compressed")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
