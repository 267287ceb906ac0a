/**
 * Picks the parts of a runtime that generated code uses. A part is a definition or a method, with blank lines around
 * it and none inside it.
 */
import type { Dialect } from "./dialect";

interface Part {
  readonly text: string;
  /** With a dot before it, for a method. */
  readonly name: string;
  /** The class of a method. */
  readonly owner?: string;
}

const INERT = /"""[^]*?"""|f?"(?:\\.|[^"\\\n])*"|\/\*\*[^]*?\*\/|^\s*(?:#|\/\/).*/gm;
const LEADING_WORDS = /^(?:export|abstract|class|def|function|const|type|interface|import|as|get|property|override)$/;

function namesUsedIn(code: string): string[] {
  return (
    code
      .replace(INERT, (text) => (text.startsWith("f") ? (text.match(/\{.*?\}/g)?.join() ?? "") : " "))
      .replaceAll("...", " ")
      .match(/\.?[a-z_]\w*/gi) ?? []
  );
}

function partsOf(runtime: string): Part[] {
  let owner: string | undefined;
  return runtime
    .replaceAll("\r", "")
    .trimEnd()
    .split(/\n{2,}/)
    .map((text) => {
      const name = namesUsedIn(text).find((word) => !LEADING_WORDS.test(word)) ?? "";
      if (!text.startsWith(" ")) return { text, name: (owner = name) };
      return { text: text.replace(/\n}$/, ""), name: name === "__init__" ? (owner ?? "") : `.${name}`, owner };
    });
}

/** The names that a runtime defines at its top level. */
export const runtimeNames = ({ runtime }: Dialect): string[] =>
  partsOf(runtime).flatMap(({ name, owner }) => (owner ? [] : [name]));

export function runtimeFor(code: string, dialect: Dialect): { imports: string; definitions: string[] } {
  const parts = partsOf(dialect.runtime);
  const used = new Set(namesUsedIn(code));
  const isUsed = ({ name, owner }: Part) => used.has(name) && (owner === undefined || used.has(owner));
  for (let size = 0; size < used.size;) {
    size = used.size;
    for (const part of parts.filter(isUsed)) for (const name of namesUsedIn(part.text)) used.add(name);
  }
  const kept = parts.filter(isUsed);
  const isImport = ({ text }: Part) => text.startsWith("import ");
  const definitions = kept
    .filter((part) => !part.owner && !isImport(part))
    .map(({ text, name }) => {
      const methods = kept.filter(({ owner }) => owner === name).map((method) => method.text);
      const isOpen = /^.*class .*\{$/m.test(text) && !text.endsWith("\n}");
      return [text, ...methods].join("\n\n") + (isOpen ? "\n}" : "");
    });
  return {
    imports: kept
      .filter(isImport)
      .map(({ text }) => text)
      .join("\n"),
    definitions,
  };
}
