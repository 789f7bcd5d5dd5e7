"""Invariant: the web page gives what the command gives, byte for byte.

Usage: page_results.py EXPRESS PAGE_DIR DATA_DIR [--all]

Without --all, the many small public models are left out.
"""

import difflib
import gzip
import io
import random
import subprocess
import sys
import tempfile
from collections.abc import Iterable
from pathlib import Path

import browser
import openpyxl
from playwright.sync_api import Page

HERE = Path(__file__).resolve().parent
BUNDLED = HERE.parents[1] / "schemas/template_library.exp"
SEEDS = 6


class Comparison:
    def __init__(self, express: Path, page: Page, scratch: Path) -> None:
        self.express = express
        self.page = page
        self.scratch = scratch
        self.count = 0

    def command(self, *arguments: str | Path) -> subprocess.CompletedProcess[bytes]:
        """A page knows only the names of its files, so the command is given no more."""
        for path in arguments:
            if isinstance(path, Path) and path.parent != self.scratch:
                (self.scratch / path.name).unlink(missing_ok=True)
                (self.scratch / path.name).symlink_to(path)
        words = [word.name if isinstance(word, Path) else word for word in arguments]
        return subprocess.run(
            [self.express, *words],
            cwd=self.scratch,
            env={},
            capture_output=True,
            check=False,
        )

    def same(self, what: object, ours: str | bytes, *arguments: str | Path) -> None:
        ours = ours if isinstance(ours, str) else ours.decode()
        theirs = self.command(*arguments).stdout.decode()
        if ours != theirs or not ours:
            old, new = (
                text.replace('","', '",\n"').splitlines() for text in (theirs, ours)
            )
            difference = "\n".join(
                difflib.unified_diff(old, new, "command", "page", n=1)
            )
            sys.exit(f"{what} differs:\n{difference[:3000]}")
        self.count += 1

    def validates(self, model: Path, schema: Path | None = None) -> None:
        flags: list[str | Path] = ["--exp", schema] if schema else []
        status = browser.check(
            self.page, model=model, schema=[schema] if schema else []
        )
        done = self.command("validate", model, *flags)
        if (
            status
            != f"{model.name} {['has no errors.', 'has errors.'][min(done.returncode, 1)]}"
        ):
            failure = self.page.text_content("#check-failure") or ""
            # Only the advice on how to give a schema differs.
            cause = failure.split("Give its .exp file")[0]
            if not cause or cause not in done.stderr.decode():
                sys.exit(
                    f"{model}: the page says {status} {failure}; the command {done.stderr!r}"
                )
            return
        self.same(
            model, browser.report(self.page), "validate", "--format=html", model, *flags
        )


def cells(workbook: bytes) -> list[tuple[object, ...]]:
    return list(openpyxl.load_workbook(io.BytesIO(workbook)).worksheets[0].values)


def an_export_with_a_library_and_an_ids(both: Comparison, data: Path) -> None:
    page = both.page
    model = data / "models/ifc/exports/AC20-FZK-Haus.ifc"
    library = data / "models/ifc/templates/Pset_IFC4_ADD2.ifc"
    ids = data / "ids/real/bim-basis-ils.ids"
    browser.check(page, model=model, library=library, ids=ids)
    commands: dict[str, list[str | Path]] = {
        "validate": ["validate", model],
        "library": ["library", "check", library, model],
        "ids": ["ids", ids, model],
    }
    for name, command in commands.items():
        both.same(name, browser.report(page, name), *command, "--format=html")
        for form in ("html", "json", "sarif", "text"):
            report = browser.download(page, "report", form)
            both.same((name, form), report, *command, "--all", f"--format={form}")

    for wide in (["--wide"], []):
        page.set_checked("#wide", bool(wide))
        for form in ("csv", "json"):
            table = browser.download(page, "table", form)
            both.same(form, table, "properties", model, *wide, f"--format={form}")
    workbook = both.command("properties", model, "--format=xlsx").stdout
    if cells(browser.download(page, "table", "xlsx")) != cells(workbook):
        sys.exit("the workbooks differ")


