// Does one job, and is then thrown away with all its memory. It follows wasm-bindgen's script.

const PIECE_BYTES = 8 << 20;
const PROGRESS_MILLISECONDS = 50;
const USE_THE_COMMAND = "The `express` command has no such limit.";

let lastProgress = { stage: "", time: 0 };
let panic = "";

/** @param {Reply} message */
function reply(message) {
  postMessage(message);
}

/**
 * @param {string} stage
 * @param {number} done
 * @param {number} all
 */
function onProgress(stage, done, all) {
  const time = performance.now();
  if (stage !== lastProgress.stage || time - lastProgress.time > PROGRESS_MILLISECONDS) {
    lastProgress = { stage, time };
    reply({ stage, done, all });
  }
}

/** @param {string} message */
function onPanic(message) {
  panic = message;
}

/** @param {Given} given */
function tooLarge(given) {
  const sizes = given.map(([, file]) => `${file.name} (${Math.ceil(file.size / 1e6).toLocaleString("en")} MB)`);
  return `${sizes.join(" with ") || "This"} is too large for the memory that a page may use. ${USE_THE_COMMAND}`;
}

/** @param {Given} given */
async function load(given) {
  const files = new wasm_bindgen.Files();
  for (const [field, file] of given) {
    if (!files.begin(field, file.name, file.size)) throw tooLarge(given);
    for (let at = 0; at < file.size; at += PIECE_BYTES) {
      onProgress("Reading", at, file.size);
      const piece = await file.slice(at, at + PIECE_BYTES).arrayBuffer().catch(() => {
        throw `${file.name} cannot be read. It may be a folder, or have changed since it was chosen: choose it again.`;
      });
      files.append(new Uint8Array(piece));
    }
  }
  return files;
}

/** @type {{[Name in keyof Jobs]: (files: Files, request: string) => Jobs[Name][1]}} */
const JOBS = {
  check: (files, options) => JSON.parse(wasm_bindgen.check(files, options)),
  table(files, options) {
    const { bytes, remarks } = wasm_bindgen.table(files, options);
    return { bytes, remarks };
  },
  decode: (files) => wasm_bindgen.decode(files),
  trySchema: (_, request) => JSON.parse(wasm_bindgen.trySchema(request)),
};

/**
 * @param {unknown} error Text, if it is one of ours.
 * @param {Given} given
 */
function explained(error, given) {
  if (typeof error === "string") return error;
  const text = panic || String(error);
  if (/call stack|recursion/i.test(text)) return `This is nested too deeply for the browser's stack. ${USE_THE_COMMAND}`;
  // Where memory is refused, Rust traps with no panic.
  if (/unreachable|capacity overflow|memory(?! access)|allocat|string length/i.test(text)) {
    if (!panic || panic.includes("capacity overflow")) return tooLarge(given);
  }
  return `The work failed, which is a fault of this page: ${text}`;
}

/** @param {MessageEvent<{module: WebAssembly.Module, job: keyof Jobs, given: Given, request: unknown}>} event */
async function work({ data: { module, job, given, request } }) {
  try {
    await wasm_bindgen({ module_or_path: module });
    reply({ result: JOBS[job](await load(given), JSON.stringify(request)) });
  } catch (error) {
    reply({ failure: explained(error, given) });
  }
}

Object.assign(self, { onProgress, onPanic });
addEventListener("message", work);
