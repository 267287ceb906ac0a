/** Finds and reads the layout that the options name, and opens a file with it. */
import { existsSync } from "node:fs";
import { dirname, extname, join, posix } from "node:path";
import { diagnosticLine } from "../api/errors";
import { OpenFile } from "../api/file";
import {
  detect,
  type FindImport,
  type LayoutRequest,
  type LoadedLayout,
  loadLayout,
  presetHint,
  presetNamed,
} from "../api/layout";
import type { ByteSource } from "../bytes/source";
import { isPython, recogniseLayout } from "../layout/import/recognise";
import type { Language } from "../layout/source";
import { decodeSavedText } from "../text/saved";
import { visibleText } from "../text/visible";
import { Failure } from "./failure";
import { openSource, readWhole } from "./files";
import type { LayoutOptions } from "./layout-options";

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

function importsIn(folders: readonly string[]): FindImport {
  return async (name, { language }) => {
    const file = posix.extname(name) ? name : name + IMPORT_EXTENSIONS[language];
    const path = folders.map((folder) => join(folder, file)).find((candidate) => existsSync(candidate));
    return path === undefined ? undefined : { path, text: await readText(path) };
  };
}

async function textOf({ layout: name, struct, dtype }: LayoutOptions): Promise<LayoutRequest | undefined> {
  if (struct !== undefined) return { name: "--struct", language: "struct", text: struct };
  if (dtype !== undefined) return { name: "--dtype", language: "dtype", text: dtype };
  if (name === undefined) return undefined;
  const preset = await presetNamed(name);
  if (preset) return preset;
  if (name !== "-" && !existsSync(name) && !/[./\\]/.test(name))
    throw new Failure(`${name}: no such preset or file. ${presetHint(name)}`);
  const [text, extension] = [await readText(name), extname(name).toLowerCase()];
  if (extension !== ".py") return { name, language: LANGUAGES[extension] ?? "loupe", text };
  const language = recogniseLayout(text);
  return { name, language: isPython(language) ? language : "struct", text };
}

/** With no layout among the options, detects a preset for `file`. Prints the layout's warnings. */
export async function layoutFrom(options: LayoutOptions, file?: ByteSource): Promise<LoadedLayout> {
  const given = (await textOf(options)) ?? (file && (await textOf({ layout: await detect(file) })));
  if (!given) {
    throw new Failure(
      `${file ? "No preset matches this file. " : ""}Give a layout with --layout, --struct or --dtype.`,
    );
  }
  const { endian, bitOrder, abi, type, shortEnums, define: defines, importPath = [] } = options;
  const request = { ...given, endian, bitOrder, abi, type, shortEnums, defines };
  const named = await loadLayout(request, importsIn([dirname(given.name), ...importPath]));
  for (const warning of named.warnings) console.error(diagnosticLine(warning));
  if (named.layout.root.members.length === 0)
    console.error(visibleText(`${given.name}: warning: the layout has no fields`));
  return named;
}

export async function openFile(path: string, options: LayoutOptions): Promise<{ file: OpenFile; named: LoadedLayout }> {
  const source = openSource(path);
  const named = await layoutFrom(options, source);
  return { file: OpenFile.of(named.layout, source), named };
}

/** For a file with problems: one line on the ABI that would explain its size, if there is one. */
export async function abiHints({ source }: LoadedLayout, fileBytes: number): Promise<string[]> {
  if (source.language !== "c") return [];
  const found = (await import("../layout/import/c/compile")).suggestAbi(source, fileBytes);
  if (!found) return [];
  const { abi, recordBytes, currentBytes } = found;
  return [
    `${fileBytes} bytes is no multiple of the record's ${currentBytes}. With --abi ${abi} it has ${recordBytes}, which fits.`,
  ];
}
