/** Installs and builds. What the build prints is shown only if it fails, which ends the process. */
import { spawnSync } from "node:child_process";
import "./install.js";

console.log("Building Byteloupe...");
const cwd = new URL("..", import.meta.url);
const { status, stdout, stderr } = spawnSync("npm run build", { cwd, shell: true, encoding: "utf8" });
if (status !== 0) {
  console.error(stdout, stderr);
  process.exit(status ?? 1);
}
