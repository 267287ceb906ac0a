/** `npm start`: installs, builds and serves the page. What the build prints is shown only if it fails. */
import { spawnSync } from "node:child_process";
import "./install.js";

const ROOT = new URL("..", import.meta.url);

console.log("Building Byteloupe...");
const { status, stdout, stderr } = spawnSync("npm run build", { cwd: ROOT, shell: true, encoding: "utf8" });
if (status === 0) {
  await import(new URL("dist/cli/byteloupe.js", ROOT).href);
} else {
  console.error(stdout, stderr);
  process.exitCode = status ?? 1;
}
