/**
 * Runs exported Python and TypeScript.
 *
 * A job is `{ model, name, trials }`. A trial parses `bytes`, or takes `value`, makes its `changes` and builds, with
 * the bytes as the original if it `patches`. A change is `[verb, steps, value]`. With `isCopied`, the value first
 * loses all that it keeps out of sight. The result is `{ value, hex }` or `{ error }`; wide integers become strings.
 */
import { mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import { transformWithOxc } from "vite";
import { expect } from "vitest";
import { exportLayout } from "../../src/codegen/export";
import { output } from "./tools";

const PYTHON_RUNNER = `
import copy, importlib, json, math, sys
def plain(value):
    if isinstance(value, dict): return {name: plain(item) for name, item in value.items()}
    if isinstance(value, list): return [plain(item) for item in value]
    if isinstance(value, bytes): return value.hex()
    if isinstance(value, float) and not math.isfinite(value): return json.dumps(value)
    return str(int(value)) if isinstance(value, int) and abs(value) >= 10**15 else value
def copied(value):
    if isinstance(value, dict): return {name: copied(item) for name, item in value.items()}
    return [copied(item) for item in value] if isinstance(value, list) else value
def change(owner, verb, steps, value=None):
    for step in steps[:-1]: owner = owner[step]
    key = steps[-1]
    if verb == "remove": del owner[key]
    elif verb == "duplicate": owner.insert(key, copy.deepcopy(owner[key]))
    elif verb == "insert": owner.insert(key, value)
    elif verb == "reverse": owner[key].reverse()
    else: owner[key] = bytes.fromhex(value) if isinstance(owner[key], bytes) else value
def run(module, trial):
    data = bytes.fromhex(trial.get("hex", ""))
    stage = "parse"
    try:
        value = trial.get("value") or module.parse(data)
        stage = "build"
        if trial.get("isCopied"): value = copied(value)
        for each in trial.get("changes", []): change(value, *each)
        if trial.get("patches"): return {"hex": module.build(value, data).hex()}
        return {"value": plain(value), "hex": module.build(value).hex()}
    except Exception as error:
        return {"error": f"{type(error).__name__}: {error}", "stage": stage}
jobs = enumerate(json.load(sys.stdin))
print(json.dumps([[run(importlib.import_module(f"job{at}"), trial) for trial in trials] for at, trials in jobs]))`;

const NODE_RUNNER = `
const plain = (_, value) =>
  value instanceof Uint8Array ? Buffer.from(value).toString("hex")
  : typeof value === "bigint" || (typeof value === "number" && !Number.isFinite(value)) ? String(value) : value;
const copy = (value) =>
  Array.isArray(value) ? value.map(copy) : value?.constructor !== Object ? value
  : { ...value, ...Object.fromEntries(Object.entries(value).map(([name, item]) => [name, copy(item)])) };
function change(root, verb, steps, value) {
  const [owner, key] = [steps.slice(0, -1).reduce((each, step) => each[step], root), steps.at(-1)];
  if (verb === "remove") Array.isArray(owner) ? owner.splice(key, 1) : delete owner[key];
  else if (verb === "duplicate") owner.splice(key, 0, copy(owner[key]));
  else if (verb === "insert") owner.splice(key, 0, value);
  else if (verb === "reverse") owner[key].reverse();
  else if (owner[key] instanceof Uint8Array) owner[key] = Buffer.from(value, "hex");
  else owner[key] = typeof owner[key] === "bigint" ? BigInt(value) : value;
}
function run({ parse, build }, trial) {
  const data = Buffer.from(trial.hex ?? "", "hex");
  let stage = "parse";
  try {
    let value = trial.value ?? parse(data);
    stage = "build";
    if (trial.isCopied) value = structuredClone(value);
    for (const each of trial.changes ?? []) change(value, ...each);
    return trial.patches ? { hex: build(value, data) } : { value, hex: build(value) };
  } catch (error) {
    return { error: error.constructor.name + ": " + error.message, stage };
  }
}
const jobs = JSON.parse((await import("node:fs")).readFileSync(0));
const modules = await Promise.all(jobs.map((_, at) => import("./job" + at + ".mjs")));
console.log(JSON.stringify(jobs.map((trials, at) => trials.map((trial) => run(modules[at], trial))), plain));`;

export const stepsOf = (path) => path.match(/\w+/g).map((step) => (/^\d/.test(step) ? Number(step) : step));

function writeModules(folder, jobs, target, extension) {
  return jobs.map(({ model, name }, index) => {
    const { code, error } = exportLayout(model, target, name);
    const path = join(folder, `job${index}.${extension}`);
    expect(error, name).toBeUndefined();
    writeFileSync(path, code);
    return path;
  });
}

function run(command, path, runner, jobs) {
  writeFileSync(path, runner);
  const hexed = ({ bytes, ...trial }) => ({ ...trial, hex: bytes && Buffer.from(bytes).toString("hex") });
  return JSON.parse(output(command, [path], JSON.stringify(jobs.map(({ trials }) => trials.map(hexed)))));
}

const OPTIONS = {
  strict: true,
  noUncheckedIndexedAccess: true,
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.CommonJS,
  lib: ["lib.es2023.d.ts"],
  types: ["node"],
  skipLibCheck: true,
  noEmit: true,
};

/** Each gives the results by job and trial. With `checksTypes`, TypeScript must pass a strict check too. */
export const RUNNERS = {
  Python(scratch, jobs) {
    const folder = mkdtempSync(join(scratch, "python-"));
    writeModules(folder, jobs, "python", "py");
    return run("python3", join(folder, "runner.py"), PYTHON_RUNNER, jobs);
  },
  async TypeScript(scratch, jobs, { checksTypes = false } = {}) {
    const folder = mkdtempSync(join(scratch, "typescript-"));
    const paths = writeModules(folder, jobs, "typescript", "ts");
    const program = checksTypes && ts.createProgram(paths, OPTIONS);
    const errors = (program ? ts.getPreEmitDiagnostics(program) : []).map(({ file, start, messageText }) => {
      const line = file?.text.split("\n")[file.getLineAndCharacterOfPosition(start).line];
      return `${ts.flattenDiagnosticMessageText(messageText, " ")} in ${line?.trim()}`;
    });
    expect([...new Set(errors)]).toEqual([]);
    for (const path of paths) {
      const { code } = await transformWithOxc(readFileSync(path, "utf8"), path);
      writeFileSync(path.replace(/ts$/, "mjs"), code);
    }
    return run(process.execPath, join(folder, "runner.mjs"), NODE_RUNNER, jobs);
  },
};
