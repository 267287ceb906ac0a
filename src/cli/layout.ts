/** Finds, reads and compiles the layout that the options name. */
import { existsSync } from "node:fs";
import { dirname, extname, join, posix } from "node:path";
import type { ByteSource } from "../bytes/source";
import { detectPreset } from "../inspect/detect";
import { PRESETS, presetText } from "../formats/presets";
import { compileLayout } from "../layout/compile";
import { isPython, type PythonDialect, recogniseLayout } from "../layout/import/recognise";
import type { Layout } from "../layout/model";
import { definesForFile, type Diagnostic, type Language, type LayoutSource } from "../layout/source";
import { closest } from "../layout/suggest";
import { decodeSavedText } from "../text/saved";
import { visibleText } from "../text/visible";
import { Failure } from "./failure";
import { readWhole } from "./files";
import type { LayoutOptions } from "./layout-options";

export interface NamedLayout {
  /** A preset's id, or the layout as it was named on the command line. */
  readonly name: string;
  readonly layout: Layout;
  readonly source: LayoutSource;
  /** A diagnostic as `file:line:column: message`. */
  locate(diagnostic: Diagnostic): string;
}

const MAX_FILE_BYTES = 16 * 2 ** 20;
const LANGUAGES: Readonly<Record<string, Language>> = {
  ".h": "c",
  ".hpp": "c",
  ".hh": "c",
  ".hxx": "c",
  ".h++": "c",
  ".c": "c",
  ".cpp": "c",
  ".cc": "c",
  ".cxx": "c",
  ".ino": "c",
  ".ksy": "ksy",
  ".yaml": "ksy",
  ".yml": "ksy",
};
const IMPORT_EXTENSIONS = { loupe: ".loupe", c: "", ksy: ".ksy" };

const readText = (path: string) => decodeSavedText(readWhole(path, MAX_FILE_BYTES));

function located({ span, severity, message }: Diagnostic, name: string, text: string): string {
  const lines = text.slice(0, span.from).split("\n");
  const column = [...(lines.at(-1) ?? "")].length + 1;
  return visibleText(`${name}:${lines.length}:${column}: ${severity === "warning" ? "warning: " : ""}${message}`);
}

/** Compiles again for as long as imports that are missing turn up in the folders. */
async function compile(name: string, first: LayoutSource, folders: readonly string[]): Promise<NamedLayout> {
  const paths = new Map<string, string>();
  for (let source = first; ;) {
    const {
      layout,
      diagnostics,
      missingImports,
      optionalImports = missingImports,
    } = await compileLayout(source, presetText);
    const found: [string, string][] = [];
    for (const wanted of optionalImports.filter((each) => !paths.has(each))) {
      const file = posix.extname(wanted) ? wanted : wanted + IMPORT_EXTENSIONS[source.language];
      const path = folders.map((folder) => join(folder, file)).find((candidate) => existsSync(candidate));
      if (path === undefined) continue;
      paths.set(wanted, path);
      found.push([wanted, await readText(path)]);
    }
    if (found.length > 0) {
      source = { ...source, imports: { ...source.imports, ...Object.fromEntries(found) } };
      continue;
    }
    const { imports, text } = source;
    const locate = (each: Diagnostic) => {
      const { file } = each.span;
      return file === undefined
        ? located(each, name, text)
        : located(each, paths.get(file) ?? file, imports?.[file] ?? "");
    };
    const lines = diagnostics.map(locate);
    if (!layout) throw new Failure(lines.join("\n"));
    for (const line of lines) console.error(line);
    return { name, layout, source, locate };
  }
}

async function converted(name: string, given: string, dialect: PythonDialect) {
  const conversion = (await import("../layout/import/python/convert")).pythonToLoupe(given, dialect);
  if ("error" in conversion) throw new Failure(located(conversion.error, name, given));
  for (const warning of conversion.warnings) console.error(located(warning, name, given));
  return { name, language: "loupe", text: conversion.text } as const;
}

/** For a file with problems: one line on the ABI that would explain its size, if there is one. */
export async function abiHints({ source }: NamedLayout, fileBytes: number): Promise<string[]> {
  if (source.language !== "c") return [];
  const found = (await import("../layout/import/c/suggest")).suggestAbi(source, fileBytes);
  if (!found) return [];
  const { abi, recordBytes, currentBytes } = found;
  return [
    `${fileBytes} bytes is no multiple of the record's ${currentBytes}. With --abi ${abi} it has ${recordBytes}, which fits.`,
  ];
}

async function textOf(options: LayoutOptions): Promise<{ name: string; language: Language; text: string } | undefined> {
  const { layout: name, struct, dtype } = options;
  if (struct !== undefined) return converted("--struct", struct, "struct");
  if (dtype !== undefined) return converted("--dtype", dtype, "dtype");
  if (name === undefined) return undefined;
  const preset = await presetText(name.toLowerCase());
  if (preset !== undefined) return { name: name.toLowerCase(), language: "loupe", text: preset };
  if (name !== "-" && !existsSync(name) && !/[./\\]/.test(name)) {
    const ids = PRESETS.map(({ id }) => id);
    const guess = closest(name, ids);
    throw new Failure(
      `${name}: no such preset or file. ${guess ? `Did you mean ${guess}?` : `Presets: ${ids.join(", ")}.`}`,
    );
  }
  if (extname(name).toLowerCase() === ".py") {
    const text = await readText(name);
    const language = recogniseLayout(text);
    return converted(name, text, isPython(language) ? language : "struct");
  }
  return { name, language: LANGUAGES[extname(name).toLowerCase()] ?? "loupe", text: await readText(name) };
}

/** With no layout among the options, detects a preset for `file`. */
export async function loadLayout(options: LayoutOptions, file?: ByteSource): Promise<NamedLayout> {
  const given =
    (await textOf(options)) ?? (file && (await textOf({ layout: await detectPreset(PRESETS, presetText, file) })));
  if (!given) {
    throw new Failure(
      `${file ? "No preset matches this file. " : ""}Give a layout with --layout, --struct or --dtype.`,
    );
  }
  const { name, language, text } = given;
  const { endian, bitOrder, abi, type, shortEnums, define = [], importPath = [] } = options;
  const defines = [...(definesForFile(name) ?? []), ...define];
  const source = { language, text, endian, bitOrder, abi, type, shortEnums, ...(defines.length > 0 && { defines }) };
  const named = await compile(name, source, [dirname(name), ...importPath]);
  if (named.layout.root.members.length === 0) console.error(visibleText(`${name}: warning: the layout has no fields`));
  return named;
}
