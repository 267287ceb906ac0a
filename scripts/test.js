/**
 * `npm test` runs the quick suites, and `npm run test:all` the slow ones too. With `--after-quick`, that runs only the
 * slow ones, on the build that `npm test` has left. A suite that fails does not stop the later ones.
 */
import { spawnSync } from "node:child_process";
import { parseArgs } from "node:util";

const INSTALL_BROWSER = "node scripts/install.js --browser";
const QUICK = ["vitest run --project quick", `${INSTALL_BROWSER} && playwright test --project quick`];
const SLOW = ["vitest run --project slow --project firefox", `${INSTALL_BROWSER} && playwright test --project slow`];

const { values } = parseArgs({ options: { all: { type: "boolean" }, "after-quick": { type: "boolean" } } });
if (!values["after-quick"]) await import("./build.js");

const failed = [];
for (const suite of [...(values["after-quick"] ? [] : QUICK), ...(values.all ? SLOW : [])]) {
  const { status, signal } = spawnSync(suite, { shell: true, stdio: "inherit" });
  if (signal === "SIGINT" || status === 130) process.exit(130);
  if (status !== 0) failed.push(suite);
}
for (const suite of failed) console.error(`Failed: ${suite}`);
process.exitCode = failed.length > 0 ? 1 : 0;
