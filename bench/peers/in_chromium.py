"""Times the web page, web-ifc in the same browser, and the command on one thread, in turns.

Usage: in_chromium.py EXPRESS PAGE_DIR WEB_IFC_DIR MODEL RUNS

A time in the browser runs from the choosing of the file, in a worker that has yet to start.
"""

import shutil
import statistics
import subprocess
import sys
import time
from pathlib import Path

import browser
from playwright.sync_api import Page

# Notes when the model is open, which is when validation begins, and when the report is on show.
WATCH = """() => {
  const times = (window.times = {});
  const status = document.querySelector("#check-activity [role=status]");
  addEventListener("change", () => (times.start = performance.now()), true);
  new MutationObserver(() => {
    if (status.textContent.startsWith("Validating")) times.open ??= performance.now();
    times.end = performance.now();
  }).observe(status, { childList: true });
}"""

PEER_WORKER = """importScripts("web-ifc-api-iife.js");
onmessage = async ({ data: file }) => {
  const api = new WebIFC.IfcAPI();
  await api.Init((name) => name, true);
  postMessage(api.OpenModel(new Uint8Array(await file.arrayBuffer())));
};"""

PEER = """() => new Promise((resolve, reject) => {
  const start = performance.now();
  const worker = new Worker("peer.js");
  worker.onerror = reject;
  worker.onmessage = ({ data }) => (data < 0 ? reject(data) : resolve(performance.now() - start));
  worker.postMessage(document.querySelector("input").files[0]);
})"""


def of_the_command(express: str, model: Path) -> float:
    start = time.perf_counter()
    done = subprocess.run(
        [express, "validate", "--threads=1", model], capture_output=True, check=False
    )
    if done.returncode > 1:
        sys.exit(done.stderr.decode())
    return time.perf_counter() - start


def of_the_page(page: Page, address: str, model: Path) -> tuple[float, float]:
    page.goto(address)
    browser.wait(page, "try")
    page.evaluate(WATCH)
    page.set_input_files("#model", model)
    if not browser.wait(page).startswith(f"{model.name} has"):
        sys.exit(f"the page failed: {page.text_content('#check-failure')}")
    times: dict[str, float] = page.evaluate("times")
    return (times["open"] - times["start"]) / 1000, (
        times["end"] - times["start"]
    ) / 1000


def of_web_ifc(page: Page, address: str, model: Path) -> float:
    page.goto(f"{address}peer.html")
    page.set_input_files("input", model)
    return float(page.evaluate(PEER)) / 1000


def main(express: str, page_dir: str, web_ifc: str, model_file: str, runs: str) -> None:
    folder = Path(page_dir)
    model = Path(model_file)
    for name in ("web-ifc-api-iife.js", "web-ifc.wasm"):
        shutil.copy(Path(web_ifc) / name, folder)
    (folder / "peer.js").write_text(PEER_WORKER)
    (folder / "peer.html").write_text(
        '<link rel="icon" href="data:,"><input type="file">'
    )

    samples = []
    with browser.opened(folder) as (page, server):
        for _ in range(int(runs)):
            ours = of_the_page(page, server.address, model)
            peer = of_web_ifc(page, server.address, model)
            samples.append((*ours, peer, of_the_command(express, model)))
    opening, validating, peer, command = map(
        statistics.median, zip(*samples, strict=True)
    )
    print("\n| Work | Program | Time | Time against the first |\n|---|---|---:|---:|")
    print(
        f"| Validate the large model | The command, on one thread | {command:.2f} s | 1.0x |"
    )
    print(f"|  | The page | {validating:.2f} s | {validating / command:.1f}x |")
    print(f"| Open it | The page | {opening:.2f} s | 1.0x |")
    print(f"|  | web-ifc 0.0.81 | {peer:.2f} s | {peer / opening:.1f}x |")


if __name__ == "__main__":
    main(*sys.argv[1:])
