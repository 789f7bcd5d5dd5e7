// @ts-check
// Holds examples/wasm, under Node, against the same crate built natively.
// Usage: wasm_example.cjs BOUND_DIR VALIDATE_IFC4X3 DATA_DIR

const assert = require("node:assert/strict");
const { spawnSync } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");
const vm = require("node:vm");

const [bound, native, data] = process.argv.slice(2);
const example = vm.runInThisContext(`${fs.readFileSync(path.join(bound, "wasm_example.js"))}; wasm_bindgen`);
example.initSync({ module: fs.readFileSync(path.join(bound, "wasm_example_bg.wasm")) });

const files = ["samples", "synthetic"]
  .map((folder) => path.join(data, "models/ifc", folder))
  .flatMap((folder) => fs.readdirSync(folder).map((name) => path.join(folder, name)))
  .filter((file) => fs.readFileSync(file, "latin1").includes("'IFC4X3_ADD2'"));
assert.ok(files.length >= 40, `only ${files.length} models were found`);
const reports = spawnSync(native, ["--format", "json", ...files], { encoding: "utf8", maxBuffer: 1 << 30 }).stdout;
assert.equal(files.map((file) => example.validate(file, fs.readFileSync(file))).join(""), reports);

const [first, second] = [example.one_wall("T\u00fcr"), example.one_wall("T\u00fcr")].map((file) => Buffer.from(file));
assert.deepEqual(example.walls(first), ["T\u00fcr"]);
const globalId = (/** @type {Buffer} */ file) => /IFCWALL\('([0-3][\w$]{21})'/.exec(String(file))?.[1];
assert.ok(globalId(first) && globalId(second) && globalId(first) !== globalId(second));
const stamp = /'(\d{4}-[^']*)'/.exec(String(first))?.[1] ?? "";
assert.ok(Math.abs(Date.parse(stamp) - Date.now()) < 3_600_000, `the time stamp is ${stamp}`);
assert.throws(() => example.walls(Buffer.from("no model")), /not a Part 21 file/);

console.log(`wasm example: ${files.length} reports are the native ones`);
