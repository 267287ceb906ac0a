/** The command line beside the tools that people have: whole processes, from start to exit, reading from disk. */
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { PROGRAM } from "../program";
import { contender } from "./contenders/build";
import { layoutPath, type Data, type Format, type Setting } from "./data";
import { EARLIER_COMMIT, earlierProgram, isInstalled, pythonPath, timed } from "./programs";
import { cost, fasterRow, growthRow, mb, medians, notMeasured, slowerRow, times, whole, type Row } from "./report";

/** The sizes of the table. The SQLite file takes 2.6 MB, and the GNSS frames 3 MB. */
const COUNTS = { records: 500_000, pcap: 50_000, zip: 20_000, tar: 20_000, sqlite: 41_600, gnss: 37_000 };
const NEW_NAME = "a/new/name/that/is/longer/than/the/old.txt";
const NEW_CONTENT = "longer than a block. ".repeat(50);

const TEST_ZIP = `
import sys, zipfile
archive = zipfile.ZipFile(sys.argv[1])
print(archive.testzip(), len(archive.filelist), archive.filelist[int(sys.argv[2])].filename)`;
const READ_TAR = `
import sys, tarfile
archive = tarfile.open(sys.argv[1])
members = archive.getmembers()
print(len(members), archive.extractfile(members[-1]).read().decode())`;

const prints = (wanted: string) => (output: Buffer) => assert.equal(output.toString(), `${wanted}\n`);

/** Every record is there, and the last is the right one. */
function holdsRecords(count: number, last: { id: number; name: string }) {
  return (output: Buffer) => {
    let [found, lastAt] = [0, 0];
    for (let at = 0; (at = output.indexOf('{"id":', at)) >= 0; at++) [found, lastAt] = [found + 1, at];
    const record = JSON.parse(output.toString("utf8", lastAt, output.indexOf("}", lastAt) + 1));
    assert.deepEqual([found, record.id, record.name], [count, last.id, last.name]);
  };
}

/** Each piece of work, at some multiple of the table's sizes, with the check of its answer. */
function worksAt(data: Data, scale: number) {
  const counts = Object.fromEntries(Object.entries(COUNTS).map(([name, count]) => [name, count * scale]));
  const file = (format: Format) => data.format(format, counts[format]);
  const run = (args: string[], verify, program = PROGRAM) =>
    timed(data.folder, [process.execPath, program, ...args], verify);

  function decode(layout: string, options: string[], printedCount: number) {
    const args = ["decode", data.records(counts.records), layoutPath(layout), "--format", "json", ...options];
    return run(args, holdsRecords(printedCount, data.lastRecord(counts.records)));
  }

  function edit(format: Format, assignment: string, judge: string[], wanted: string) {
    const edited = join(data.folder, "edited");
    const [script, ...args] = judge;
    return run(["set", file(format), assignment, "--output", edited], () => {
      prints(wanted)(execFileSync(pythonPath(), ["-c", script, edited, ...args]));
      rmSync(edited);
    });
  }

  return {
    counts,
    file,
    megabytes: (format: Format) => `${+(statSync(file(format)).size / 1e6).toPrecision(2)} MB`,
    check(format: Format, program = PROGRAM) {
      const noiseBytes = format === "gnss" ? 16 * Math.floor((counts.gnss + 99) / 200) : 0;
      const summary = `${format}: ${statSync(file(format)).size} bytes, ${noiseBytes} unclaimed, no problems`;
      return run(["check", file(format)], prints(summary), program);
    },
    json: () => decode("count", [], counts.records),
    last: (layout: string) => decode(layout, ["--path", `records[${counts.records - 1}]`], 1),
    rename() {
      const middle = String(counts.zip / 2);
      return edit("zip", `entries[${middle}].name=${NEW_NAME}`, [TEST_ZIP, middle], `None ${counts.zip} ${NEW_NAME}`);
    },
    resize() {
      const assignment = `entries[${counts.tar - 1}].data=${Buffer.from(NEW_CONTENT).toString("hex")}`;
      return edit("tar", assignment, [READ_TAR], `${counts.tar} ${NEW_CONTENT}`);
    },
  };
}

type Works = ReturnType<typeof worksAt>;

/** What each row is called. */
const TITLES = {
  pcap: ({ counts }: Works) => `\`check\` a pcap of ${whole(counts.pcap)} packets`,
  zip: ({ counts }: Works) => `\`check\` a ZIP of ${whole(counts.zip)} entries`,
  rename: ({ counts }: Works) => `Rename one of ${whole(counts.zip)} ZIP entries, verified`,
  tar: ({ counts }: Works) => `\`check\` a tar of ${whole(counts.tar)} entries`,
  resize: ({ counts }: Works) => `Resize the last of ${whole(counts.tar)} tar entries, verified`,
  sqlite: ({ megabytes }: Works) => `\`check\` ${megabytes("sqlite")} of SQLite`,
  gnss: ({ megabytes }: Works) => `\`check\` ${megabytes("gnss")} of GNSS frames`,
  json: ({ counts }: Works) => `JSON of ${whole(counts.records)} small records`,
  until: ({ counts }: Works) => `The last of ${whole(counts.records)} records under \`until\``,
};

