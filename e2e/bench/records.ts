/** The decoder on variable-size records, in Node. Every measurement is a new process, so none starts warm. */
import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { contender } from "./contenders/build";
import { RECORD_COUNT, type Data, type Setting } from "./data";
import { fasterRow, growthRow, medians, slowerRow, type Row } from "./report";

/** The peers run out of memory, or spend their time collecting garbage, in a smaller heap. */
const HEAP = "--max-old-space-size=8192";
const SHAPES = {
  length: "a `u32` length",
  terminator: "a terminator",
  tag: "a tag",
  until: "`until`",
};

const millions = (count: number) => `${count / 1e6} million`;

/** Measurements on one file. All that do the same work must give the same answer. */
function contendersOn(data: Data, count: number, shape = "count") {
  const answers = new Map<string, number>();
  return (name: string, work: "reach" | "read", place: "memory" | "disk" = "disk") =>
    async () => {
      const file = data.records(count, shape === "until" ? "count" : shape);
      const program = [HEAP, await contender(data.folder, name), work, file, place, shape];
      const { answer, ...figures } = JSON.parse((await promisify(execFile)(process.execPath, program)).stdout);
      const agreed = answers.get(work) ?? answer;
      if (typeof answer !== "number" || answer !== agreed) throw new Error(`${name} ${work}: ${answer}, not ${agreed}`);
      answers.set(work, answer);
      return figures;
    };
}

/** Time and memory come from the same runs, in which every contender reads from disk. */
async function raceRows(run, rounds: number, records: string, peerNames: string[]): Promise<Row[]> {
  const race = async (title: string, work: string, wanted: number) => {
    const { ours, ...peers } = await medians(rounds, {
      ours: run("byteloupe", work),
      ...Object.fromEntries(peerNames.map((name) => [name, run(name.toLowerCase(), work)])),
    });
    const row = fasterRow(title, ours, peers, wanted);
    const share = ours.peakBytes / Math.min(...Object.values(peers).map(({ peakBytes }) => peakBytes));
    return {
      ...row,
      result: `${row.result}, in ${Math.ceil(share * 100)}% of the memory`,
      target: `${row.target}, in 10%`,
      isMet: row.isMet && share <= 0.1,
    };
  };
  return [await race(`Reach the last of ${records}`, "reach", 15), await race("Read every value of them", "read", 2)];
}

export async function measureRecords({ data, scale, rounds }: Setting): Promise<Row[]> {
  const count = RECORD_COUNT * scale;
  const run = contendersOn(data, count);
  const rows = await raceRows(run, rounds, `${millions(count)} records`, ["binary-parser", "Kaitai"]);
  const { ours, loop } = await medians(2 * rounds + 1, {
    ours: run("byteloupe", "reach", "memory"),
    loop: run("loop", "reach", "memory"),
  });
  const timeOf = ({ milliseconds }) => ({ milliseconds });
  const work = "Reach the last, with the file already in memory";
  return [...rows, slowerRow(work, timeOf(ours), { "A hand-written loop": timeOf(loop) }, 3)];
}

export async function measureShapes({ data, scale, rounds }: Setting): Promise<Row[]> {
  const count = RECORD_COUNT * scale;
  const rows = [];
  for (const [shape, title] of Object.entries(SHAPES)) {
    const records = `${millions(count)} records with ${title}`;
    rows.push(...(await raceRows(contendersOn(data, count, shape), rounds, records, ["binary-parser"])));
  }
  return rows;
}

export async function measureGrowth({ data, scale, rounds }: Setting): Promise<Row[]> {
  const count = RECORD_COUNT * scale * 10;
  const [small, large] = [contendersOn(data, count / 10), contendersOn(data, count)];
  const grow = (work) => medians(rounds, { small: small("byteloupe", work), large: large("byteloupe", work) });
  return [
    growthRow(`Reach the last of ${millions(count)} records`, await grow("reach")),
    growthRow(`Read every value of ${millions(count)} records`, await grow("read")),
  ];
}
