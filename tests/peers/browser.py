"""Serves the web page, and uses it in headless Chromium as a person would."""

import contextlib
import functools
import http.server
import shutil
import sys
import threading
from collections.abc import Iterator
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

FIELDS = ("model", "schema", "library", "ids")


class Server(http.server.ThreadingHTTPServer):
    def __init__(self, folder: Path) -> None:
        super().__init__(
            ("127.0.0.1", 0), functools.partial(Files, directory=str(folder))
        )
        self.requests: list[str] = []
        self.address = f"http://127.0.0.1:{self.server_port}/"


class Files(http.server.SimpleHTTPRequestHandler):
    def log_message(self, format: str, *args: object) -> None:
        if isinstance(self.server, Server):
            self.server.requests.append(self.path)


@contextlib.contextmanager
def opened(folder: Path, *flags: str) -> Iterator[tuple[Page, Server]]:
    """The page that is in `folder`. An error in its scripts is a failure."""
    chromium = shutil.which("chromium") or sys.exit("there is no chromium on PATH")
    with Server(folder) as server, sync_playwright() as playwright:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        no_other_host = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
        browser = playwright.chromium.launch(
            executable_path=chromium, args=[no_other_host, *flags]
        )
        page = browser.new_page(viewport={"width": 1280, "height": 900})
        page.set_default_timeout(120_000)
        errors: list[str] = []
        page.on("pageerror", lambda error: errors.append(error.message))
        page.goto(server.address)
        yield page, server
        browser.close()
        server.shutdown()
        if errors:
            sys.exit(f"the page's scripts failed: {errors}")


def wait(page: Page, half: str = "check") -> str:
    """Until that half has done its job. Returns its status."""
    status = f"#{half}-activity[data-busy=false] [role=status]:not(:empty)"
    return page.locator(status).text_content() or ""


def check(page: Page, **given: Path | list[Path]) -> str:
    """Chooses these files, and no others. Returns the status."""
    page.set_input_files("#model", [])
    for field in reversed(FIELDS):
        page.set_input_files(f"#{field}", given.get(field, []))
    return wait(page)


def report(page: Page, command: str = "validate") -> str:
    """The HTML that is on show, once that report is chosen."""
    page.check(f"#reports [value={command}]")
    return page.get_attribute("#report iframe", "srcdoc") or ""


def download(page: Page, what: str, form: str) -> bytes:
    """`what` is `report` or `table`."""
    page.select_option(f"#{what}-format", form)
    with page.expect_download() as started:
        page.click(f"#save-{what}")
    return started.value.path().read_bytes()


def type_schema(page: Page, text: str) -> str:
    page.fill("#source", text)
    return wait(page, "try")
