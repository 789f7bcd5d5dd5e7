// @ts-check
// web-ifc doing the work of one row: `open FILE` or `read FILE`.

const fs = require("node:fs");
const { IfcAPI, IFCCARTESIANPOINT, IFCROOT } = require("web-ifc");

/**
 * @param {string} command
 * @param {string} file
 * @returns {Promise<void>}
 */
async function main(command, file) {
  const api = new IfcAPI();
  await api.Init();
  const model = api.OpenModel(fs.readFileSync(file));
  if (command !== "read") return;
  let [coordinates, sum, names] = [0, 0, 0];
  for (const id of api.GetLineIDsWithType(model, IFCCARTESIANPOINT)) {
    for (const coordinate of api.GetLine(model, id).Coordinates) {
      coordinates += 1;
      sum += coordinate.value;
    }
  }
  for (const id of api.GetLineIDsWithType(model, IFCROOT, true)) {
    if (api.GetLine(model, id).Name) names += 1;
  }
  console.log(coordinates, sum.toFixed(0), names);
}

void main(process.argv[2], process.argv[3]);
