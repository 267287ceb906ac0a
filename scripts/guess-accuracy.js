/** Prints how often the record guesser is right. Usage: node scripts/guess-accuracy.js [DUMPS_OF_EACH_KIND] [SEED] */
import { runnerImport } from "vite";
import { generateDump, KINDS, seeded } from "./generated-dumps.js";

const [dumps = 100, seed = 1] = process.argv.slice(2).map(Number);
const { proposeRecords } = (await runnerImport("./src/scan/guess/records.ts")).module;

async function score({ bytes, endian, headerBytes, recordBytes, columns }) {
  const input = { size: bytes.length, read: async (at, length) => bytes.subarray(at, at + length) };
  const guess = (await proposeRecords(input).next()).value.items[0]?.guess;
  const hasSize = guess?.recordBytes === recordBytes;
  const hasStart = hasSize && guess.headerBytes === headerBytes;
  const hasOrder = hasSize && guess.endian === endian;
  const isFound = ({ offset, size, type }) =>
    hasStart &&
    (hasOrder || type === "text" || size === 1) &&
    guess.columns.some((found) => found.offset === offset && found.size === size && found.type === type);
  const fields = columns.filter(isFound).length / columns.length;
  return [hasSize, hasStart, hasOrder, fields, fields === 1].map(Number);
}

console.log("| Kind of dump | Tuned on | Record size | And start | Byte order | Fields | Every field |");
console.log("| --- | --- | ---: | ---: | ---: | ---: | ---: |");
for (const kind of KINDS) {
  const random = seeded(seed);
  let totals = [0, 0, 0, 0, 0];
  for (let run = 0; run < dumps; run++) {
    totals = (await score(generateDump(kind, random))).map((points, index) => totals[index] + points);
  }
  const shares = totals.map((total) => `${Math.round((100 * total) / dumps)}%`);
  console.log(`| ${[kind.name, kind.isTuned ? "yes" : "no", ...shares].join(" | ")} |`);
}
