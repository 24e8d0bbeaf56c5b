// Prints a line for each pair N-a.png and N-b.png of a folder: whether pixelmatch fails it, and whether odiff does, as 1 or 0.
// Both have their default thresholds, and both discount anti-aliasing.
// Arguments: a folder in which `npm install pixelmatch pngjs odiff-bin` has run, the folder of pairs, and their count.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";

const [packages, folder, count] = process.argv.slice(2);
const require = createRequire(resolve(packages, "index.js"));
const { PNG } = require("pngjs");
const { default: pixelmatch } = await import(pathToFileURL(require.resolve("pixelmatch")));
const odiff = new (require("odiff-bin").ODiffServer)();
for (let i = 0; i < count; i++) {
  const paths = ["a", "b"].map(side => join(folder, `${i}-${side}.png`)), [a, b] = paths.map(path => PNG.sync.read(readFileSync(path)));
  const fails = a.width !== b.width || a.height !== b.height || pixelmatch(a.data, b.data, null, a.width, a.height) > 0;
  const { match } = await odiff.compare(...paths, join(folder, "diff.png"), { antialiasing: true, failOnLayoutDiff: true });
  console.log(Number(fails), Number(!match));
}

odiff.stop();
