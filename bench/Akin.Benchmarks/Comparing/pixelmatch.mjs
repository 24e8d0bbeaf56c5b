// Prints, for each pair N-a.png and N-b.png of a folder, how many pixels pixelmatch finds with its defaults.
// Arguments: a folder in which `npm install pixelmatch pngjs` has run, the folder of pairs, and their count.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";

const [packages, folder, count] = process.argv.slice(2);
const require = createRequire(resolve(packages, "index.js"));
const { PNG } = require("pngjs");
const { default: pixelmatch } = await import(pathToFileURL(require.resolve("pixelmatch")));
for (let i = 0; i < count; i++) {
  const [a, b] = ["a", "b"].map(side => PNG.sync.read(readFileSync(join(folder, `${i}-${side}.png`))));
  console.log(pixelmatch(a.data, b.data, null, a.width, a.height));
}
