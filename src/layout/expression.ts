/** The expressions of the model, and their built-in functions. */
import type { Integer } from "../bytes/integer";
import type { EnumDef, Type } from "./model";

export type UnaryOperator = "-" | "+" | "!" | "~";

/** `/` and `%` truncate as in C; `floor/` and `floor%` round down as in Kaitai Struct. `+` also joins text and bytes. */
// prettier-ignore
export type BinaryOperator =
  | "+" | "-" | "*" | "/" | "%" | "floor/" | "floor%"
  | "<<" | ">>" | "&" | "|" | "^"
  | "==" | "!=" | "<" | "<=" | ">" | ">="
  | "&&" | "||";

/**
 * `self` is the struct that holds the expression. `it` is the element just read in `until`, and the field itself in
 * `valid`. `pos` and `file` mean the file, or inside `via` the transformed bytes.
 */
export type ContextName = "root" | "parent" | "self" | "index" | "pos" | "file" | "it";

/** Expressions are typed as they run. Booleans and enum values count as integers wherever one is needed. */
export type Expr =
  | { readonly kind: "integer"; readonly value: Integer }
  | { readonly kind: "float"; readonly value: number }
  | { readonly kind: "boolean"; readonly value: boolean }
  /** Equal to bytes when its characters, taken as Latin-1, are those bytes. */
  | { readonly kind: "text"; readonly value: string }
  | { readonly kind: "bytes"; readonly value: Uint8Array }
  | { readonly kind: "list"; readonly items: readonly Expr[] }
  /** An integer given the labels of an enum. */
  | { readonly kind: "enum"; readonly def: EnumDef; readonly value: Expr }
  /** A field, computed value or parameter of this struct or, failing that, of those around it in the file. */
  | { readonly kind: "name"; readonly name: string }
  | { readonly kind: "context"; readonly name: ContextName }
  | { readonly kind: "member"; readonly of: Expr; readonly name: string }
  | { readonly kind: "index"; readonly of: Expr; readonly index: Expr }
  | { readonly kind: "unary"; readonly operator: UnaryOperator; readonly operand: Expr }
  | { readonly kind: "binary"; readonly operator: BinaryOperator; readonly left: Expr; readonly right: Expr }
  | { readonly kind: "conditional"; readonly test: Expr; readonly then: Expr; readonly otherwise: Expr }
  | { readonly kind: "call"; readonly name: BuiltinName; readonly args: readonly Expr[] }
  /** The value at the cursor, or `ahead` bytes past it, without moving it. Null past the end, or if a struct has a problem. */
  | { readonly kind: "peek"; readonly type: Type; readonly ahead?: Expr };

export function operandsOf(expr: Expr): readonly Expr[] {
  switch (expr.kind) {
    case "integer":
    case "float":
    case "boolean":
    case "text":
    case "bytes":
    case "name":
    case "context":
      return [];
    case "list":
      return expr.items;
    case "enum":
      return [expr.value];
    case "member":
      return [expr.of];
    case "index":
      return [expr.of, expr.index];
    case "unary":
      return [expr.operand];
    case "binary":
      return [expr.left, expr.right];
    case "conditional":
      return [expr.test, expr.then, expr.otherwise];
    case "call":
      return expr.args;
    case "peek":
      return expr.ahead ? [expr.ahead] : [];
  }
}

/** The same expression over other operands, given in the order of `operandsOf`. */
export function withOperands(expr: Expr, operands: readonly Expr[]): Expr {
  const [first = expr, second = expr, third = expr] = operands;
  switch (expr.kind) {
    case "integer":
    case "float":
    case "boolean":
    case "text":
    case "bytes":
    case "name":
    case "context":
      return expr;
    case "list":
      return { ...expr, items: operands };
    case "enum":
      return { ...expr, value: first };
    case "member":
      return { ...expr, of: first };
    case "index":
      return { ...expr, of: first, index: second };
    case "unary":
      return { ...expr, operand: first };
    case "binary":
      return { ...expr, left: first, right: second };
    case "conditional":
      return { ...expr, test: first, then: second, otherwise: third };
    case "call":
      return { ...expr, args: operands };
    case "peek":
      return { ...expr, ahead: operands[0] };
  }
}

