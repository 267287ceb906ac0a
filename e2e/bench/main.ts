/** `npm run bench [NAME...] [trial]` prints the tables of docs/performance.md. Progress goes to standard error. */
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

const COMMAND_LINE = { commands: measureCommands, "commands-growth": measureCommandGrowth };
const DECODER = { records: measureRecords, shapes: measureShapes, growth: measureGrowth };
const PAGE = {
  find: measureFind,
  opening: measureOpening,
  edit: measureEdit,
  history: measureHistory,
  frames: measureFrames,
  scripts: measureScripts,
};

/** Each is measured in a setting of its own, and gets a table of its own. */
const SECTIONS = { "The command line": COMMAND_LINE, "The decoder": DECODER, "The page": PAGE };
const BENCHMARKS = { ...COMMAND_LINE, ...DECODER, ...PAGE };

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
const site = names.some((name) => name in PAGE) ? await serveSite() : undefined;
const setting = { data: new Data(folder), url: site?.url, scale: isTrial ? 0.1 : 1, rounds: isTrial ? 1 : 3 };
const rows = {};
for (const name of names) {
  const start = performance.now();
  const measured = await BENCHMARKS[name](setting);
  rows[name] = measured;
  console.error(`${name}, in ${Math.round((performance.now() - start) / 1000)} s:`);
  for (const { work, ours, beside, result } of measured) console.error(`  ${[work, ours, beside, result].join("; ")}`);
}
site?.close();

for (const [title, benchmarks] of Object.entries(SECTIONS)) {
  const measured = Object.keys(benchmarks).flatMap((name) => rows[name] ?? []);
  if (measured.length > 0) console.log(`### ${title}\n\n${markdownTable(measured)}\n`);
}
console.log(
  `${cpus()[0].model.trim()}, ${cpus().length} cores, ${Math.round(totalmem() / 2 ** 30)} GiB, ${type()}; ` +
    `Node ${process.versions.node}${site ? `, Chromium ${await browserVersion()}` : ""}; ` +
    `load average ${load.toFixed(1)} at the start.`,
);
