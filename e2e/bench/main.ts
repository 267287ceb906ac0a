/** `npm run bench [NAME...] [trial]` prints the table of docs/performance.md. Progress goes to standard error. */
import { mkdtempSync, rmSync } from "node:fs";
import { cpus, loadavg, tmpdir, totalmem, type } from "node:os";
import { join } from "node:path";
import { serveSite } from "../site";
import { browserVersion } from "./browser";
import { measureCommandGrowth, measureCommands } from "./commands";
import { Data } from "./data";
import { measureEdit } from "./edit";
import { measureFind } from "./find";
import { measureFrames } from "./frames";
import { measureHistory } from "./history";
import { measureOpening } from "./opening";
import { measureGrowth, measureRecords, measureShapes } from "./records";
import { markdownTable } from "./report";
import { measureScripts } from "./scripts";

const IN_NODE = {
  commands: measureCommands,
  "commands-growth": measureCommandGrowth,
  records: measureRecords,
  shapes: measureShapes,
  growth: measureGrowth,
};
const IN_BROWSER = {
  find: measureFind,
  opening: measureOpening,
  edit: measureEdit,
  history: measureHistory,
  frames: measureFrames,
  scripts: measureScripts,
};

const BENCHMARKS = { ...IN_NODE, ...IN_BROWSER };

const isTrial = process.argv.includes("trial");
const asked = process.argv.slice(2).filter((word) => word !== "trial");
const unknown = asked.find((name) => !Object.hasOwn(BENCHMARKS, name));
if (unknown) {
  console.error(`There is no benchmark ${unknown}. Choose from: ${Object.keys(BENCHMARKS).join(", ")}.`);
  process.exit(2);
}

const folder = mkdtempSync(join(tmpdir(), "byteloupe-bench-"));
process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => process.exit(130));

const [load] = loadavg();
const names = asked.length ? asked : Object.keys(BENCHMARKS);
const site = names.some((name) => name in IN_BROWSER) ? await serveSite() : undefined;
const setting = { data: new Data(folder), url: site?.url, scale: isTrial ? 0.1 : 1, rounds: isTrial ? 1 : 3 };
const rows = [];
for (const name of names) {
  const start = performance.now();
  const measured = await BENCHMARKS[name](setting);
  rows.push(...measured);
  console.error(`${name}, in ${Math.round((performance.now() - start) / 1000)} s:`);
  for (const { work, ours, beside, result } of measured) console.error(`  ${[work, ours, beside, result].join("; ")}`);
}
site?.close();

console.log(`\n${markdownTable(rows)}\n`);
console.log(
  `${cpus()[0].model.trim()}, ${cpus().length} cores, ${Math.round(totalmem() / 2 ** 30)} GiB, ${type()}; ` +
    `Node ${process.versions.node}${site ? `, Chromium ${await browserVersion()}` : ""}; ` +
    `load average ${load.toFixed(1)} at the start.`,
);
