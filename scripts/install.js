/** Installs the dependencies if they are missing or out of date; with `--browser`, also a browser if none is found. */
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { findBrowser } from "./browser.js";

const ROOT = new URL("..", import.meta.url);

function lockedPackages(path) {
  const url = new URL(path, ROOT);
  return existsSync(url) ? JSON.parse(readFileSync(url, "utf8")).packages : {};
}

function isInstalled() {
  const installed = lockedPackages("node_modules/.package-lock.json");
  return Object.entries(lockedPackages("package-lock.json")).every(
    ([path, { version, optional }]) => path === "" || optional || installed[path]?.version === version,
  );
}

function run(command, notice) {
  console.log(notice);
  const { status } = spawnSync(command, { cwd: ROOT, shell: true, stdio: "inherit" });
  if (status !== 0) process.exit(status ?? 1);
}

// A global install from a git URL hands its --global down to this script.
const NPM_CI = "npm ci --global=false --location=project --include=dev --ignore-scripts --no-audit --no-fund";

if (!isInstalled()) run(`${NPM_CI} --loglevel=error`, "Installing the dependencies...");
if (process.argv.includes("--browser") && !findBrowser())
  run(
    "npx playwright install chromium",
    "No Chrome or Chromium was found (CHROME_PATH names one). Using Playwright's...",
  );
