// Runs jobs, each in a worker of its own. To cancel one, or to get its memory back, is to end that.

const workerAddress = URL.createObjectURL(new Blob([byId("worker").textContent], { type: "text/javascript" }));

const compiled = (async () => {
  const text = atob(byId("module").textContent);
  const packed = new Uint8Array(text.length).map((_, place) => text.charCodeAt(place));
  const unpacked = new Blob([packed]).stream().pipeThrough(new DecompressionStream("gzip"));
  return WebAssembly.compile(await new Response(unpacked).arrayBuffer());
})();

/** One half's job at hand, with its status, progress and failure. */
class Activity {
  /** @type {Worker | null} */
  #worker = null;
  #again = () => {};

  /** @param {string} half */
  constructor(half) {
    this.element = byId(`${half}-activity`);
    this.failure = byId(`${half}-failure`);
    this.bar = within(this.element, "progress");
    this.cancelButton = within(this.element, ".cancel");
    this.againButton = within(this.element, ".again");
    this.cancelButton.addEventListener("click", () => {
      this.end("Cancelled.");
      this.againButton.hidden = false;
      this.againButton.focus();
    });
    this.againButton.addEventListener("click", () => {
      this.#again();
      this.cancelButton.focus();
    });
  }

  /**
   * Takes the place of the job at hand. `show` gets the result, and returns the status.
   * @template {keyof Jobs} Name
   * @param {Name} job
   * @param {Given} given
   * @param {Jobs[Name][0]} request
   * @param {(result: Jobs[Name][1]) => string} show
   */
  run(job, given, request, show) {
    this.end("Starting\u2026");
    this.#again = () => this.run(job, given, request, show);
    const worker = new Worker(workerAddress);
    this.#worker = worker;
    this.#setBusy(true);

    /** @param {Reply} reply */
    const hear = (reply) => {
      if (worker !== this.#worker) return;
      if ("stage" in reply) this.#showProgress(reply);
      else if ("failure" in reply) this.fail(reply.failure);
      else this.end(show(/** @type {Jobs[Name][1]} */ (reply.result)));
    };
    worker.addEventListener("message", (event) => hear(event.data));
    worker.addEventListener("error", (event) => hear({ failure: `The work could not start: ${event.message}` }));
    worker.addEventListener("messageerror", () => hear({ failure: "The result is too large for this browser." }));
    compiled
      .then((module) => worker.postMessage({ module, job, given, request }))
      .catch((error) => hear({ failure: `This browser cannot run the page's WebAssembly: ${error}` }));
  }

  /** @param {string} status */
  end(status) {
    this.#worker?.terminate();
    this.#worker = null;
    this.#setBusy(false);
    this.#say(status);
    this.failure.textContent = "";
  }

  /** @param {string} why */
  fail(why) {
    this.end("It could not be done.");
    this.failure.textContent = why;
  }

  /** @param {boolean} isBusy */
  #setBusy(isBusy) {
    // A button that is hidden would lose the keyboard's place.
    if (this.element.contains(document.activeElement)) this.element.focus();
    this.element.dataset.busy = String(isBusy);
    this.bar.removeAttribute("value");
    this.bar.hidden = !isBusy;
    this.cancelButton.hidden = !isBusy;
    this.againButton.hidden = true;
  }

  /** @param {{stage: string, done: number, all: number}} progress */
  #showProgress({ stage, done, all }) {
    this.#say(`${stage}\u2026`);
    if (all > 0) this.bar.setAttribute("value", String(done / all));
    else this.bar.removeAttribute("value");
  }

  /** @param {string} status */
  #say(status) {
    const line = within(this.element, "[role=status]");
    if (line.textContent !== status) line.textContent = status;
  }
}