def step_schema(model: Path, data: Path) -> Path:
    stated = model.read_bytes().upper().split(b"FILE_SCHEMA")[1].split(b";")[0]
    names = {
        b"AP242": "later/ap242e4",
        b"AUTOMOTIVE": "step/ap214",
        b"AP203_CONF": "step/ap203e2",
        b"AP209": "step/ap209",
    }
    found = (name for mark, name in names.items() if mark in stated)
    return data / f"schemas/{next(found, 'step/ap203')}.exp"


def step_exports(both: Comparison, data: Path, models: Iterable[Path]) -> None:
    for model in models:
        both.validates(model, step_schema(model, data))

    model = data / "cases/step/plain-ap214.stp"
    schema = step_schema(model, data)
    both.page.click("#options summary")
    for name in ("ap214", "practice"):
        both.page.check(f"#waive [value={name}]")
    browser.check(
        both.page, model=model, schema=[data / "schemas/step/ap203.exp", schema]
    )
    flags = ["--format=html", "--waive=ap214", "--waive=practice"]
    both.same(
        "waived", browser.report(both.page), "validate", model, "--exp", schema, *flags
    )
    both.page.reload()


def write_model(path: Path, schema: str, records: list[str]) -> Path:
    path.write_text(
        "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');"
        f"FILE_SCHEMA(('{schema}'));ENDSEC;DATA;\n{''.join(records)}ENDSEC;END-ISO-10303-21;\n"
    )
    return path


