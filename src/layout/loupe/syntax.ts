/** Layout text as a plain tree, with the node names of the grammar, and the values of its literals. */
import type { Tree, TreeCursor } from "@lezer/common";
import { exact, parseInteger } from "../../bytes/integer";
import { visibleText } from "../../text/visible";
import type { Expr } from "../expression";
import { fail } from "../failure";
import type { Span } from "../model";
import { MAX_LAYOUT_LENGTH, MAX_NESTING, MAX_NUMBER_LENGTH } from "../source";
import { failHabit } from "./habits";
import { parser } from "./loupe.grammar";

export interface Syntax extends Span {
  readonly name: string;
  readonly text: string;
  readonly parent: Syntax | undefined;
  /** Without comments and punctuation. */
  readonly children: Syntax[];
  /** The first piece of punctuation; in a unary or binary expression, its operator. */
  operator?: string;
  doc?: string;
}

const strictParser = parser.configure({ strict: true });
const DOCUMENTED = new Set(["Declaration", "Typedef", "EnumMember"]);

/** The tree, or else the offset of the first token that does not fit. */
function tryParse(text: string): Tree | number {
  const parse = strictParser.startParse(text);
  try {
    for (;;) {
      const tree = parse.advance();
      if (tree) return tree;
    }
  } catch (error) {
    if (error instanceof SyntaxError) return parse.parsedPos;
    throw error;
  }
}

/** The offset of the first token that does not fit; Infinity where all do. */
export function firstError(text: string): number {
  const result = tryParse(text);
  return typeof result === "number" ? result : Infinity;
}

function edited(text: string, offset: number, insert: string): string {
  return text.slice(0, offset) + insert + text.slice(offset);
}

function lastTokenEnd(tree: Tree): number {
  let end = 0;
  tree.iterate({
    enter({ from, to, type, node }) {
      if (to > from && !type.isSkipped && !type.isTop && !node.firstChild) end = to;
    },
  });
  return end;
}

