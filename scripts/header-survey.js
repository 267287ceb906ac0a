/**
 * Lays out the structs of real headers, and compares each with clang.
 * Usage: node scripts/header-survey.js [SUITE...] [--every N] [--verbose]
 * Needs Debian's clang, avr-libc, libnewlib-dev, linux-libc-dev and mingw-w64-common. Fails if a struct is wrong with no warning.
 */
import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, relative } from "node:path";
import { parseArgs } from "node:util";
import { runnerImport } from "vite";
import { clangLayouts, modelLayout } from "./record-layouts.js";

const { openHeader } = (await runnerImport("./src/layout/import/c/compile.ts")).module;
const { isStandardHeader } = (await runnerImport("./src/layout/import/c/prelude.ts")).module;
const sizes = (await runnerImport("./src/layout/constant.ts")).module;

/** `before` is what clang needs ahead of a header, and we are not given. */
const SUITES = {
  "avr-libc": {
    abi: "avr",
    flags: ["--target=avr", "-mmcu=atmega328p", "-nostdlibinc"],
    defines: ["_AVR_IO_H_"],
    roots: ["/usr/lib/avr/include"],
    before: "#include <stdint.h>\n",
  },
  newlib: {
    abi: "arm",
    flags: ["--target=armv7m-none-eabi", "-nostdlibinc"],
    roots: ["/usr/include/newlib"],
    before: "#include <sys/types.h>\n",
  },
  linux: {
    abi: "x86_64",
    flags: ["--target=x86_64-linux-gnu"],
    roots: ["/usr/include", "/usr/include/x86_64-linux-gnu"],
    folder: "linux",
    before: "",
  },
  "mingw-w64": {
    abi: "win64",
    flags: ["--target=x86_64-w64-mingw32", "-fms-extensions", "-nostdlibinc"],
    roots: ["/usr/share/mingw-w64/include"],
    before: "#include <windows.h>\n",
    isAloneOnly: true,
  },
};

/** Linux puts a member of no size before a flexible array, which our built-in macro leaves out. */
const MARKER = /(^|\.)__empty_\w+$/;

const options = { every: { type: "string", default: "1" }, verbose: { type: "boolean" } };
const { values, positionals } = parseArgs({ options, allowPositionals: true });
const scratch = mkdtempSync(join(tmpdir(), "byteloupe-survey-"));
const read = (path) => readFileSync(path, "latin1");

/** Found by pattern, so that the list owes nothing to our parser. Clang drops what is no struct. */
function structNames(text) {
  const tags = Array.from(text.matchAll(/\b(struct|union)\s+(\w+)\s*\{/g), ([, keyword, tag]) => `${keyword} ${tag}`);
  const typedefs = Array.from(
    text.matchAll(/typedef\s+(?:struct|union)\s*\{[^]*?\n\s{0,2}\}\s*(\w+)\s*[,;]/g),
    ([, name]) => name,
  );
  return [...new Set([...tags, ...typedefs])];
}

/** The files that clang read, as `--import-path` would supply them. */
function includesOf(dependencies, roots) {
  return Object.fromEntries(
    dependencies.split(/[\s\\]+/).flatMap((path) => {
      const root = roots.findLast((each) => path.startsWith(`${each}/`));
      const name = root && relative(root, path);
      return name && !isStandardHeader(name) ? [[name, read(path)]] : [];
    }),
  );
}

/** A built-in type such as `LARGE_INTEGER` is compared by its place, and by those of what follows it. */
function isInsideLeaf(path, got, wanted) {
  const parts = path.split(".");
  const parent = parts
    .map((_, count) => parts.slice(0, count).join("."))
    .findLast((each) => each in got && each in wanted);
  const hasChildren = (layout) => Object.keys(layout).some((other) => other.startsWith(`${parent}.`));
  return parent !== undefined && !hasChildren(got);
}

function verdict({ layout, diagnostics }, wanted) {
  if (!layout) return { kind: "refused", detail: diagnostics[0].message };
  const got = modelLayout(layout, sizes);
  // A record that ends in a flexible array has no size of its own.
  got.$size ??= wanted.$size;
  const differing = [...new Set([...Object.keys(wanted), ...Object.keys(got)])].find(
    (path) => got[path] !== wanted[path] && !isInsideLeaf(path, got, wanted) && !MARKER.test(path),
  );
  const detail = differing ? `${differing}: ${got[differing]}, clang ${wanted[differing]}` : diagnostics[0]?.message;
  if (differing) return { kind: diagnostics.length > 0 ? "warned" : "wrong", detail };
  return { kind: diagnostics.length > 0 ? "doubted" : "agreed", detail };
}

function survey({ abi, flags, defines = [], roots, folder = "", before, isAloneOnly }) {
  const tally = () => ({ agreed: 0, doubted: 0, refused: 0, warned: 0, wrong: 0 });
  const counts = isAloneOnly ? { alone: tally() } : { alone: tally(), "with includes": tally() };
  const common = [...flags, ...defines.map((name) => `-D${name}`), ...roots.flatMap((root) => ["-isystem", root])];
  const precompiled = join(scratch, "before.pch");
  if (isAloneOnly) spawnSync("clang", [...common, "-w", "-xc-header", "-", "-o", precompiled], { input: before });
  const more = isAloneOnly ? ["-include-pch", precompiled] : [];
  const paths = readdirSync(join(roots[0], folder), { recursive: true })
    .filter((name) => name.endsWith(".h") && !name.includes("c++"))
    .sort()
    .filter((_, index) => index % Number(values.every) === 0)
    .map((name) => join(roots[0], folder, name));
  let headerCount = 0;
  for (const path of paths) {
    const text = read(path);
    const names = structNames(text);
    const source = `${isAloneOnly ? "" : before}#include "${path}"\n`;
    const layouts = names.length > 0 && clangLayouts(source, names, [...common, ...more, "-xc"]);
    if (!layouts?.size) continue;
    headerCount++;
    for (const [mode, count] of Object.entries(counts)) {
      const listed =
        mode === "alone" ? "" : spawnSync("clang", [...common, "-M", "-xc", "-"], { input: source }).stdout;
      const header = openHeader({ language: "c", text, abi, defines, imports: includesOf(String(listed), roots) });
      for (const [name, wanted] of layouts) {
        const { kind, detail } = verdict(header.compile?.(name) ?? header, wanted);
        count[kind]++;
        if (kind === "wrong" || (values.verbose && kind !== "agreed"))
          console.error(`${kind}\t${mode}\t${path}\t${name}\t${detail}`);
      }
    }
  }
  return { counts, headerCount };
}

console.log(
  "| Headers | Read | Structs | Agree | Agree, with a warning | Refused | Differ, with a warning | Wrong, no warning |",
);
console.log("| --- | --- | ---: | ---: | ---: | ---: | ---: | ---: |");
for (const name of positionals.length > 0 ? positionals : Object.keys(SUITES)) {
  const { counts, headerCount } = survey(SUITES[name]);
  for (const [mode, count] of Object.entries(counts)) {
    const figures = Object.values(count);
    const cells = [figures.reduce((sum, figure) => sum + figure), ...figures].map((figure) =>
      figure.toLocaleString("en"),
    );
    console.log(`| ${name}, ${headerCount} files | ${mode} | ${cells.join(" | ")} |`);
    if (count.wrong > 0) process.exitCode = 1;
  }
}
rmSync(scratch, { recursive: true });
