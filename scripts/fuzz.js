// A long run of the fuzzers: `npm run fuzz -- [--runs N] [--seed N] [NAME...]`.
import { spawnSync } from "node:child_process";
import { parseArgs } from "node:util";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { runs: { type: "string", default: "2000" }, seed: { type: "string", default: String(Date.now() % 1e6) } },
});
console.log(`Fuzzing with --runs ${values.runs} --seed ${values.seed}`);
const names = (positionals.length ? positionals : [""]).map((name) => `e2e/fuzz/${name}`);
const { status } = spawnSync(process.execPath, ["node_modules/vitest/vitest.mjs", "run", "--testTimeout=0", ...names], {
  stdio: "inherit",
  env: { ...process.env, FUZZ_RUNS: values.runs, FUZZ_SEED: values.seed },
});
process.exitCode = status ?? 1;
