/** The outside programs that write files for the presets, and judge what the presets read and write. */
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { test } from "vitest";

const everyOnPath = (program) =>
  process.env.PATH.split(delimiter)
    .map((folder) => join(folder, program))
    .filter((path) => existsSync(path));

const pythons = new Map();

/** The first Python on the path that has the module, past any slow launcher. */
export function pythonWith(module) {
  for (const python of pythons.has(module) ? [] : everyOnPath("python3")) {
    const { status, stdout } = spawnSync(python, ["-c", `import sys, ${module}; print(sys.executable)`]);
    pythons.set(module, status === 0 ? stdout.toString().trim() : undefined);
    if (status === 0) break;
  }
  return pythons.get(module);
}

const MODULES = ["PIL", "numpy"];

/** Like `test`, but skipped, with the reason, where one of the programs or Python modules is missing. */
export function testWith(tools, name, body) {
  test(name, async ({ skip }) => {
    const missing = tools.find((tool) => !(MODULES.includes(tool) ? pythonWith(tool) : everyOnPath(tool)[0]));
    skip(missing !== undefined, `${missing} is not installed`);
    await body({ skip });
  });
}

function inFolder(files, job) {
  const folder = mkdtempSync(join(tmpdir(), "byteloupe-"));
  try {
    for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
    return job({ cwd: folder, maxBuffer: 2 ** 28, stdio: "pipe" });
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** What a shell script prints, run in a scratch folder that holds the files. Throws if it fails. */
export const printedBy = (script, files = {}) =>
  inFolder(files, (options) => execFileSync("sh", ["-ec", script], options).toString());

/** The file `out` that a shell script writes. */
export const writtenBy = (script, files = {}) =>
  inFolder(files, (options) => {
    execFileSync("sh", ["-ec", script], options);
    return readFileSync(join(options.cwd, "out"));
  });

function runPython(script, input) {
  const module = MODULES.find((each) => script.includes(each));
  const indent = /^\n( *)/.exec(script)?.[1] ?? "";
  const body = script.replaceAll(`\n${indent}`, "\n");
  const program = `import io, json, sys\ndata = sys.stdin.buffer.read()\nfile = io.BytesIO(data)\n${body}`;
  return execFileSync(pythonWith(module ?? "io"), [...(module ? [] : ["-S"]), "-c", program], {
    input,
    maxBuffer: 2 ** 28,
  });
}

/** What a Python script writes to `file`. */
export const pythonWrites = (script) => runPython(`${script}\nsys.stdout.buffer.write(file.getvalue())`, "");

/** The `result` of a Python script that is given the bytes as `data`, and as `file`. */
export const pythonReads = (bytes, script) =>
  JSON.parse(runPython(`${script}\nprint(json.dumps(result))`, bytes).toString());

/** The first group of each match, or all its groups where there are several. */
export const groups = (text, pattern) =>
  [...text.matchAll(pattern)].map((match) => (match.length === 2 ? match[1] : match.slice(1)));

export const hexOf = (text) => Buffer.from(text).toString("hex");
