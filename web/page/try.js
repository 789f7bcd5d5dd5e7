// "Try a schema".

const PAUSE_MILLISECONDS = 300;

const trying = new Activity("try");
/** By path. @type {Map<string, string>} */
let generated = new Map();
let chosenPath = "";
let shownPath = "";
let pause = 0;

/**
 * @param {number} count
 * @param {string} what
 */
function counted(count, what) {
  return `${count.toLocaleString("en")} ${what}${count === 1 ? "" : "s"}`;
}

function trySchema() {
  const drawn = byId("drawn").value.split(/[\s,]+/).filter(Boolean);
  const request = { text: source.value, root: byId("root").value.trim(), drawn, sample: byId("sample").value };
  trying.run("trySchema", [], request, ({ errors, warnings, diagnostics, made }) => {
    mark(diagnostics);
    listDiagnostics(diagnostics, errors + warnings);
    byId("root-field").hidden = !request.root && !diagnostics.some(({ report }) => report.includes("`--schema NAME`"));
    const tally = `${counted(errors, "error")}, ${counted(warnings, "warning")}.`;
    if (!made) return `${tally} What is faded is of an earlier text.`;
    showMade(made);
    return `${made.name}: ${tally}`;
  });
}

/**
 * @param {Diagnostic[]} diagnostics
 * @param {number} total
 */
function listDiagnostics(diagnostics, total) {
  byId("diagnostics").replaceChildren();
  for (const { is_error, report, place } of diagnostics) {
    const entry = add(byId("diagnostics"), "div", "", { "data-grade": is_error ? "error" : "warning" });
    // The excerpt keeps its columns, and the advice under it wraps.
    const [excerpt, ...notes] = report.split(/\n(?: +\|\n)? += /);
    add(entry, "pre", excerpt);
    for (const note of notes) add(entry, "p", note);
    if (place) add(entry, "button", `Go to line ${place.line}`).addEventListener("click", () => goTo(place));
  }
  if (total > diagnostics.length) add(byId("diagnostics"), "p", `and ${total - diagnostics.length} more`);
}

/** @param {Made} made */
function showMade({ entities, files, diagram, sample_report }) {
  generated = new Map(files);
  const paths = [...generated.keys()];
  const shown = [chosenPath, paths.find((path) => path.startsWith("src/entities/")), "src/lib.rs"];
  byId("rust-file").replaceChildren(...paths.map((path) => new Option(path)));
  byId("rust-file").value = shown.find((path) => path && generated.has(path)) ?? "";
  showRust();

  byId("entities").replaceChildren(...entities.map((name) => new Option(name)));
  byId("diagram").replaceChildren();
  // The library writes the picture, and escapes every name in it.
  if ("Ok" in diagram) byId("diagram").append(new DOMParser().parseFromString(diagram.Ok, "image/svg+xml").documentElement);
  else add(byId("diagram"), "pre", diagram.Err);

  byId("sample-report").textContent = sample_report;
  byId("try").classList.remove("stale");
}

/** A file opens at its first line of code, since its documentation can fill the pane. */
function showRust() {
  const path = byId("rust-file").value;
  const text = generated.get(path) ?? "";
  byId("rust").textContent = text;
  if (path !== shownPath) byId("rust").scrollTop = text.split("\n").findIndex((line) => /^[^/]/.test(line)) * LINE_HEIGHT;
  shownPath = path;
}

/** What is on show is faded until it is of the text at hand. */
function changed() {
  clearTimeout(pause);
  trying.end("");
  byId("try").classList.add("stale");
  byId("diagnostics").replaceChildren();
  mark([]);
  pause = setTimeout(trySchema, PAUSE_MILLISECONDS);
}

/** @param {File[]} files */
function openSchemas(files) {
  if (files.length === 0) return;
  clearTimeout(pause);
  trying.run("decode", files.map((file) => ["schema", file]), null, (text) => {
    source.value = text;
    source.scrollTop = 0;
    byId("drawn").value = "";
    byId("root").value = "";
    changed();
    return "";
  });
}

for (const id of ["source", "sample", "drawn", "root"]) {
  byId(id).addEventListener("input", changed);
}
byId("rust-file").addEventListener("change", () => {
  chosenPath = byId("rust-file").value;
  showRust();
});
byId("open-schema").addEventListener("change", () => {
  openSchemas([...(byId("open-schema").files ?? [])]);
  byId("open-schema").value = "";
});
onDrop(byId("try"), openSchemas);
mark([]);
trySchema();
