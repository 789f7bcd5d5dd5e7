// The page's scripts are joined into one module. Users' text only ever becomes `textContent`.

/** @param {string} id */
function byId(id) {
  return /** @type {HTMLInputElement} */ (document.getElementById(id));
}

/**
 * @param {Element} parent
 * @param {string} selector
 */
function within(parent, selector) {
  return /** @type {HTMLInputElement} */ (parent.querySelector(selector));
}

/**
 * @param {Element} parent
 * @param {string} tag
 * @param {string} [text]
 * @param {Record<string, string | number>} [attributes]
 */
function add(parent, tag, text = "", attributes = {}) {
  const child = document.createElement(tag);
  child.textContent = text;
  for (const [name, value] of Object.entries(attributes)) {
    child.setAttribute(name, String(value));
  }
  return parent.appendChild(child);
}

/**
 * Of elements within one another, the innermost takes the files.
 * @param {HTMLElement} element
 * @param {(files: File[]) => void} take
 */
function onDrop(element, take) {
  const hasFiles = (/** @type {DragEvent} */ event) => event.dataTransfer?.types.includes("Files");
  element.addEventListener("dragover", (event) => {
    if (!hasFiles(event) || event.defaultPrevented) return;
    event.preventDefault();
    element.classList.add("dragged");
  });
  element.addEventListener("dragleave", () => element.classList.remove("dragged"));
  element.addEventListener("drop", (event) => {
    element.classList.remove("dragged");
    if (!hasFiles(event) || event.defaultPrevented) return;
    event.preventDefault();
    take([...(event.dataTransfer?.files ?? [])]);
  });
}
