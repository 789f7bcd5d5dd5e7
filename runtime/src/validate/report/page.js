// Shows the findings of `html.rs`. A model's text only ever becomes `textContent`, and only what
// is open gets elements, a page at a time.

/**
 * @typedef {object} Finding
 * @property {number | null} line
 * @property {number} count
 * @property {string} grade
 * @property {string} file
 * @property {string} rule
 * @property {string} element
 * @property {string} subject
 * @property {string} message
 * @property {string} related
 * @property {string} ruleText
 * @property {string} waiver
 * @property {string} searchText
 */

/** @typedef {{name: string, findings: Finding[], counts: number[], total: number}} Group */

const GRADES = ["error", "warning", "not evaluated"];
const PAGE_SIZE = 100;
const BARS = 10;
const BAR_HEIGHT = 24;
const LONGEST_LABEL = 56;

/** @param {string} id */
function byId(id) {
  return /** @type {HTMLInputElement} */ (document.getElementById(id));
}

/** @type {{summaries: number[], specifications: number[][][], rows: number[][], texts: string[]}} */
const data = JSON.parse(byId("data").textContent ?? "");
const hasSeveralFiles = data.summaries.length > 1;

/** @type {Finding[]} */
const findings = data.rows.map(([line, count, ...places]) => {
  const texts = places.map((place) => data.texts[place]);
  const [grade, file, rule, element, subject, message, related, ruleText, waiver] = texts;
  const searchText = [file, rule, element, subject, message, related, waiver].join(" ").toLowerCase();
  return { line, count, grade, file, rule, element, subject, message, related, ruleText, waiver, searchText };
});

/**
 * @param {Element} parent
 * @param {string} tag
 * @param {string} [text]
 * @param {Record<string, string | number>} [attributes]
 */
function add(parent, tag, text = "", attributes = {}) {
  const child = document.createElementNS(parent.namespaceURI, tag);
  child.textContent = text;
  for (const [name, value] of Object.entries(attributes)) {
    child.setAttribute(name, String(value));
  }
  return parent.appendChild(child);
}

/**
 * @template T
 * @param {Element} parent
 * @param {T[]} items
 * @param {(parent: Element, item: T) => void} show
 */
function addPages(parent, items, show, from = 0) {
  const end = from + PAGE_SIZE;
  items.slice(from, end).forEach((item) => show(parent, item));
  if (end < items.length) {
    const more = add(parent, "button", `Show more (${(items.length - end).toLocaleString("en")} left)`);
    more.addEventListener("click", () => {
      more.remove();
      addPages(parent, items, show, end);
    });
  }
}

/** @param {Finding} finding */
function elementOf({ element, subject, file }) {
  const name = element || subject.split(".")[0] || "The file as a whole";
  return hasSeveralFiles ? `${name}, in ${file}` : name;
}

/**
 * @param {Finding[]} shown
 * @param {(finding: Finding) => string} nameOf
 */
function grouped(shown, nameOf) {
  /** @type {Map<string, Group>} */
  const groups = new Map();
  for (const finding of shown) {
    const name = nameOf(finding);
    const group = groups.get(name) ?? { name, findings: [], counts: [0, 0, 0], total: 0 };
    groups.set(name, group);
    group.findings.push(finding);
    group.counts[GRADES.indexOf(finding.grade)] += finding.count;
    group.total += finding.count;
  }
  return [...groups.values()].sort((a, b) => b.counts[0] - a.counts[0] || b.total - a.total);
}

/**
 * @param {number} count
 * @param {string} what
 */
function counted(count, what) {
  return `${count.toLocaleString("en")} ${what}${count === 1 || what === GRADES[2] ? "" : "s"}`;
}

/**
 * @param {Element} parent
 * @param {Finding} finding
 */
function showFinding(parent, finding) {
  const entry = add(parent, "div", "", { class: "finding", "data-grade": finding.grade });
  const isByRule = byId("grouping").value === "rule";
  add(entry, "strong", isByRule ? finding.element || finding.subject : finding.rule);
  add(entry, "div", finding.message);
  const place = [hasSeveralFiles && finding.file, finding.line && `line ${finding.line}`, finding.subject];
  const notes = [
    place.filter(Boolean).join(", "),
    finding.related && `See ${finding.related}`,
    finding.ruleText && `Rule: ${finding.ruleText}`,
    finding.waiver && `Waived: ${finding.waiver}`,
  ];
  add(entry, "div", notes.filter(Boolean).join("\n"), { class: "note" });
}

/**
 * @param {Element} parent
 * @param {Group} group
 */
function showGroup(parent, group) {
  const details = add(parent, "details");
  const summary = add(details, "summary", group.name);
  GRADES.forEach((grade, index) => {
    if (group.counts[index] > 0) {
      add(summary, "span", counted(group.counts[index], grade), { class: "tally", "data-grade": grade });
    }
  });
  details.addEventListener("toggle", () => addPages(details, group.findings, showFinding), { once: true });
}

/** @param {Group[]} groups */
function showChart(groups) {
  const largest = [...groups].sort((a, b) => b.total - a.total).slice(0, BARS);
  const chart = byId("chart");
  chart.replaceChildren();
  chart.setAttribute("viewBox", `0 0 1000 ${largest.length * BAR_HEIGHT + 12}`);
  largest.forEach(({ name, counts, total }, row) => {
    const y = row * BAR_HEIGHT;
    const label = name.length > LONGEST_LABEL ? `${name.slice(0, LONGEST_LABEL)}\u2026` : name;
    add(add(chart, "text", label, { x: 440, y: y + 14, "text-anchor": "end" }), "title", name);
    let x = 450;
    counts.forEach((count, index) => {
      const width = count && Math.max(2, (470 * count) / largest[0].total);
      add(chart, "rect", "", { x, y, width, height: BAR_HEIGHT - 6, "data-grade": GRADES[index] });
      x += width;
    });
    add(chart, "text", total.toLocaleString("en"), { x: x + 6, y: y + 14 });
  });
}

function show() {
  const words = byId("filter").value.toLowerCase().split(/\s+/);
  const grade = byId("grade").value;
  const shown = findings.filter(
    (finding) => (!grade || finding.grade === grade) && words.every((word) => finding.searchText.includes(word)),
  );
  const groups = grouped(shown, byId("grouping").value === "rule" ? (finding) => finding.rule : elementOf);
  const total = groups.reduce((sum, group) => sum + group.total, 0);
  byId("shown").textContent = `${counted(total, "finding")} in ${counted(groups.length, "group")}`;
  showChart(groups);
  byId("groups").replaceChildren();
  addPages(byId("groups"), groups, showGroup);
}

/**
 * @param {Element} parent
 * @param {number[]} places
 */
function showSpecification(parent, places) {
  const [verdict, name, tally, rule] = places.map((place) => data.texts[place]);
  const row = add(parent, "tr");
  add(row, "td", verdict.replace("-", " "), { class: "tally", "data-verdict": verdict });
  add(add(row, "td"), "button", name, { class: "link", title: "Show its findings" }).addEventListener("click", () => {
    byId("filter").value = `${rule}.`;
    byId("filter").focus();
    show();
  });
  add(row, "td", tally);
}

data.summaries.forEach((place, file) => {
  add(byId("summaries"), "p", data.texts[place]);
  if (data.specifications[file].length > 0) {
    const table = add(byId("summaries"), "table", "", { "aria-label": "Specifications" });
    data.specifications[file].forEach((places) => showSpecification(table, places));
  }
});
byId("controls").addEventListener("input", show);
show();
