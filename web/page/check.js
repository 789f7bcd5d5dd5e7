// "Check a model".

/** @type {Field[]} */
const FIELDS = ["model", "schema", "library", "ids"];
const REPORT_NAMES = { validate: "The schema's rules", library: "The library's templates", ids: "The requirements" };
const VERDICTS = ["no errors", "errors", "not checked"];

const checking = new Activity("check");

/** The reports on show, and what they were made from. @type {{given: Given, options: Options, outputs: Output[]}} */
let checked;

/** @returns {Options} */
function chosenOptions() {
  const lists = [...byId("waive").querySelectorAll("input")].filter((box) => box.checked);
  const reading = { schema: byId("read-as").value.trim(), encoding: byId("encoding").value.trim() };
  return { format: "html", wide: false, waive: lists.map((box) => box.value), reading };
}

/** @param {Field} field */
function filesIn(field) {
  return [...(byId(field).files ?? [])];
}

/**
 * @param {Field} field
 * @param {File[]} files
 */
function fill(field, files) {
  const transfer = new DataTransfer();
  files.forEach((file) => transfer.items.add(file));
  byId(field).files = transfer.files;
}

/** No report outlives the files that it is of. */
function clearResults() {
  byId("results").hidden = true;
  byId("report").replaceChildren();
  byId("remarks").textContent = "";
}

function check() {
  clearResults();
  for (const field of FIELDS) {
    within(document.body, `#${field} + button`).hidden = filesIn(field).length === 0;
  }
  /** @type {Given} */
  const given = FIELDS.flatMap((field) => filesIn(field).map((file) => /** @type {[Field, File]} */ ([field, file])));
  if (filesIn("model").length === 0) {
    checking.end(given.length > 0 ? "Now add a model." : "");
    return;
  }
  const options = chosenOptions();
  checking.run("check", given, options, ({ outputs, is_ifc, remarks }) => {
    checked = { given, options, outputs };
    byId("remarks").textContent = remarks.join("\n");
    byId("table-download").hidden = !is_ifc;
    showChoices(outputs);
    showReport();
    byId("results").hidden = false;
    const worst = Math.max(...outputs.map((output) => output.status));
    return `${modelName()} ${["has no errors.", "has errors.", "could not be checked in every way."][worst]}`;
  });
}

function modelName() {
  return checked.given[0][1].name;
}

/** @param {Output[]} outputs */
function showChoices(outputs) {
  byId("reports").replaceChildren();
  outputs.forEach(({ command, status }, place) => {
    const label = add(byId("reports"), "label");
    const isFirstShown = place === outputs.length - 1;
    add(label, "input", "", { type: "radio", name: "report", value: command }).toggleAttribute("checked", isFirstShown);
    label.append(` ${REPORT_NAMES[command]} `);
    add(label, "b", VERDICTS[status], { "data-status": status });
  });
}

/** @param {Output[]} outputs */
function chosenOf(outputs) {
  const command = within(byId("reports"), ":checked").value;
  return /** @type {Output} */ (outputs.find((output) => output.command === command));
}

function showReport() {
  const { command, status, text, remarks } = chosenOf(checked.outputs);
  const report = byId("report");
  report.replaceChildren();
  byId("report-download").hidden = status === 2;
  if (status === 2) add(report, "pre", text, { class: "failure" });
  else add(report, "iframe", "", { sandbox: "allow-scripts", title: REPORT_NAMES[command], srcdoc: text });
  add(report, "pre", remarks.join("\n"), { class: "remarks" });
}

/**
 * @param {BlobPart} contents
 * @param {string} ending
 * @returns {string} The status.
 */
function save(contents, ending) {
  const link = document.createElement("a");
  link.download = `${modelName().replace(/\.[^.]*$/, "")}-${ending}`;
  link.href = URL.createObjectURL(new Blob([contents], { type: "application/octet-stream" }));
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  return `Made ${link.download}.`;
}

function saveReport() {
  const format = byId("report-format").value;
  const { command, text } = chosenOf(checked.outputs);
  const ending = `${command}.${format === "text" ? "txt" : format}`;
  if (format === "html") {
    checking.end(save(text, ending));
    return;
  }
  const given = checked.given.filter(([field]) => ["model", "schema", command].includes(field));
  checking.run("check", given, { ...checked.options, format }, ({ outputs }) =>
    save(outputs[outputs.length - 1].text, ending),
  );
}

function saveTable() {
  const format = byId("table-format").value;
  const given = checked.given.filter(([field]) => field === "model" || field === "schema");
  checking.run("table", given, { ...checked.options, format, wide: byId("wide").checked }, ({ bytes, remarks }) => {
    byId("remarks").textContent = remarks.join("\n");
    const made = save(bytes, `properties.${format}`);
    return remarks.some((remark) => remark.startsWith("error")) ? `${made} It may lack values: see the errors.` : made;
  });
}

/**
 * A library is a model too, so it is never guessed.
 * @param {File} file
 * @returns {Promise<Field>}
 */
async function fieldFor(file) {
  if (/\.exp(ress)?$/i.test(file.name)) return "schema";
  const start = await file.slice(0, 4096).text().catch(() => "");
  const isIds = /\.ids$/i.test(file.name) || (/\.xml$/i.test(file.name) && /<(\w+:)?ids[\s>]/.test(start));
  return isIds ? "ids" : "model";
}

/** @param {Map<Field, File[]>} dropped */
function takeDropped(dropped) {
  for (const [field, files] of dropped) {
    if (files.length > 1 && !byId(field).multiple) {
      clearResults();
      const names = files.map((file) => file.name).join(", ");
      checking.fail(`Only one of these can be taken at a time: ${names}. A library goes in its own field.`);
      return;
    }
  }
  dropped.forEach((files, field) => fill(field, files));
  check();
}

for (const field of FIELDS) {
  const input = byId(field);
  input.addEventListener("change", check);
  onDrop(/** @type {HTMLElement} */ (input.parentElement), (files) => takeDropped(new Map([[field, files]])));
  within(document.body, `#${field} + button`).addEventListener("click", () => {
    fill(field, []);
    input.focus();
    check();
  });
}
onDrop(document.documentElement, async (files) => {
  const fields = await Promise.all(files.map(fieldFor));
  takeDropped(new Map(fields.map((field) => [field, files.filter((_, place) => fields[place] === field)])));
  byId("check").scrollIntoView({ block: "nearest" });
});
byId("options").addEventListener("change", check);
byId("reports").addEventListener("change", showReport);
byId("save-report").addEventListener("click", saveReport);
byId("save-table").addEventListener("click", saveTable);
// A browser may have kept the files of an earlier visit.
check();
