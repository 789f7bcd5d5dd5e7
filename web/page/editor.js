// The text area's line numbers, and the marks that lie beneath its text.

// As in the style sheet.
const LINE_HEIGHT = 20;
const PADDING = 8;

const source = byId("source");
let lineCount = 0;

/** Only the numbers in sight exist, since a schema may have 100,000 lines. */
function followScrolling() {
  const first = Math.floor(source.scrollTop / LINE_HEIGHT);
  const count = Math.min(lineCount - first, Math.ceil(source.clientHeight / LINE_HEIGHT) + 1);
  byId("line-numbers").textContent = Array.from({ length: count }, (_, row) => first + row + 1).join("\n");
  byId("line-numbers").style.translate = `0 ${PADDING - (source.scrollTop % LINE_HEIGHT)}px`;
  byId("marks").style.translate = `${-source.scrollLeft}px ${-source.scrollTop}px`;
}

/** Each mark is a hidden copy of its line, so that the browser finds its place. @param {Diagnostic[]} diagnostics */
function mark(diagnostics) {
  const text = source.value;
  const linesWithAMessage = new Set();
  byId("marks").replaceChildren();
  for (const { is_error, message, place } of diagnostics) {
    if (!place) continue;
    const lineStart = text.slice(0, place.start).lastIndexOf("\n") + 1;
    const lineEnd = (text.indexOf("\n", place.start) + 1 || text.length + 1) - 1;
    const end = Math.min(place.end, lineEnd);
    const row = add(byId("marks"), "div", text.slice(lineStart, place.start), { "data-grade": is_error ? "error" : "warning" });
    row.style.top = `${(place.line - 1) * LINE_HEIGHT}px`;
    add(row, "mark", text.slice(place.start, end) || " ");
    row.append(text.slice(end, lineEnd));
    if (!linesWithAMessage.has(place.line)) add(row, "i", message);
    linesWithAMessage.add(place.line);
  }
  lineCount = text.split("\n").length;
  followScrolling();
}

/** @param {{line: number, start: number, end: number}} place */
function goTo({ line, start, end }) {
  source.focus();
  source.setSelectionRange(start, end);
  source.scrollTop = line * LINE_HEIGHT - source.clientHeight / 2;
}

source.addEventListener("scroll", followScrolling);