async function pcapRow(works: Works, { data, rounds }: Setting): Promise<Row> {
  const tshark = (...preferences: string[]) => {
    const checks = ["ip", "tcp", "udp"].map((layer) => `${layer}.check_checksum:TRUE`);
    const isRight = "(tcp.checksum.status==1 || udp.checksum.status==1) && (ipv6 || ip.checksum.status==1)";
    const options = [...checks, ...preferences].flatMap((preference) => ["-o", preference]);
    const command = ["tshark", "-nqr", works.file("pcap"), "-z", `io,stat,0,${isRight}`, ...options];
    return timed(data.folder, command, (output) => assert.match(`${output}`, RegExp(`\\| +${works.counts.pcap} \\|`)));
  };
  const { ours, peer, lean } = await medians(rounds, {
    ours: works.check("pcap"),
    ...(isInstalled("tshark") && {
      peer: tshark(),
      lean: tshark("tcp.analyze_sequence_numbers:FALSE", "tcp.desegment_tcp_streams:FALSE"),
    }),
  });
  if (!peer) return notMeasured(TITLES.pcap(works), "TShark is not installed", ours);
  const row = fasterRow(TITLES.pcap(works), ours, { "TShark verifying checksums": peer }, 1);
  return { ...row, beside: `${row.beside}; with no TCP analysis: ${cost(lean)}` };
}

function withinMemory(row: Row, { peakBytes }, limitBytes: number): Row {
  return { ...row, target: `${row.target}, in ${mb(limitBytes)}`, isMet: row.isMet && peakBytes <= limitBytes };
}

async function zipRows(works: Works, { data, rounds }: Setting): Promise<Row[]> {
  const { check, rename, peer } = await medians(rounds, {
    check: works.check("zip"),
    rename: works.rename(),
    peer: timed(data.folder, [pythonPath(), "-m", "zipfile", "-t", works.file("zip")], prints("Done testing")),
  });
  const python = { "`python3 -m zipfile -t`": peer };
  return [
    slowerRow(TITLES.zip(works), check, python, 2),
    withinMemory(slowerRow(TITLES.rename(works), rename, python, 4), rename, 250e6),
  ];
}

async function tarRow(works: Works, { rounds }: Setting): Promise<Row> {
  const { check, resize } = await medians(rounds, { check: works.check("tar"), resize: works.resize() });
  const row = slowerRow(TITLES.resize(works), resize, { "Our own `check` of it": check }, 2);
  const ratio = resize.peakBytes / check.peakBytes;
  return {
    ...row,
    result: `${row.result}, ${times(ratio)} the memory`,
    target: `${row.target}, memory too`,
    isMet: row.isMet && ratio <= 2,
  };
}

async function earlierRow(format: Format, works: Works, { data, rounds }: Setting): Promise<Row> {
  const program = earlierProgram(data.folder);
  const { ours, earlier } = await medians(rounds, {
    ours: works.check(format),
    ...(program && { earlier: works.check(format, program) }),
  });
  const work = TITLES[format](works);
  if (!earlier) return notMeasured(work, `Commit ${EARLIER_COMMIT} is not in the git history`, ours);
  return withinMemory(fasterRow(work, ours, { [`Byteloupe at ${EARLIER_COMMIT}`]: earlier }, 10), ours, 150e6);
}

async function recordRows(works: Works, { data, rounds }: Setting): Promise<Row[]> {
  const { records: count } = works.counts;
  const command = [process.execPath, await contender(data.folder, "stringify"), data.records(count)];
  const peer = timed(data.folder, command, holdsRecords(count, data.lastRecord(count)));
  const json = await medians(rounds, { ours: works.json(), peer });
  const { until, counted } = await medians(rounds, { until: works.last("until"), counted: works.last("count") });
  return [
    fasterRow(TITLES.json(works), json.ours, { "binary-parser and `JSON.stringify`": json.peer }, 1.5),
    slowerRow(TITLES.until(works), until, { "The same under a count": counted }, 1.5),
  ];
}

const withoutPython = [notMeasured("The command line", "Python 3, which makes and judges the files, is not installed")];

export async function measureCommands(setting: Setting): Promise<Row[]> {
  if (!isInstalled("python3")) return withoutPython;
  const works = worksAt(setting.data, setting.scale);
  return [
    await pcapRow(works, setting),
    ...(await zipRows(works, setting)),
    await tarRow(works, setting),
    await earlierRow("sqlite", works, setting),
    await earlierRow("gnss", works, setting),
    ...(await recordRows(works, setting)),
  ];
}

export async function measureCommandGrowth({ data, scale }: Setting): Promise<Row[]> {
  if (!isInstalled("python3")) return withoutPython;
  const [small, large] = [worksAt(data, scale), worksAt(data, scale * 10)];
  const rows = [];
  for (const [name, title] of Object.entries(TITLES)) {
    const measurement = (works: Works) =>
      name === "until" ? works.last(name) : name in COUNTS ? works.check(name) : works[name]();
    rows.push(growthRow(title(large), await medians(1, { small: measurement(small), large: measurement(large) })));
  }
  return rows;
}