/** The expression and everything inside it. */
export function* subexpressions(expr: Expr): Generator<Expr> {
  yield expr;
  for (const operand of operandsOf(expr)) yield* subexpressions(operand);
}

export interface Builtin {
  /** A parameter that ends in `?` is optional; one that ends in `...` takes one argument or more. */
  readonly parameters: readonly string[];
  readonly doc: string;
  /** Set where the result is worked out from the stored bytes of the arguments. */
  readonly checksum?: true;
}

const checksum = (doc: string, ...leading: string[]): Builtin => ({
  parameters: [...leading, "fields..."],
  doc,
  checksum: true,
});

/** The functions of the expression language. Completion, hover and the decoder all follow this table. */
export const BUILTINS = {
  sizeof: { parameters: ["fields..."], doc: "Stored size in bytes; an absent field counts as 0." },
  offsetof: { parameters: ["field"], doc: "Offset of the field's first byte." },
  countof: { parameters: ["array"], doc: "Number of elements, or of bytes, or of characters." },
  present: { parameters: ["field"], doc: "Whether the field is in the file." },
  decoded: { parameters: ["field"], doc: "The field's bytes after its via." },
  through: { parameters: ["first", "last"], doc: "The bytes from the start of one field to the end of another." },
  range: { parameters: ["offset", "size"], doc: "The bytes at an offset." },
  remaining: { parameters: [], doc: "Bytes from the cursor to the end of the region." },
  lookup: {
    parameters: ["array", "condition"],
    doc: "The first element, it, for which the condition holds; absent if there is none.",
  },
  find: {
    parameters: ["needle", "from", "within?"],
    doc: "Offset of the first match from an offset on, or -1. The needle may be a list of texts.",
  },
  find_last: { parameters: ["needle", "within"], doc: "Offset of the last match in the region's last bytes, or -1." },

  crc32: checksum("CRC-32 as in ZIP and PNG."),
  crc16: checksum("CRC-16/ARC: polynomial 0x8005, reflected, starting from 0."),
  crc24q: checksum("CRC-24Q as in RTCM 3."),
  crc: checksum("Any CRC of up to 64 bits.", "width", "polynomial", "initial", "reflected", "final_xor"),
  adler32: checksum("Adler-32 as in zlib."),
  fletcher8: checksum("Two running 8-bit sums as in UBX: the first in the low byte, the second in the high."),
  internet16: checksum("The ones' complement checksum of IP, TCP and UDP."),
  sum8: checksum("Sum of the bytes, modulo 256."),
  xor8: checksum("XOR of the bytes."),
  sum: checksum("Sum of the bytes, unreduced."),

  abs: { parameters: ["number"], doc: "Absolute value." },
  min: { parameters: ["values..."], doc: "The least of the values, or of one array's elements." },
  max: { parameters: ["values..."], doc: "The greatest of the values, or of one array's elements." },
  popcount: { parameters: ["integer"], doc: "Number of set bits." },
  first: { parameters: ["array"], doc: "The first element." },
  last: { parameters: ["array"], doc: "The last element." },
  substring: { parameters: ["text", "from", "to"], doc: "The characters or bytes from one index up to another." },
  reverse: { parameters: ["text"], doc: "The characters in reverse order." },
  to_int: { parameters: ["value", "base?"], doc: "Text read as digits, or a number cut to an integer." },
  to_text: { parameters: ["value", "encoding?"], doc: "A value as text; bytes are decoded in the encoding." },
  to_bytes: { parameters: ["list"], doc: "A list of integers as bytes." },

  stream: { parameters: ["struct"], doc: "The region that a struct is read from." },
  stream_size: { parameters: ["stream"], doc: "A region's size in bytes." },
  stream_pos: { parameters: ["stream"], doc: "The cursor, in bytes from a region's start." },
  stream_eof: { parameters: ["stream"], doc: "Whether the cursor is at a region's end." },
} as const satisfies Record<string, Builtin>;

export type BuiltinName = keyof typeof BUILTINS;
