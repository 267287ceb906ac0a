/** Installs the package as users do, from a copy of the sources and into scratch folders. */
import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { expectPageWorks, expectProgramWorks } from "./consumer";
import { App, expect, test } from "./page";
import { addExampleFiles, ROOT, startServer } from "./program";

test.describe.configure({ timeout: 15 * 60_000 });

let folder, sources;

/** Without the settings that `npm test` hands down, which name this checkout. */
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(package|lifecycle|config_local)/.test(name)),
);
const run = (cwd, command, ...args) => execFileSync(command, args, { cwd, env, encoding: "utf8", stdio: "pipe" });

test.beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), "byteloupe-"));
  sources = join(folder, "sources");
  const files = run(ROOT, "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard").split("\0");
  for (const file of files.filter((each) => each && existsSync(join(ROOT, each))))
    cpSync(join(ROOT, file), join(sources, file));
  addExampleFiles(folder);
});

test.afterEach(() => rmSync(folder, { recursive: true }));

function expectOnlyWhatIsNeeded(installed) {
  expect(readdirSync(installed).filter((name) => name !== "README.md")).toEqual(["LICENSE", "dist", "package.json"]);
  const isSource = (path) => /\.(map|tsx?|md|py)$/.test(path) && !path.endsWith("index.d.ts");
  expect(readdirSync(join(installed, "dist"), { recursive: true }).filter(isSource)).toEqual([]);
  const notices = (part) => readFileSync(join(installed, "dist", part, "licences.txt"), "utf8");
  for (const name of [
    "react",
    "re2js",
    "@fontsource-variable/inter",
    "@fontsource-variable/jetbrains-mono",
    "workbox-core",
  ])
    expect(notices("page")).toContain(`\n${name} `);
  expect(notices("page")).toContain("SIL OPEN FONT LICENSE");
  expect(notices("cli")).toContain("\ncommander ");
  expect(notices("library/browser")).toContain("\ncomlink ");
  expect(["page", "cli", "library/node", "library/browser"].map(notices).join("")).not.toMatch(/^\S+ \S+ \(.*GPL/m);
}

async function expectWorking(program, page) {
  const size = readFileSync(join(folder, "picture.bmp")).length;
  expect(run(folder, program, "decode", "picture.bmp", "--path", "header.file_size", "--format", "json")).toBe(
    `${size}\n`,
  );
  const { server, address } = await startServer([program]);
  try {
    const app = new App(page);
    await page.goto(address.href);
    await app.openPath(join(folder, "picture.bmp"));
    await expect(app.value("header.file_size")).toHaveText(String(size));
    expect(app.errors).toEqual([]);
  } finally {
    server.kill();
  }
}

function packed() {
  return join(sources, run(sources, "npm", "pack").trim().split("\n").at(-1));
}

function committed() {
  run(sources, "git", "init");
  run(sources, "git", "add", ".");
  run(sources, "git", "-c", "user.name=Test", "-c", "user.email=test@example.invalid", "commit", "-m", "Sources");
  return `git+${pathToFileURL(sources)}`;
}

for (const [origin, prepare, isGlobal] of [
  ["a tarball", packed, true],
  ["a git URL", committed, true],
  ["a git URL", committed, false],
]) {
  test(`installed from ${origin} ${isGlobal ? "globally" : "into a project"}, it works`, async ({ page }) => {
    const prefix = join(folder, "installed");
    mkdirSync(prefix);
    run(prefix, "npm", "install", `--global=${isGlobal}`, "--prefix", prefix, "--no-audit", prepare());
    rmSync(sources, { recursive: true });
    const modules = join(prefix, isGlobal ? "lib" : "", "node_modules");
    expect(readdirSync(modules).filter((name) => !name.startsWith("."))).toEqual(["byteloupe"]);
    expectOnlyWhatIsNeeded(join(modules, "byteloupe"));
    await expectWorking(isGlobal ? join(prefix, "bin/byteloupe") : join(modules, ".bin/byteloupe"), page);
    if (isGlobal && prepare === committed) return;
    const project = dirname(modules);
    expectProgramWorks(project);
    await expectPageWorks(project, page);
  });
}
