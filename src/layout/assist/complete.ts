/** What could be written at a place in layout text. */
import { ENCODINGS } from "../../text/catalog";
import { ABIS } from "../abi/abis";
import { C_TYPE_NAMES } from "../abi/scalars";
import type { PresetText } from "../loupe/compile";
import { labelsOf } from "../loupe/enums";
import { Failure } from "../failure";
import { findType, indexModule, loadModules, type Module } from "../loupe/module";
import { primitiveType, TYPE_NAMES } from "../loupe/vocabulary";
import { binderOfIt } from "../loupe/expressions";
import { child, enclosing, firstError, nodeAt, parseLoosely, part, type Syntax, typeOf } from "../loupe/syntax";
import * as words from "../loupe/vocabulary";
import { describeType } from "./describe";
import { fieldsInScope, fieldsOf, nameOf, structsOf } from "./scope";

export interface Suggestion {
  readonly label: string;
  readonly kind: "field" | "label" | "type" | "keyword" | "function" | "rare";
  /** What to insert, as in the vocabulary, where that is more than the label. */
  readonly form?: string;
  readonly detail?: string;
  readonly doc?: string;
}

export interface Imports {
  readonly names: readonly string[];
  readonly text: PresetText;
}

/** Completion parses the text several times over, so a very long layout goes without. */
const LONGEST_TEXT = 200_000;
const PROBE = "probe__";
/** Ways to finish a statement that is being typed. */
// prettier-ignore
const ENDINGS = [
  "", " x;", ";", "]", "];", ")", ");", ") x;", ") x", ")];", "));", "]]", "]];", ":", ") {}", "= 0;",
];
const PINNED = ["u16", "u32", "u64", "i16", "i32", "i64", "f32", "f64"].flatMap((name) => [`${name}be`, `${name}le`]);
const TYPE_FORMS = new Map([
  ["text", "text(${utf8})"],
  ["digits", "digits(${10})"],
]);

const plain = (kind: Suggestion["kind"], labels: Iterable<string>): Suggestion[] =>
  Array.from(labels, (label) => ({ label, kind }));

function fromTable(table: Readonly<Record<string, words.Word>>, prefix = ""): Suggestion[] {
  return Object.entries(table).map(([name, { form, doc }]) => ({ label: prefix + name, kind: "keyword", form, doc }));
}

