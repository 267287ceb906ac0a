/** What Python and TypeScript have in common: expressions as text, how each spells things, and its runtime. */
import type { Integer } from "../bytes/integer";
import type { BinaryOperator } from "../layout/expression";
import type { IntKind, Kind } from "./kinds";

/** How loosely an expression binds, as far as Python and TypeScript agree. */
export const LEVEL = { atom: 0, unary: 1, product: 2, sum: 3, comparison: 4, not: 5, and: 6, or: 7, loose: 8 } as const;

/** An expression in the target language. */
export interface Code {
  readonly text: string;
  readonly kind: Kind;
  readonly level: number;
  readonly mayBeAbsent?: boolean;
}

export const atom = (text: string, kind: Kind): Code => ({ text, kind, level: LEVEL.atom });

/** In brackets, if it binds more loosely than `level`. */
export const operand = (code: Code, level: number = LEVEL.atom): string =>
  code.level > level ? `(${code.text})` : code.text;

const LEVELS = new Map<string, number>([
  ...["*", "/", "//", "%"].map((sign) => [sign, LEVEL.product] as const),
  ...["+", "-"].map((sign) => [sign, LEVEL.sum] as const),
  ...["==", "!=", "===", "!==", "<", "<=", ">", ">="].map((sign) => [sign, LEVEL.comparison] as const),
  ...["and", "&&"].map((sign) => [sign, LEVEL.and] as const),
  ...["or", "||"].map((sign) => [sign, LEVEL.or] as const),
]);

/** Bit operators rank differently in the two languages, so they and their operands always get brackets. */
export function infix(left: Code, sign: string, right: Code, kind: Kind): Code {
  const level = LEVELS.get(sign);
  const tighter = level === undefined ? LEVEL.unary : level - 1;
  const text = `${operand(left, level === undefined || level === LEVEL.comparison ? tighter : level)} ${sign} ${operand(right, tighter)}`;
  return { text, kind, level: level ?? LEVEL.loose };
}

/** A string literal of printable ASCII, which both languages read alike but for the escape of astral characters. */
export function quoted(text: string, astral: (hex: string) => string): string {
  const escaped = text.replace(/[^ -~]|["\\]/gu, (character) => {
    const point = character.codePointAt(0) ?? 0;
    const hex = point.toString(16);
    if (character === '"' || character === "\\") return `\\${character}`;
    return point < 0x100 ? `\\x${hex.padStart(2, "0")}` : point < 0x10000 ? `\\u${hex.padStart(4, "0")}` : astral(hex);
  });
  return `"${escaped}"`;
}

export interface Parameter {
  readonly name: string;
  readonly type: string;
}

export interface Property {
  readonly key: string;
  readonly type: string;
  readonly isOptional: boolean;
  readonly doc?: string;
}

interface Label {
  readonly name: string;
  readonly value: Integer;
}

/** What `parse` and `build` are made from. */
interface Entry {
  readonly type: string;
  readonly read: string;
  readonly write: string;
  /** The arguments that give a stream its byte order and bit order. */
  readonly order: string;
}

type Idiom = (...operands: string[]) => string;

/** How one target language spells things. Operands that are passed as text are atoms. */
export interface Dialect {
  /** What stands between two definitions. */
  readonly gap: string;
  readonly none: string;
  /** Whether integers too wide for a double have a type of their own. */
  readonly hasBigInt: boolean;
  /** Whether an integer can carry its label. */
  readonly hasEnums: boolean;
  /** Whether structs have declared types, which then hold the fields' comments. */
  readonly hasTypes: boolean;
  readonly keywords: readonly string[];
  /** Names that an enum's label, or a struct's key, cannot have. */
  readonly reservedLabels: readonly string[];
  readonly reservedKeys: readonly string[];
  readonly runtime: string;

  /** The name of a function or a method, from its camel-case form. */
  name(camelCase: string): string;
  string(text: string): string;
  bytes(bytes: Uint8Array): string;
  boolean(value: boolean): string;
  float(value: number): string;
  /** The runtime's name for an encoding, unless it must be given as a table. */
  encoding(id: string): string | undefined;
  floatArguments(format: "f16" | "f32" | "f64"): readonly [method: string, ...args: string[]];

  access(owner: string, key: string, mayBeAbsent?: boolean): string;
  has(owner: string, key: string): string;
  lambda(parameters: readonly (string | undefined)[], body: string): string;
  cast(code: Code, type: string): Code;
  /** Between numbers, integers and booleans. */
  convert(code: Code, to: Kind): Code;
  truth(code: Code): Code;
  not(code: Code): Code;
  logical(left: Code, operator: "&&" | "||", right: Code): Code;
  equal(left: Code, right: Code, isNegated: boolean): Code;
  arithmetic(left: Code, operator: BinaryOperator, right: Code, kinds: readonly [IntKind, IntKind, IntKind]): Code;
  conditional(test: Code, then: Code, otherwise: Code): string;
  readonly idioms: Readonly<
    Record<
      | "length"
      | "characters"
      | "joinBytes"
      | "toBytes"
      | "toText"
      | "truncate"
      | "isPresent"
      | "slice"
      | "sliceText"
      | "last"
      | "lookup"
      | "every"
      | "newList"
      | "fileBytes",
      Idiom
    >
  >;

  statement(text: string): string;
  comment(text: string): string;
  declare(name: string, value: string): string;
  newStruct(type: string, keepsBytes: boolean): string;
  setDefault(owner: string, key: string, value: string): string;
  /** An arm without a test is the last. */
  branches(arms: readonly { readonly test?: string; readonly lines: readonly string[] }[]): string[];
  /** Items that are numbered come as pairs of an index and an item. */
  loop(
    over: { items: string; isNumbered: boolean },
    item: string,
    index: string | undefined,
    lines: readonly string[],
  ): string[];

  header(title: string): string;
  enumeration(name: string, labels: readonly Label[], doc?: string): string;
  structType(name: string, properties: readonly Property[], doc?: string): string | undefined;
  function(name: string, parameters: readonly Parameter[], result: string, lines: readonly string[]): string;
  entry(entry: Entry): string;
  constant(name: string, value: string): string;
}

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
