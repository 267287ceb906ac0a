/** What people write out of habit from other languages, and how this one says it. */
import { C_TYPE_NAMES } from "../abi/scalars";
import { fail, failMisspelt } from "../failure";
import type { Span } from "../model";
import { closest } from "../names";
import type { Diagnostic, TextEdit } from "../source";
import { DIRECTIVES, isBuiltInType, primitiveType, TYPE_NAMES } from "./vocabulary";

/** Only so much text on each side of an error is looked at. */
const REACH = 160;

type Habit = readonly [pattern: RegExp, rewritten: string, rule: string];

const STATEMENTS: readonly Habit[] = [
  [/\b(\w+(?:\([^()]*\))?) ?((?:\[[^[\]\n]*\])+) *(\w+)/g, "$1 $3$2", "the brackets go after the name"],
  [/\b(\w+) *: *\[(\w+); *(\w+)\]/g, "$2 $1[$3]", "the type comes first"],
  [/\b(endian|bitorder|abi) *[=:] *"?(\w+)"?/g, "$1 $2", "only a space follows the first word"],
  [/\b(skip|align) *[=:[] *(\w+)\]?/g, "$1($2)", "the amount goes in parentheses"],
  [/\belif\b/g, "else if", "there is no elif"],
  [/\b(if|switch) +([^\s{;][^{;\n]*?)\s*\{/g, "$1 ($2) {", "the condition goes in parentheses"],
  [/\b(until|while|where) +([^\s(;][^;\n]*);/g, "$1 ($2);", "the condition goes in parentheses"],
  [/\band\b/g, "&&", "conditions are joined as in C"],
  [/\bor\b/g, "||", "conditions are joined as in C"],
  [/\bnot +(\w+(?= *(?:\)|&&|\|\|))|\()/g, "!$1", "a condition is negated as in C"],
  [/\b(?:le|little) +([uif](?:16|32|64)) +(\w+)/g, "$1le $2", "the byte order is a suffix"],
  [/\b(?:be|big) +([uif](?:16|32|64)) +(\w+)/g, "$1be $2", "the byte order is a suffix"],
  [/\b(?:const +\w+ +|let +)(\w+)(?: *: *\w+)? *=(?!=)/g, "let $1 =", "a constant has no type"],
  [/(?<=(?:^|[;{}\n]) *)(\w+) *=(?!=)/g, "let $1 =", "a computed value starts with let"],
];

/** Habits that take more than a change of spelling. Each pattern sees the text before the error, a `‸`, and the rest. */
const ADVICE: readonly (readonly [RegExp, string])[] = [
  [/\b(if|switch) +‸/, "the condition goes in parentheses: write if (a == 1) or switch (a)"],
  [/(^|[;{}\n]) *\w+ *‸\*/, "there are no pointers: write u32 offset; and then Type target @ offset;"],
  [
    /(^|[;{}\n]) *(for|while|repeat)\b *(\(|\w+ in\b)[^\n{}]*‸/,
    "there are no loops: write an array, as Type items[n]; or Type items[] while (condition);",
  ],
];

function changeTo(edit: TextEdit): NonNullable<Diagnostic["fix"]> {
  return { label: `Change to ${edit.insert}`, edits: [edit] };
}

/** Fails with what to write, if a habit explains the syntax error at an offset. `firstError` judges each guess. */
export function failHabit(
  text: string,
  at: number,
  file: string | undefined,
  firstError: (text: string) => number,
): void {
  const start = Math.max(at - REACH, 0);
  const near = text.slice(start, at + REACH);
  for (const [pattern, rewritten, rule] of STATEMENTS) {
    const match = [...near.matchAll(pattern)].find(
      ({ index, 0: found }) => index <= at - start && at - start <= index + found.length + 1,
    );
    if (!match) continue;
    const [from, to] = [start + match.index, start + match.index + match[0].length];
    const insert = rewritten.replaceAll(/\$(\d)/g, (_, group: string) => match[Number(group)] ?? "");
    const parsesTo = firstError(text.slice(0, from) + insert + text.slice(to));
    if (insert === match[0] || parsesTo < from + insert.length + Math.max(at - to + 1, 0)) continue;
    fail({ from, to, file }, `${rule}: write ${insert}`, changeTo({ from, to, insert }));
  }
  const marked = `${text.slice(start, at)}‸${text.slice(at, at + 1)}`;
  const [, advice] = ADVICE.find(([pattern]) => pattern.test(marked)) ?? [];
  if (advice) fail({ from: at, to: Math.min(at + 1, text.length), file }, advice);
}

const TEXT_TYPES = /^(c_?|z_?|utf_?8_?)?str(ing)?z?$|^(ascii|asciiz|utf_?8)$/;
const WIDE_TEXT_TYPES = /^(w_?str(ing)?|utf_?16|unicode)$/;

const TYPE_WORDS = new Map(
  Object.entries({
    u8: "byte ubyte uchar octet",
    i8: "sbyte schar",
    u16: "word ushort",
    u32: "dword uint",
    i32: "integer",
    u64: "qword",
    f16: "half",
    f32: "single real",
    bool: "boolean",
    u1: "bit",
    bytes: "blob buffer binary raw bytearray",
    uleb128: "varint uvarint leb128",
    let: "const var val",
  }).flatMap(([own, words]) => words.split(" ").map((word) => [word, own] as const)),
);

/** `uint32`, `Int16BE`, `s8`, `float64` or `le32` in the language's own spelling. */
function ownNumberType(word: string): string | undefined {
  const [, before, family = "", bits, after] =
    /^(le|be)?_?(u|ui|uint|unsigned|i|s|int|sint|f|float|real|)_?(8|16|24|32|64|128)_?(le|be|l|b)?(?:_t)?$/.exec(
      word,
    ) ?? [];
  const letter = /^[fr]/.test(family) ? "f" : /^[is]/.test(family) ? "i" : "u";
  const order = (before ?? after)?.replace(/^.$/, "$&e") ?? "";
  const own = `${letter}${bits}${bits === "8" ? "" : order}`;
  return bits && primitiveType(own) ? own : undefined;
}

/**
 * Suggests the layout's own types first, then the language's, and C's only for a word that looks like one of them.
 * `following` is the rest of the declaration.
 */
export function failUnknownType(
  name: Span & { readonly text: string },
  following: string,
  defined: readonly string[],
): never {
  const { text, from, to } = name;
  const word = text.toLowerCase();
  const unknown = `unknown type ${text}`;
  const [swapped, type, brackets = ""] = /^ ?: *(\w+) *(\[[^\]]*\])?/.exec(following) ?? [];
  if (swapped && type && (isBuiltInType(type) || defined.includes(type))) {
    const edit = { from, to: to + swapped.length, insert: `${type} ${text}${brackets}` };
    fail(name, `the type comes first: write ${edit.insert}`, changeTo(edit));
  }
  const namesake = defined.find((each) => each.toLowerCase() === word);
  const encoding = TEXT_TYPES.test(word) ? "utf8" : WIDE_TEXT_TYPES.test(word) ? "utf16" : undefined;
  if (encoding && !namesake) {
    const field = /\w+/.exec(following)?.[0] ?? "name";
    const [ended, sized] = [`text(${encoding}, end: 0)`, `text(${encoding})`];
    const ways = `${ended} ${field}; up to a NUL, ${sized} ${field}[n]; for n bytes, or text(${encoding}, prefix: u8) ${field}; after a length`;
    fail(
      name,
      `${unknown}: write ${ways}`,
      changeTo({ from, to, insert: /^\s*\w+\s*\[(?!\[)/.test(following) ? sized : ended }),
    );
  }
  if (/^(pad|padding)$/.test(word) && !namesake) fail(name, `${unknown}: write skip(n); for n bytes of padding`);
  const cNames = C_TYPE_NAMES.filter((each) => /[a-z]/.test(each) === /[a-z]/.test(text));
  const guess =
    namesake ??
    ownNumberType(word) ??
    TYPE_WORDS.get(word) ??
    closest(text, [
      ...defined,
      ...TYPE_NAMES,
      ...Object.keys(DIRECTIVES),
      "struct",
      "enum",
      "int",
      "float",
      "double",
    ]) ??
    closest(text, cNames);
  failMisspelt(name, unknown, guess);
}
