/** From text, a preset's id or a file's first bytes to a layout. */
import type { ByteSource } from "../bytes/source";
import { presetSignatures, storedPreset } from "../formats/models";
import { PRESETS, presetText } from "../formats/presets";
import { detectPreset } from "../inspect/detect";
import { compileLayout } from "../layout/compile";
import { isPython, type PastedLanguage } from "../layout/import/recognise";
import type { Layout } from "../layout/model";
import { definesForFile, type Compilation, type Diagnostic, type LayoutSource } from "../layout/source";
import { closest } from "../layout/names";
import { loadEncoding } from "../text/encodings";
import { visibleText } from "../text/visible";
import { LayoutError } from "./errors";
import type { Diagnostic as Located } from "./library/types";

/** Layout text in any language, with the name that messages give it. */
export interface LayoutRequest extends Omit<LayoutSource, "language"> {
  readonly name: string;
  readonly language: PastedLanguage;
  /** Set where the text is that of the preset `name`. */
  readonly isPreset?: true;
}

export interface LoadedLayout {
  readonly name: string;
  readonly layout: Layout;
  /** As it was compiled: Python is converted, and the imports that were found are in it. */
  readonly source: LayoutSource;
  readonly warnings: readonly Located[];
  locate(diagnostic: Diagnostic): Located;
}

/** Looks for a file that a layout imports. */
export type FindImport = (name: string, source: LayoutSource) => Promise<{ path: string; text: string } | undefined>;

/** Compiles with the presets as imports. An error is a diagnostic in the result, as an editor wants it. */
export function compileSource(source: LayoutSource): Promise<Compilation> {
  return compileLayout(source, presetText);
}

/** A preset as the build compiled it, with the encodings that decoding will need. */
async function storedLayout(id: string): Promise<Layout | undefined> {
  const layout = (await storedPreset(id))?.layout;
  await Promise.all(layout?.encodings.map((encoding) => loadEncoding(encoding)) ?? []);
  return layout;
}

async function presetLayout(id: string): Promise<Layout | undefined> {
  return (
    (await storedLayout(id)) ?? (await compileSource({ language: "loupe", text: (await presetText(id)) ?? "" })).layout
  );
}

/** The id of the preset that matches the file. */
export function detect(file: ByteSource): Promise<string | undefined> {
  return detectPreset(presetSignatures(), presetLayout, file);
}

/** Undefined where no preset has this id, in any letter case. */
export async function presetNamed(id: string): Promise<LayoutRequest | undefined> {
  const name = id.toLowerCase();
  const text = (await storedPreset(name))?.text ?? (await presetText(name));
  return text === undefined ? undefined : { name, language: "loupe", text, isPreset: true };
}

/** What to try in place of an id that no preset has. */
export function presetHint(id: string): string {
  const ids = PRESETS.map((preset) => preset.id);
  const guess = closest(id, ids);
  return guess ? `Did you mean ${guess}?` : `Presets: ${ids.join(", ")}.`;
}

function located({ span, severity, message }: Diagnostic, file: string, text: string): Located {
  const lines = text.slice(0, span.from).split("\n");
  const column = [...(lines.at(-1) ?? "")].length + 1;
  return { file: visibleText(file), line: lines.length, column, severity, message: visibleText(message) };
}

async function sourceOf({ name, language, ...given }: LayoutRequest) {
  const defines = [...(definesForFile(name) ?? []), ...(given.defines ?? [])];
  const source = { ...given, defines: defines.length > 0 ? defines : undefined };
  if (!isPython(language)) return { source: { ...source, language }, warnings: [] };
  const conversion = (await import("../layout/import/python/convert")).pythonToLoupe(given.text, language);
  if ("error" in conversion) throw new LayoutError([located(conversion.error, name, given.text)]);
  return {
    source: { ...source, language: "loupe" as const, text: conversion.text },
    warnings: conversion.warnings.map((warning) => located(warning, name, given.text)),
  };
}

/** A toggle or another choice has a preset compiled anew. */
async function asBuilt(name: string, source: LayoutSource): Promise<Compilation | undefined> {
  const hasChoices = Object.entries(source).some(
    ([key, value]) => key !== "language" && key !== "text" && value !== undefined,
  );
  const layout = hasChoices ? undefined : await storedLayout(name);
  return layout && { layout, diagnostics: [], typeNames: [], missingImports: [] };
}

/** Compiles again for as long as missing imports turn up. Rejects with a `LayoutError`. */
export async function loadLayout(
  { isPreset, ...request }: LayoutRequest,
  findImport?: FindImport,
): Promise<LoadedLayout> {
  const { name } = request;
  const first = await sourceOf(request);
  const paths = new Map<string, string>();
  for (let source: LayoutSource = first.source; ;) {
    const compilation = (isPreset && (await asBuilt(name, source))) ?? (await compileSource(source));
    const { layout, diagnostics, missingImports, optionalImports = missingImports } = compilation;
    const found: [string, string][] = [];
    for (const wanted of optionalImports.filter((each) => !paths.has(each))) {
      const file = await findImport?.(wanted, source);
      if (!file) continue;
      paths.set(wanted, file.path);
      found.push([wanted, file.text]);
    }
    if (found.length > 0) {
      source = { ...source, imports: { ...source.imports, ...Object.fromEntries(found) } };
      continue;
    }
    const { imports, text } = source;
    const texts = new Map(Object.entries(imports ?? {}));
    const locate = (each: Diagnostic) => {
      const { file } = each.span;
      if (file === undefined) return located(each, name, text);
      return located(each, paths.get(file) ?? file, texts.get(file) ?? texts.get(`${file}.loupe`) ?? "");
    };
    const warnings = [...first.warnings, ...diagnostics.map(locate)];
    if (!layout) throw new LayoutError(warnings);
    return { name, layout, source, warnings, locate };
  }
}