def deep_records(seed: int) -> list[str]:
    """A chain with branches. Some end in a cycle, and some pass the limit of nested calls."""
    dice = random.Random(seed)
    length = int(
        [300, 2000, 7000, 15_000, 22_000, 900][seed % 6] * dice.uniform(1, 1.2)
    )
    records = []
    for number in range(1, length + 1):
        onward = [number + 1] if number < length else [length // 2] * (seed % 6 == 5)
        if number < length and dice.random() < 0.01:
            onward.append(min(length, number + dice.randint(1, 40)))
        references = ",".join(f"#{other}" for other in onward)
        records.append(f"#{number}=NODE({dice.randint(0, 99)},({references}));\n")
    starts = [1, dice.randint(1, length)]
    records += [
        f"#{length + 1 + place}=PROBE(#{start});\n"
        for place, start in enumerate(starts)
    ]
    dice.shuffle(records)
    return records


def deep_recursion(both: Comparison) -> None:
    """Natively it runs on a deep stack, and in the page it is resumed piece by piece."""
    for seed in range(SEEDS):
        model = write_model(
            both.scratch / f"deep-{seed}.stp", "DEEP", deep_records(seed)
        )
        both.validates(model, HERE.parent / "integration/schemas/deep.exp")

    # Compiled rules: a function, and a derived attribute.
    length = 5000
    libraries = [
        f"#{number}=LIBRARY('LIB-{number:04}','',$,{f'#{number + 1}' if number < length else '$'},());\n"
        for number in range(1, length + 1)
    ]
    both.validates(
        write_model(both.scratch / "libraries.stp", "TEMPLATE_LIBRARY", libraries)
    )
    unions = [
        f"#{number}=IFCBOOLEANRESULT(.UNION.,#{number + 1},#{length + 1});\n"
        for number in range(1, length + 1)
    ]
    sphere = (
        f"#{length + 1}=IFCSPHERE(#{length + 2},1.);#{length + 3}=IFCCARTESIANPOINT((0.,0.,0.));"
        f"#{length + 2}=IFCAXIS2PLACEMENT3D(#{length + 3},$,$);"
    )
    both.validates(write_model(both.scratch / "unions.ifc", "IFC4", [*unions, sphere]))


def small_stack_and_words(both: Comparison) -> None:
    """Recursion from the depths of a body, and counts that do not fit in 32 bits."""
    wrappers = {
        "ifs": ("IF n > 0 THEN " * 100, "RETURN (ifs(n - 1) + 1);", " END_IF;" * 100),
        "loops": (
            "REPEAT WHILE n > 0; " * 100,
            "RETURN (loops(n - 1) + 1);",
            " END_REPEAT;" * 100,
        ),
        "sums": ("IF n > 0 THEN RETURN (", "sums(n - 1)" + " + 1" * 400, "); END_IF;"),
        "signs": (
            "IF n > 0 THEN RETURN (" + "-(" * 50,
            "signs(n - 1) + 1",
            ")" * 50 + "); END_IF;",
        ),
    }
    for name, parts in wrappers.items():
        schema = both.scratch / f"{name}.exp"
        schema.write_text(
            "SCHEMA edges; ENTITY probe; depth : INTEGER; large : INTEGER; text : STRING; WHERE"
            f" deep : {name}(depth) < 0; cut : text[1:large] = 'a'; many : SIZEOF([1 : large]) = 0;"
            f" END_ENTITY; FUNCTION {name}(n : INTEGER) : INTEGER; {''.join(parts)} RETURN (0);"
            " END_FUNCTION; END_SCHEMA;"
        )
        records = [
            f"#{depth}=PROBE({depth},{2**32 + depth - 1},'a');"
            for depth in (1, 2, 30, 300)
        ]
        both.validates(
            write_model(both.scratch / "edges.stp", "EDGES", records), schema
        )


def the_bundled_schema(both: Comparison) -> None:
    page = both.page
    browser.wait(page, "try")
    both.command("generate", BUNDLED, "--out", "made")
    for path in page.locator("#rust-file option").all_text_contents():
        page.select_option("#rust-file", path)
        made = (both.scratch / "made" / path).read_text()
        if path.endswith(".rs") and page.text_content("#rust") != made:
            sys.exit(f"{path} differs")
    sample = both.scratch / "sample.stp"
    sample.write_text(page.input_value("#sample"))
    both.same(
        "the sample", page.text_content("#sample-report") or "", "validate", sample
    )

    page.fill("#drawn", "library, sheet")
    browser.wait(page, "try")
    is_drawn = """svg => new DOMParser().parseFromString(svg, 'image/svg+xml').documentElement
        .isEqualNode(document.querySelector('#diagram svg'))"""
    if not page.evaluate(
        is_drawn, both.command("graph", BUNDLED, "library", "sheet").stdout.decode()
    ):
        sys.exit("the diagrams differ")


def main(express: str, folder: str, data_dir: str, *flags: str) -> None:
    data = Path(data_dir).resolve()
    folders = ["ifc/exports", "ifc/synthetic"]
    step = sorted(
        data.glob("models/step-exports/*.st*p"), key=lambda path: path.stat().st_size
    )
    if flags == ("--all",):
        folders += ["ifc/samples", "ifc/conformance", "ifc/templates", "libraries"]
        step += sorted(data.glob("models/step/*/*.st*p"))
    else:
        step = step[:6]
    models = [
        model for name in folders for model in sorted(data.glob(f"models/{name}/*.ifc"))
    ]
    xml = sorted(data.glob("xml/models/*.ifc???"))
    if not (models and step and xml):
        sys.exit(f"{data} lacks models")

    with (
        tempfile.TemporaryDirectory() as scratch,
        browser.opened(Path(folder)) as (page, _),
    ):
        both = Comparison(Path(express).resolve(), page, Path(scratch))
        the_bundled_schema(both)
        deep_recursion(both)
        small_stack_and_words(both)
        an_export_with_a_library_and_an_ids(both, data)
        zipped = both.scratch / "zipped.ifc.gz"
        zipped.write_bytes(gzip.compress(models[0].read_bytes()))
        for model in [*models, *xml, zipped]:
            both.validates(model)
        step_exports(both, data, step)
    print(f"page results: {both.count} are the command's")


if __name__ == "__main__":
    main(*sys.argv[1:])
