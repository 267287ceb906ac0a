import { exact, parseInteger } from "../../bytes/integer";
import { visibleText } from "../../text/visible";
import type { Expr } from "../expression";
import { fail } from "./failure";
import { MAX_NUMBER_LENGTH } from "./limits";
import type { Syntax } from "./syntax";

const ESCAPE = /\\(x[0-9a-fA-F]{2}|u[0-9a-fA-F]{4}|u\{[0-9a-fA-F]{1,6}\}|[0-7]{1,3}|[^])/g;
const NAMED_ESCAPES = new Map(
  Object.entries({ a: "\x07", b: "\b", e: "\x1b", f: "\f", n: "\n", r: "\r", t: "\t", v: "\v" }),
);
const LAST_CODE_POINT = 0x10ffff;

export const integer = (value: bigint | number): Expr => ({ kind: "integer", value: exact(BigInt(value)) });

function checkLength(node: Syntax): void {
  if (node.text.length > MAX_NUMBER_LENGTH) fail(node, `a number may have ${MAX_NUMBER_LENGTH} characters`);
}

/** C's suffixes (`1UL`, `0.5f`) are allowed and mean nothing. */
export function numberLiteral(node: Syntax): Expr {
  checkLength(node);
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
  checkLength(node);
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
