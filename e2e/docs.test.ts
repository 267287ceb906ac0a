/**
 * Runs the examples of the README, the docs and `--help`.
 *
 * A page's `sh` blocks run line by line in one scratch folder. That holds `src/formats`, `docs`, the example files of
 * `program.ts`, and each block that has a `title="NAME"` as the file NAME. A line must exit with 0, unless it ends in
 * `# exits with N`.
 */
import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { presetText } from "../src/formats/presets";
import { compileLayout } from "../src/layout/compile";
import { scratchFolder, works } from "./conformance/tools";
import { addExampleFiles, byteloupe, PROGRAM, ROOT, startServer } from "./program";

const FENCE = /^( *)```(\w*)(?: +title="([^"]+)")?.*\n([^]*?)^ *```/gm;
const SET_UP = /^(npm|npx|git|cd|node scripts|python3 scripts|(\.\/)?\.ci)\b|^\w+=\S+ np[mx] /;
const SERVES = /^byteloupe((?: --port \d+| --no-open)*)\s*(#.*)?$/;

const pages = ["README.md", ...readdirSync(join(ROOT, "docs")).map((name) => `docs/${name}`)].filter(
  (page) => page.endsWith(".md") && existsSync(join(ROOT, page)),
);
const scratch = scratchFolder();
writeFileSync(join(scratch, "byteloupe"), `#!/bin/sh\nexec "${process.execPath}" "${PROGRAM}" "$@"\n`, { mode: 0o755 });

const blocksOf = (markdown) =>
  Array.from(markdown.matchAll(FENCE), ([, indent, language, title, text]) => ({
    language,
    title,
    text: text.replace(new RegExp(`^${indent}`, "gm"), ""),
  }));

async function runLine(line, cwd) {
  const serves = SERVES.exec(line);
  if (serves) return (await startServer([process.execPath, PROGRAM, ...(serves[1].match(/\S+/g) ?? [])])).server.kill();
  const env = { ...process.env, PATH: scratch + delimiter + process.env.PATH };
  const { status, stderr } = spawnSync("bash", ["-o", "pipefail", "-c", line], {
    cwd,
    env,
    stdio: ["ignore", "ignore", "pipe"],
  });
  const missing = /(\S+): command not found/.exec(stderr)?.[1];
  if (missing && !process.env.NO_SKIPS) return console.warn(`Not run, since ${missing} is not installed: ${line}`);
  expect(status, `${line}\n${stderr}`).toBe(Number(/# exits with (\d)\b/.exec(line)?.[1] ?? 0));
  expect(stderr.toString(), line).not.toContain("no such field");
}

async function runExamples(name, script, files, skip) {
  skip(!works("bash", "-c", ":"), "bash is not installed");
  const folder = join(scratch, name.replaceAll("/", "-"));
  mkdirSync(folder);
  addExampleFiles(folder);
  for (const path of ["src/formats", "docs"]) cpSync(join(ROOT, path), join(folder, path), { recursive: true });
  for (const { title, text } of files) writeFileSync(join(folder, title), text);
  const lines = script
    .replaceAll("\\\n", "")
    .split("\n")
    .map((line) => line.trim());
  for (const line of lines.filter((each) => each && !SET_UP.test(each))) await runLine(line, folder);
}

/** As GitHub makes them from the headings. */
function anchorsOf(path) {
  const headings = readFileSync(path, "utf8")
    .replace(FENCE, "")
    .matchAll(/^#+ (.*)/gm);
  return Array.from(headings, ([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\p{L}\p{N}_ -]/gu, "")
      .replaceAll(" ", "-"),
  );
}

describe.each(pages)("%s", (page) => {
  const path = join(ROOT, page);
  const markdown = readFileSync(path, "utf8");
  const blocks = blocksOf(markdown);
  const files = blocks.filter(({ title }) => title);
  const layouts = blocks.filter(({ language }) => language === "loupe");
  const scripts = blocks.filter(({ language }) => /^(sh|bash|shell)$/.test(language)).map(({ text }) => text);

  if (layouts.length > 0) {
    test("has layouts that compile", async () => {
      const imports = Object.fromEntries(
        files.flatMap(({ title, text }) => [title, title.replace(/\.loupe$/, "")].map((name) => [name, text])),
      );
      for (const { text } of layouts) {
        expect((await compileLayout({ language: "loupe", text, imports }, presetText)).diagnostics, text).toEqual([]);
      }
    });
  }

  if (scripts.some((script) => /\bbyteloupe\b/.test(script))) {
    test("has commands that run", ({ skip }) => runExamples(page, scripts.join("\n"), files, skip));
  }

  test("has no broken link", () => {
    const prose = markdown.replace(FENCE, "").replace(/`[^`\n]*`/g, "");
    const links = Array.from(prose.matchAll(/(?:\]\(|\b(?:src|srcset|href)=")([^)"\s]+)/g), ([, link]) => link);
    const isBroken = (link) => {
      const [file, anchor] = decodeURI(link).split("#");
      const target = file ? join(dirname(path), file) : path;
      return !existsSync(target) || (anchor !== undefined && !anchorsOf(target).includes(anchor));
    };
    expect(links.filter((link) => !/^[a-z]+:/.test(link) && isBroken(link))).toEqual([]);
  });
});

const commands = readdirSync(join(ROOT, "src/cli/commands")).map((name) => name.replace(/\.ts$/, ""));

test.for(commands)("the help for %s has examples that run", async (command, { skip }) => {
  const { stdout } = byteloupe(command === "serve" ? ["--help"] : [command, "--help"]);
  const [, examples] = stdout.split(/^Examples?:$/m);
  expect(examples).toContain("byteloupe");
  await runExamples(command, examples, [], skip);
});

test("the command line's page has every option", () => {
  const page = readFileSync(join(ROOT, "docs/command-line.md"), "utf8");
  const helps = commands.map((command) => byteloupe(command === "serve" ? ["--help"] : [command, "--help"]).stdout);
  expect(
    helps
      .join("")
      .match(/--[a-z-]+/g)
      .filter((option) => !page.includes(option)),
  ).toEqual([]);
});
