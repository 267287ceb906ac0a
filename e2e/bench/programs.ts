/** Finds the programs that are measured as whole processes, and times them. */
import { execFile, execFileSync, spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readFileSync, renameSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { ROOT } from "../program";

/** The last commit before the engine was rebuilt. */
export const EARLIER_COMMIT = "5c8dd85";

const beside = (name: string) => fileURLToPath(new URL(name, import.meta.url));

export const isInstalled = (program: string) => spawnSync(program, ["--version"]).status === 0;

/** Python itself: the `python3` on the path may be a version manager's script, which is slow to start. */
export function pythonPath(): string {
  return execFileSync("python3", ["-c", "import sys; print(sys.executable)"], { encoding: "utf8" }).trim();
}

/** The earlier commit's command line, built once and kept. Undefined where the git history does not have it. */
export function earlierProgram(scratch: string): string | undefined {
  const kept = join(ROOT, "node_modules/.cache", `byteloupe-${EARLIER_COMMIT}`);
  const program = join(kept, "byteloupe.js");
  if (existsSync(program)) return program;
  const [archive, source] = [join(scratch, "earlier.tar"), join(scratch, "earlier")];
  if (spawnSync("git", ["archive", "--output", archive, EARLIER_COMMIT], { cwd: ROOT }).status !== 0) return undefined;
  mkdirSync(source);
  execFileSync("tar", ["-xf", archive, "-C", source]);
  symlinkSync(join(ROOT, "node_modules"), join(source, "node_modules"), "junction");
  execFileSync("npm", ["run", "build:cli"], { cwd: source, stdio: "pipe" });
  const partial = `${kept}-${process.pid}`;
  cpSync(join(source, "dist/cli"), partial, { recursive: true });
  writeFileSync(join(partial, "package.json"), '{ "type": "module" }');
  renameSync(partial, kept);
  return program;
}

/** A measurement of one command. It fails unless the command succeeds, and `verify` accepts what it printed. */
export function timed(scratch: string, command: string[], verify: (output: Buffer) => void) {
  const [python, output] = [pythonPath(), join(scratch, "output")];
  return async () => {
    const { stdout } = await promisify(execFile)(python, [beside("timed.py"), output, ...command]);
    verify(readFileSync(output));
    return JSON.parse(stdout);
  };
}
