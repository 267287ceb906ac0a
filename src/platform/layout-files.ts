/** Layouts as files: which files are layouts, how several belong together, and how saved layouts are exported. */
import { definesForFile, type Language, type LayoutSource } from "../layout/source";
import { readChoices } from "./choices";

export interface TextFile {
  readonly name: string;
  readonly text: string;
}

export interface NamedLayout {
  readonly name: string;
  readonly source: LayoutSource;
}

export const COLLECTION_EXTENSION = ".byteloupe.json";
const COLLECTION_FORMAT = "byteloupe-layouts";

const C_HEADERS = [".h", ".hpp", ".hh", ".hxx"];
const C_PROGRAMS = [".c", ".cpp", ".cc", ".cxx", ".ino"];

/** `imports` finds the stretches of text that name other files. */
const LANGUAGES = [
  { language: "loupe", extensions: [".loupe"], imports: /\bimport\s+("[^"\n]+"|\w+)/g },
  { language: "c", extensions: [...C_HEADERS, ...C_PROGRAMS], imports: /#[ \t]*include[ \t]*("[^"\n]+"|<[^>\n]+>)/g },
  { language: "ksy", extensions: [".ksy"], imports: /\bimports:((?:#.*|[^:#])*)/g },
] as const;

export const LAYOUT_EXTENSIONS: readonly string[] = LANGUAGES.flatMap(({ extensions }) => extensions);

export function languageOfFile(name: string): Language | undefined {
  return LANGUAGES.find(({ extensions }) => extensions.some((end) => name.toLowerCase().endsWith(end)))?.language;
}

/** A program may hold a layout, but is also a file whose own bytes people look at. */
export function isProgram(name: string): boolean {
  return C_PROGRAMS.some((end) => name.toLowerCase().endsWith(end));
}

/** An export is known by its `format`, whatever it has been renamed to. */
export function isCollection({ name, text }: TextFile): boolean {
  // A browser numbers a repeated download: `a.byteloupe (1).json`.
  if (/\.byteloupe ?(\(\d+\))?\.json$/i.test(name)) return true;
  return text.trimStart().startsWith("{") && /"format"\s*:\s*"byteloupe-layouts"/.test(text);
}

/** The name without its folder or a layout's extension. */
export function layoutName(path: string): string {
  const name = path.replace(/^.*[/\\]/, "");
  return languageOfFile(name) ? name.slice(0, name.lastIndexOf(".")) : name;
}

function importNames(text: string, language: Language): string[] {
  const stretches = LANGUAGES.filter((entry) => entry.language === language).flatMap(({ imports }) =>
    Array.from(text.matchAll(imports), ([, stretch = ""]) => stretch),
  );
  return stretches.flatMap((stretch) =>
    /^["<]/.test(stretch) ? [stretch.slice(1, -1).replaceAll("\\", "/")] : (stretch.match(/[\w./][\w./-]*/g) ?? []),
  );
}

/** Gives a layout the files that it imports, directly or not, under the names that it uses for them. */
export function withImports(
  source: LayoutSource,
  files: readonly TextFile[],
): { source: LayoutSource; used: Set<TextFile> } {
  const imports = new Map(Object.entries(source.imports ?? {}));
  const used = new Set<TextFile>();
  const texts = new Set([source.text, ...imports.values()]);
  for (const text of texts) {
    for (const name of importNames(text, source.language)) {
      const stem = layoutName(name).toLowerCase();
      const file = files.find(
        (candidate) =>
          isProgram(candidate.name) === isProgram(name) &&
          languageOfFile(candidate.name) === source.language &&
          layoutName(candidate.name).toLowerCase() === stem,
      );
      if (!file) continue;
      imports.set(name, file.text);
      texts.add(file.text);
      used.add(file);
    }
  }
  return { source: used.size ? { ...source, imports: Object.fromEntries(imports) } : source, used };
}

/** The layouts among some files, each with its imports. A file that another imports is no layout of its own. */
export function assembleLayouts(files: readonly TextFile[]): NamedLayout[] {
  const candidates = files.map((file) => {
    const source = {
      language: languageOfFile(file.name) ?? "loupe",
      text: file.text,
      defines: definesForFile(file.name),
    };
    return {
      file,
      ...withImports(
        source,
        files.filter((other) => other !== file),
      ),
    };
  });
  const roots = candidates.filter(({ file }) => !candidates.some(({ used }) => used.has(file)));
  // Headers may include each other in a ring.
  return (roots.length ? roots : candidates.slice(0, 1)).map(({ file, source }) => ({ name: file.name, source }));
}

export function writeCollection(layouts: readonly NamedLayout[]): string {
  const entries = layouts.map(({ name, source }) => ({ name, ...source }));
  return `${JSON.stringify({ format: COLLECTION_FORMAT, version: 1, layouts: entries }, undefined, 2)}\n`;
}

/** The plain text where that says everything, and otherwise a collection of one. */
export function exportedFile(layout: NamedLayout): TextFile {
  const { language, text, imports = {}, ...choices } = layout.source;
  const isPlain = Object.keys(imports).length === 0 && Object.values(choices).every((choice) => choice === undefined);
  const extension = LANGUAGES.find((entry) => entry.language === language)?.extensions[0];
  return isPlain
    ? { name: layout.name + extension, text }
    : { name: layout.name + COLLECTION_EXTENSION, text: writeCollection([layout]) };
}

function membersOf(value: unknown): Map<string, unknown> {
  return new Map(typeof value === "object" && value !== null ? Object.entries(value) : []);
}

function readEntry(entry: unknown, index: number): NamedLayout {
  const members = membersOf(entry);
  const [name, text] = [members.get("name"), members.get("text")];
  if (typeof name !== "string" || typeof text !== "string")
    throw new Error(`layout ${index + 1} has no name or no text`);
  const imports = Array.from(membersOf(members.get("imports")), ([file, content]) => {
    if (typeof content !== "string") throw new Error(`the import ${file} of ${name} is not text`);
    return [file, content] as const;
  });
  const choices = readChoices((key) => members.get(key));
  return { name, source: { ...choices, text, imports: imports.length ? Object.fromEntries(imports) : undefined } };
}

export function readCollection({ name, text }: TextFile): NamedLayout[] {
  try {
    const members = membersOf(JSON.parse(text));
    const layouts = members.get("layouts");
    if (members.get("format") !== COLLECTION_FORMAT || !Array.isArray(layouts)) throw new Error("it holds no layouts");
    if (members.get("version") !== 1) throw new Error("it was exported by a newer Byteloupe");
    return layouts.map(readEntry);
  } catch (error) {
    throw new Error(`${name} cannot be imported: ${error instanceof Error ? error.message : error}.`, { cause: error });
  }
}