const HINTS: readonly (readonly [RegExp, string])[] = [
  [/^["']/, "this quote is never closed"],
  [/^\/\*/, "this comment is never closed"],
  [/^#/, "a layout has no preprocessor: write a constant as let NAME = value; or choose C as the language"],
  [/^[“”‘’]/, "write quotes straight, as \" or '"],
];

function failSyntax(text: string, from: number, file: string | undefined): never {
  const [token = ""] = /^(\/\*|[\p{L}\d_$]{1,40}|[^])/u.exec(text.slice(from, from + 80)) ?? [];
  const span = { from, to: from + token.length, file };
  const hint = HINTS.find(([pattern]) => pattern.test(token));
  if (hint && !/^(".*"|'.*')/.test(text.slice(from))) fail(span, hint[1]);

  const soFar = parser.parse(text.slice(0, from));
  // The parser also gives up on very deep nesting, which this reports as what it is.
  plainTree(soFar, text, file);
  const end = lastTokenEnd(soFar);
  // A missing ; before a new line is likelier than a habit that starts with the next word.
  if (!text.slice(end, from).includes("\n") || token === "{") failHabit(text, from, file, firstError);
  // After `struct A { }` without its `;`, the next line's type reads as a field's name, and the error comes late.
  const brace = text.lastIndexOf("}", end) + 1;
  if (brace > 0 && token !== ";" && /^[ \t\r]*\n\s*\w+$/.test(text.slice(brace, end).replace(/\/\/.*/g, ""))) {
    const fix = { label: "Insert ;", edits: [{ from: brace, to: brace, insert: ";" }] };
    if (firstError(edited(text, brace, ";")) > from + 1)
      fail({ from: brace, to: brace, file }, "expected ; after }", fix);
  }
  const found = token ? visibleText(token) : "the end of the layout";
  for (const insert of [";", ")", "]", "};", "}", "];", ");"]) {
    if (firstError(edited(text, end, insert)) <= from + insert.length) continue;
    const fix = { label: `Insert ${insert}`, edits: [{ from: end, to: end, insert }] };
    fail({ from: end, to: end, file }, `expected ${insert} before ${found}`, fix);
  }
  fail(span, token ? `unexpected ${found}` : "the layout ends in the middle of a statement");
}

function plainTree(tree: Tree, text: string, file: string | undefined): Syntax {
  let pendingDoc: string[] = [];
  let lastDocumented: Syntax | undefined;

  function takeDoc({ from, to }: TreeCursor): void {
    const line = text.slice(from + "///".length, to).replace(/^</, "");
    if (line.startsWith("/")) return;
    if (lastDocumented && /^[ \t,]*$/.test(text.slice(lastDocumented.to, from))) {
      lastDocumented.doc = `${lastDocumented.doc ?? ""} ${line.trim()}`.trim();
    } else {
      pendingDoc.push(line.trim());
    }
  }

  function convert(cursor: TreeCursor, parent: Syntax | undefined, depth: number): Syntax {
    const { name, from, to } = cursor;
    const node: Syntax = { name, from, to, file, text: text.slice(from, to), parent, children: [] };
    if (depth > MAX_NESTING) fail(node, `this is nested more than ${MAX_NESTING} levels deep`);
    if (DOCUMENTED.has(name) && pendingDoc.length > 0) [node.doc, pendingDoc] = [pendingDoc.join(" "), []];
    if (cursor.firstChild()) {
      do {
        if (cursor.name === "DocComment") takeDoc(cursor);
        else if (!/^\w/.test(cursor.name)) node.operator ??= cursor.name;
        else if (cursor.name !== "Comment") node.children.push(convert(cursor, node, depth + 1));
      } while (cursor.nextSibling());
      cursor.parent();
    }
    if (DOCUMENTED.has(name)) lastDocumented = node;
    return node;
  }

  return convert(tree.cursor(), undefined, 0);
}

function checkLength(text: string, file: string | undefined): void {
  if (text.length <= MAX_LAYOUT_LENGTH) return;
  fail({ from: 0, to: 0, file }, `a layout may hold ${MAX_LAYOUT_LENGTH} characters, and this has ${text.length}`);
}

/** Fails at the first syntax error. */
export function parse(text: string, file?: string): Syntax {
  checkLength(text, file);
  const result = tryParse(text);
  return typeof result === "number" ? failSyntax(text, result, file) : plainTree(result, text, file);
}

/** Makes what it can of text with errors. */
export function parseLoosely(text: string): Syntax {
  checkLength(text, undefined);
  return plainTree(parser.parse(text), text, undefined);
}

export function child(node: Syntax, name: string): Syntax | undefined {
  return node.children.find((each) => each.name === name);
}

export function childrenNamed(node: Syntax, name: string): Syntax[] {
  return node.children.filter((each) => each.name === name);
}

export function clauseNamed(declarator: Syntax, word: string): Syntax | undefined {
  return childrenNamed(declarator, "Clause").find((clause) => clause.children[0]?.text === word);
}

/** A child that the grammar guarantees; a negative index counts from the end. */
export function part(node: Syntax, index: number): Syntax {
  return node.children.at(index) ?? fail(node, "this is incomplete");
}

/** The type of a `Declaration` or a `Typedef`, or the base of an `EnumType`. */
export function typeOf(node: Syntax): Syntax | undefined {
  return node.children.find((each) => each.name.endsWith("Type"));
}

export function descendants(node: Syntax, found: Syntax[] = []): Syntax[] {
  found.push(node);
  for (const each of node.children) descendants(each, found);
  return found;
}

export function enclosing(node: Syntax, name: string): Syntax | undefined {
  let around = node.parent;
  while (around && around.name !== name) around = around.parent;
  return around;
}

/** The innermost node that holds the character at an offset. */
export function nodeAt(root: Syntax, offset: number): Syntax {
  const inner = root.children.find(({ from, to }) => from <= offset && offset < to);
  return inner ? nodeAt(inner, offset) : root;
}

/** The struct whose body holds a node, or else the whole layout. */
export function ownerOf(node: Syntax): Syntax {
  let owner = node;
  while (owner.parent) {
    if (owner.name === "Block" && owner.parent.name === "StructType") return owner.parent;
    owner = owner.parent;
  }
  return owner;
}

const ESCAPE = /\\(x[0-9a-fA-F]{2}|u[0-9a-fA-F]{4}|u\{[0-9a-fA-F]{1,6}\}|[0-7]{1,3}|[^])/g;
const NAMED_ESCAPES = new Map(
  Object.entries({ a: "\x07", b: "\b", e: "\x1b", f: "\f", n: "\n", r: "\r", t: "\t", v: "\v" }),
);
const LAST_CODE_POINT = 0x10ffff;

export const integer = (value: bigint | number): Expr => ({ kind: "integer", value: exact(BigInt(value)) });

function checkNumberLength(node: Syntax): void {
  if (node.text.length > MAX_NUMBER_LENGTH) fail(node, `a number may have ${MAX_NUMBER_LENGTH} characters`);
}

/** C's suffixes (`1UL`, `0.5f`) are allowed and mean nothing. */
export function numberLiteral(node: Syntax): Expr {
  checkNumberLength(node);
  const digits = node.text.replace(/[ul]{1,3}$/i, "");
  if (/^0+[1-9]\d+$|^0+[89]$/.test(digits)) {
    const decimal = digits.replace(/^0+/, "");
    fail(node, `${digits} could be octal or decimal: write 0o${decimal} or ${decimal}`);
  }
  const value = parseInteger(digits);
  if (value !== undefined) return { kind: "integer", value };
  const float = Number(node.text.replaceAll("_", "").replace(/f$/i, ""));
  return Number.isNaN(float) ? fail(node, `${node.text} is not a number`) : { kind: "float", value: float };
}

/** The text between quotes of either kind. */
export function quotedText(node: Syntax): string {
  return node.text.slice(1, -1).replace(ESCAPE, (whole, escape: string, index: number) => {
    if ("\\\"'?".includes(escape)) return escape;
    const code = /^[0-7]/.test(escape) ? parseInt(escape, 8) : parseInt(escape.slice(1).replace("{", ""), 16);
    if (code <= LAST_CODE_POINT) return String.fromCodePoint(code);
    const from = node.from + 1 + index;
    const span = { from, to: from + whole.length, file: node.file };
    return NAMED_ESCAPES.get(escape) ?? fail(span, `unknown escape ${visibleText(whole)}`);
  });
}

function latin1Bytes(node: Syntax): Uint8Array {
  const text = quotedText(node);
  if (/[\u0100-\uffff]/.test(text)) fail(node, 'each character here must be one byte: write others as x"E2 82 AC"');
  return Uint8Array.from(text, (character) => character.charCodeAt(0));
}

/** One character is its code point. Several are bytes, the first the highest, as in C. */
export function characterLiteral(node: Syntax): Expr {
  checkNumberLength(node);
  const [first, second] = quotedText(node);
  if (first === undefined) fail(node, "there is no character between these quotes");
  if (second === undefined) return integer(first.codePointAt(0) ?? 0);
  return integer(latin1Bytes(node).reduce((value, byte) => (value << 8n) | BigInt(byte), 0n));
}

/** The bytes of `x"89 50"` or of `"\x89P"`. */
export function bytesLiteral(node: Syntax): Uint8Array {
  if (node.name === "String") return latin1Bytes(node);
  const digits = node.text.slice(2, -1).replace(/[\s_]/g, "");
  if (digits.length % 2 || /[^0-9a-f]/i.test(digits)) fail(node, "write each byte as two hex digits");
  return Uint8Array.from(digits.match(/../g) ?? [], (pair) => parseInt(pair, 16));
}
