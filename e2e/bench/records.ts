/** The decoder on variable-size records, in Node. Every measurement is a new process, so none starts warm. */
import { execFile } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { buildContenders } from "./contenders/build";
import { RECORD_COUNT, type Data, type Setting } from "./data";
import { growthRow, mb, medians, ms, percent, times, type Row } from "./report";

const PEERS = { "binary-parser": "binary-parser", kaitai: "Kaitai" };
/** The peers run out of memory, or spend their time collecting garbage, in a smaller heap. */
const HEAP = "--max-old-space-size=8192";

async function contenders(data: Data) {
  const folder = join(data.folder, "contenders");
  if (!existsSync(folder)) await buildContenders(folder);
  const answers = new Map<string, number>();
  return (name: string, work: string, place: "memory" | "disk", count = RECORD_COUNT) =>
    async () => {
      const program = [HEAP, join(folder, `${name}.js`), work, data.records(count), place];
      const { answer, ...figures } = JSON.parse((await promisify(execFile)(process.execPath, program)).stdout);
      const agreed = answers.get(work + count) ?? answer;
      if (typeof answer !== "number" || answer !== agreed) throw new Error(`${name} ${work}: ${answer}, not ${agreed}`);
      answers.set(work + count, answer);
      return figures;
    };
}

const ofPeers = (results, figure, show) =>
  Object.entries(PEERS)
    .map(([name, title]) => `${title} ${show(results[name][figure])}`)
    .join(", ");
const bestPeer = (results, figure) => Math.min(...Object.keys(PEERS).map((name) => results[name][figure]));

function speedRow(work: string, results, wanted: number): Row {
  const ratio = bestPeer(results, "milliseconds") / results.ours.milliseconds;
  return {
    work,
    ours: ms(results.ours.milliseconds),
    beside: ofPeers(results, "milliseconds", ms),
    result: `${times(ratio)} as fast`,
    target: `at least ${wanted}×`,
    isMet: ratio >= wanted,
  };
}

function memoryRow(work: string, results): Row {
  const ratio = results.fromDisk.peakBytes / bestPeer(results, "peakBytes");
  return {
    work,
    ours: mb(results.fromDisk.peakBytes),
    beside: ofPeers(results, "peakBytes", mb),
    result: percent(ratio),
    target: "at most 10%",
    isMet: ratio <= 0.1,
  };
}

export async function measureRecords({ data }: Setting): Promise<Row[]> {
  const run = await contenders(data);
  const race = (work: string) =>
    medians(3, {
      ours: run("byteloupe", work, "memory"),
      fromDisk: run("byteloupe", work, "disk"),
      ...Object.fromEntries(Object.keys(PEERS).map((name) => [name, run(name, work, "memory")])),
    });
  const [reach, read] = [await race("reach"), await race("read")];
  const { ours, loop } = await medians(7, {
    ours: run("byteloupe", "reach", "memory"),
    loop: run("loop", "reach", "memory"),
  });
  const ratio = ours.milliseconds / loop.milliseconds;
  return [
    speedRow("Reach the last of 5 million records", reach, 15),
    {
      work: "The same, beside a hand-written loop",
      ours: ms(ours.milliseconds),
      beside: ms(loop.milliseconds),
      result: `${times(ratio)} the time`,
      target: "within 3×",
      isMet: ratio <= 3,
    },
    speedRow("Read every value of them", read, 2),
    memoryRow("Peak memory to reach the last", reach),
    memoryRow("Peak memory to read every value", read),
  ];
}

export async function measureGrowth({ data }: Setting): Promise<Row[]> {
  const run = await contenders(data);
  const grow = (work: string) =>
    medians(3, { small: run("byteloupe", work, "disk"), large: run("byteloupe", work, "disk", RECORD_COUNT * 10) });
  return [
    growthRow("Reach the last of 50 million records, from disk", "5 million", await grow("reach")),
    growthRow("Read every value of 50 million, from disk", "5 million", await grow("read")),
  ];
}