function fields(declarations: readonly Syntax[]): Suggestion[] {
  return declarations.map((declaration) => {
    const statement = declaration.name === "Declarator" ? declaration.parent : undefined;
    const detail = statement ? typeOf(statement)?.text.replace(/\s*\{[^]*/, "") : "parameter";
    return { label: nameOf(declaration), kind: "field", detail, doc: statement?.doc };
  });
}

function types(module: Module): Suggestion[] {
  const defined = [...module.reach].flatMap((each) => [...each.types]);
  const builtIn = [...TYPE_NAMES, ...PINNED].map((label): Suggestion => {
    const type = primitiveType(label);
    return { label, kind: "type", form: TYPE_FORMS.get(label), doc: type && describeType(type) };
  });
  return [
    ...defined.map(([label, node]): Suggestion => ({
      label,
      kind: "field",
      detail: child(node, "StructKeyword")?.text ?? "type",
      doc: node.parent?.doc,
    })),
    ...builtIn,
    ...plain("rare", ["int", "unsigned", "short", "long", "float", "double"]),
    ...plain(
      "rare",
      C_TYPE_NAMES.filter((name) => /^u?int\d+_t$/.test(name)),
    ),
  ];
}

function values(module: Module, word: Syntax): Suggestion[] {
  const enums = [...module.reach].flatMap((each) => each.enums);
  const functions = Object.entries(words.FUNCTIONS).map(([label, { parameters, doc }]): Suggestion => {
    const form = `${label}(${parameters.length > 0 ? "${}" : ""})`;
    return { label, kind: "function", form, detail: `(${parameters.join(", ")})`, doc };
  });
  return [
    ...fields(fieldsInScope(module, word)),
    ...plain("field", binderOfIt(word) ? ["it"] : []),
    ...plain(
      "type",
      enums.flatMap((node) => child(node, "TypeName")?.text ?? []),
    ),
    ...plain(
      "label",
      enums.flatMap((node) => [...labelsOf(node)]),
    ),
    ...functions,
    ...fromTable(words.CONTEXTS, "$"),
    ...plain("rare", ["true", "false"]),
  ];
}

/** Where the word is a whole argument of something that takes words of its own. */
function argumentWords(module: Module, word: Syntax): Suggestion[] | undefined {
  const { parent } = word;
  if (parent?.name === "NamedArgument") {
    const option = part(parent, 0).text;
    return option === "prefix" ? types(module) : option === "end" ? plain("keyword", ["high_bit", "none"]) : undefined;
  }
  if (parent?.name !== "Arguments" || !parent.parent) return undefined;
  const isFirst = parent.children[0] === word;
  switch (part(parent.parent, 0).text) {
    case "text":
      if (!isFirst) return fromTable(words.FRAMING_OPTIONS);
      return [
        ...plain("type", ["utf16", "utf32"]),
        ...ENCODINGS.map(({ id, label }): Suggestion => ({ label: id, kind: "type", detail: label })),
      ];
    case "bytes":
      return fromTable(words.FRAMING_OPTIONS);
    case "via":
      return fromTable(words.TRANSFORMS);
    case "root":
      return plain("keyword", ["none"]);
    case "time":
      return plain("keyword", ["unix", "dos", "mac", "filetime"]);
    case "endian":
      return [...plain("field", ["little", "big"]), ...(parent.parent.name === "Clause" ? [] : values(module, word))];
    case "peek":
      return isFirst ? types(module) : undefined;
    default:
      return undefined;
  }
}

function directiveWords(word: Syntax, imports: Imports): Suggestion[] {
  const statement = enclosing(word, "Declaration");
  switch (statement && typeOf(statement)?.text) {
    case "endian":
      return plain("keyword", ["little", "big"]);
    case "bitorder":
      return plain("keyword", ["msb", "lsb"]);
    case "abi":
      return ABIS.map(({ name, label }) => ({ label: name, kind: "keyword", detail: label }));
    case "import":
      return plain("type", imports.names);
    default:
      return [];
  }
}

function suggestionsFor(module: Module, word: Syntax, imports: Imports): Suggestion[] {
  switch (word.name) {
    case "TypeName": {
      if (word.parent?.name !== "NamedType") return [];
      const startsStatement = word.parent.parent?.name === "Declaration";
      return [...types(module), ...(startsStatement ? fromTable({ ...words.KEYWORDS, ...words.DIRECTIVES }) : [])];
    }
    case "FieldName":
      return directiveWords(word, imports);
    case "AttributeName":
      return fromTable(words.ATTRIBUTES);
    case "ArgumentName":
      return fromTable(words.FRAMING_OPTIONS);
    case "Variable":
    case "FunctionName":
      return argumentWords(module, word) ?? values(module, word);
    case "MemberName": {
      const owner = part(word.parent ?? word, 0);
      const definition = findType(module, owner.text);
      if (definition?.name === "EnumType") return plain("label", labelsOf(definition));
      return fields(structsOf(module, owner).flatMap((struct) => fieldsOf(module, struct)));
    }
    default:
      return [];
  }
}

/** What closes the structs and blocks that are still open at the end of the text. */
function missingBraces(text: string): string {
  const code = text.replace(/\/\/.*|"(?:[^"\\\n]|\\.)*"|'.'/g, "");
  return "\n};".repeat(Math.max(0, code.split("{").length - code.split("}").length));
}

/** The text with a word at the cursor, and with whichever ending lets it be parsed furthest. */
function probed(before: string, after: string): { readonly text: string; readonly parsedTo: number } {
  let best = { text: "", parsedTo: -Infinity };
  for (const ending of ENDINGS) {
    const text = before + PROBE + ending + after;
    const error = firstError(text);
    const parsedTo = error > before.length ? Math.max(before.length + 1, error - ending.length) : error;
    if (parsedTo > best.parsedTo) best = { text, parsedTo };
    if (error === Infinity || error <= before.length) break;
  }
  return best;
}

/** Suggestions for the word from `from` to `to`, which may be empty. */
export async function suggestionsAt(text: string, from: number, to: number, imports: Imports): Promise<Suggestion[]> {
  if (text.length > LONGEST_TEXT) return [];
  const before = text.slice(0, from);
  const attempt = probed(before, text.slice(to) + missingBraces(text));
  if (attempt.parsedTo === from) {
    if (firstError(`${before}resync;`) > from) return fromTable(words.CLAUSES);
    return fromTable(words.KEYWORDS).filter(({ label }) => firstError(`${before}${label} `) > from);
  }
  try {
    const modules = attempt.parsedTo === Infinity ? await loadModules(attempt.text, imports.text) : undefined;
    const module = modules?.get(undefined) ?? indexModule(parseLoosely(attempt.text));
    const found = suggestionsFor(module, nodeAt(module.syntax, from), imports).filter(({ label }) => label !== PROBE);
    return [...new Map(found.toReversed().map((each) => [each.label, each])).values()].reverse();
  } catch (error) {
    if (error instanceof Failure) return [];
    throw error;
  }
}
