/** Runs exported Python and TypeScript against the decoder. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import { beforeAll, describe, expect, test } from "vitest";
import { memorySource } from "../../src/bytes/source";
import { jsonOf } from "../../src/inspect/json";
import { Tree } from "../../src/decode/tree";
import { presetSample, presetText } from "../../src/formats/presets";
import { exportLayout } from "../../src/codegen/export";
import { layoutOf } from "../../src/layout/testing";
import { BUILDS, CASES } from "./export-cases";
import { output, scratchFolder } from "./tools";

const PRESET_IDS = ["bmp", "gif", "gzip", "java-class", "midi", "png", "sqlite", "tar", "tiff", "wav", "zip"];

const presets = await Promise.all(
  PRESET_IDS.map(async (name) => ({
    name,
    layout: await presetText(name),
    bytes: Buffer.from((await presetSample(name)).bytes),
  })),
);
const reads = [...CASES, ...presets];
const refusals = [
  { name: "a short file", layout: "u8 n; u32 xs[n];", bytes: Buffer.from("ff01", "hex"), wanted: /at byte 1/ },
];
const jobs = await Promise.all(
  [...reads, ...BUILDS, ...refusals].map(async (job) => ({ ...job, model: await layoutOf(job.layout) })),
);
const folder = scratchFolder();

/** Both runners print, for each job, what was parsed and built or else the error. Wide integers become strings. */
const PYTHON_RUNNER = `
import enum, importlib, json, math, sys
def plain(value):
    if isinstance(value, dict): return {name: plain(item) for name, item in value.items()}
    if isinstance(value, list): return [plain(item) for item in value]
    if isinstance(value, bytes): return value.hex()
    if isinstance(value, float) and not math.isfinite(value): return json.dumps(value)
    return str(int(value)) if isinstance(value, int) and abs(value) >= 10**15 else value
def run(index, job):
    try:
        module = importlib.import_module(f"job{index}")
        value = job.get("value") or module.parse(bytes.fromhex(job["hex"]))
        return {"value": plain(value), "hex": module.build(value).hex()}
    except Exception as error:
        return {"error": f"{type(error).__name__}: {error}"}
print(json.dumps([run(index, job) for index, job in enumerate(json.load(sys.stdin))]))`;

const NODE_RUNNER = `
const plain = (_, value) =>
  value instanceof Uint8Array ? Buffer.from(value).toString("hex")
  : typeof value === "bigint" || (typeof value === "number" && !Number.isFinite(value)) ? String(value) : value;
const results = JSON.parse(require("node:fs").readFileSync(0)).map((job, index) => {
  try {
    const { parse, build } = require("./job" + index + ".js");
    const value = job.value ?? parse(Buffer.from(job.hex, "hex"));
    return { value, hex: build(value) };
  } catch (error) {
    return { error: error.constructor.name + ": " + error.message };
  }
});
console.log(JSON.stringify(results, plain));`;

function writeModules(target, extension) {
  return jobs.map(({ model, name }, index) => {
    const { code, error } = exportLayout(model, target, name);
    const path = join(folder, `job${index}.${extension}`);
    expect(error, name).toBeUndefined();
    writeFileSync(path, code);
    return path;
  });
}

function run(command, file, runner) {
  writeFileSync(join(folder, file), runner);
  const input = JSON.stringify(jobs.map(({ bytes, value }) => ({ hex: bytes?.toString("hex"), value })));
  const results = JSON.parse(output(command, [join(folder, file)], input));
  return new Map(jobs.map(({ name }, index) => [name, results[index]]));
}

let typeErrors;
const RUNNERS = {
  Python() {
    writeModules("python", "py");
    return run("python3", "runner.py", PYTHON_RUNNER);
  },
  TypeScript() {
    const options = {
      strict: true,
      noUncheckedIndexedAccess: true,
      target: ts.ScriptTarget.ES2022,
      module: ts.ModuleKind.CommonJS,
      lib: ["lib.es2023.d.ts"],
      types: ["node"],
      skipLibCheck: true,
    };
    const program = ts.createProgram(writeModules("typescript", "ts"), options);
    typeErrors = ts.getPreEmitDiagnostics(program).map(({ file, start, messageText }) => {
      const line = file?.text.split("\n")[file.getLineAndCharacterOfPosition(start).line];
      return `${ts.flattenDiagnosticMessageText(messageText, " ")} in ${line?.trim()}`;
    });
    program.emit();
    return run(process.execPath, "runner.cjs", NODE_RUNNER);
  },
};

/** What the decoder reads, with each enum label as its number. */
function decoded({ model, bytes }) {
  const unlabelled = (part, seen = new Set()) => {
    if (typeof part !== "object" || part === null || seen.has(part)) return;
    seen.add(part);
    if (part.members?.[0]?.label) part.members = [];
    Object.values(part).forEach((each) => unlabelled(each, seen));
  };
  const copy = structuredClone(model);
  unlabelled(copy);
  const json = [...jsonOf(new Tree(copy, memorySource(bytes)).root)].join("");
  return JSON.parse(
    json.replace(/"(?:\\.|[^"\\])*"|(?<![\d.])-?\d{16,}(?![\d.])/g, (token) =>
      token.startsWith('"') ? token : `"${token}"`,
    ),
  );
}

/** Exported code also gives hidden fields, and a float at the width of a double. */
function asDecoded(got, wanted) {
  if (typeof wanted === "number" && !Number.isInteger(wanted)) return Math.abs(got / wanted - 1) < 0.01 ? wanted : got;
  if (typeof wanted === "number") return Number(got);
  if (typeof wanted === "string" && typeof got === "number") return String(got);
  if (Array.isArray(got)) return got.map((item, index) => asDecoded(item, wanted?.[index]));
  if (typeof wanted !== "object" || !wanted || !got) return got;
  return Object.fromEntries(Object.keys(wanted).map((name) => [name, asDecoded(got[name], wanted[name])]));
}

describe.each(Object.keys(RUNNERS))("exported %s", (language) => {
  let results;
  beforeAll(() => void (results = RUNNERS[language]()), 120_000);

  test.each(jobs.slice(0, reads.length))("reads $name as the decoder does, and writes the same bytes", (job) => {
    const { value, hex, error } = results.get(job.name);
    expect(error).toBeUndefined();
    const wanted = decoded(job);
    expect(asDecoded(value, wanted)).toEqual(wanted);
    expect(hex).toBe(job.bytes.toString("hex"));
  });

  test.each([...BUILDS, ...refusals])("deals with $name", ({ name, wanted }) => {
    const { hex, error } = results.get(name);
    if (typeof wanted === "string") expect(error ?? hex).toBe(wanted);
    else expect(error).toMatch(new RegExp(`^LayoutError: .*${wanted.source}`));
  });

  if (language === "TypeScript") test("passes a strict type check", () => expect(typeErrors).toEqual([]));
});
