/**
 * The checked model that every layout language compiles to, and the only thing that the decoder runs.
 * It is plain data; a struct that contains itself makes it cyclic.
 */
import type { FloatFormat } from "../bytes/float";
import type { Integer } from "../bytes/integer";
import type { BitOrder, Endian, Order } from "../bytes/order";
import type { Expr } from "./expression";

/** A place in layout text, in UTF-16 units. `file` names an import, and is absent for the main text. */
export interface Span {
  readonly from: number;
  readonly to: number;
  readonly file?: string;
}

export interface Layout {
  readonly root: StructDef;
  /** The order in force at the start of the file, with the user's toggles applied. */
  readonly order: Order;
  readonly matches: readonly Match[];
  /** Ids of the text encodings in use, which must be loaded before decoding. */
  readonly encodings: readonly string[];
  /** Fields that seem to be checksums, in a language that cannot say how they are computed. */
  readonly unrepairedChecksums?: readonly UnrepairedChecksum[];
}

export interface UnrepairedChecksum {
  readonly owner: StructDef;
  readonly name: string;
}

/** A layout is detected when any one of its matches holds. */
export type Match =
  | { readonly kind: "bytes"; readonly offset: number; readonly bytes: Uint8Array }
  | { readonly kind: "expression"; readonly test: Expr };

export interface StructDef {
  readonly name: string;
  readonly doc?: string;
  readonly span?: Span;
  /** In a union every field starts at the start, and the longest gives the size. */
  readonly isUnion: boolean;
  readonly parameters: readonly string[];
  /** Those that are read on demand come last. */
  readonly members: readonly Member[];
  /** One line of text that stands for the struct in the field view. A list gives it in parts, any of which may be absent. */
  readonly summary?: Expr;
}

export interface EnumDef {
  readonly name: string;
  readonly doc?: string;
  readonly members: readonly { readonly label: string; readonly value: Integer; readonly doc?: string }[];
}

export type Member = Field | Computed | If | Switch | Align | Skip | SetEndian | SetBitOrder;

/** Presentation only: `[[hex]]`, `[[flags]]`, `[[time(unix)]]`, `[[image(width: w)]]`. A bare word is a `name`. */
export interface Attribute {
  readonly name: string;
  readonly args: readonly { readonly name?: string; readonly value: Expr }[];
}

/** An expression with the text that it was written as, for showing to the user. */
export interface Written {
  readonly expr: Expr;
  readonly text: string;
}

interface Named {
  readonly name: string;
  readonly doc?: string;
  readonly attributes?: readonly Attribute[];
  /** The name in the layout text. */
  readonly span?: Span;
  /**
   * Read when it is first wanted, so that it may name any member and any may name it; absent unless `condition` holds.
   * Only at a struct's top level, and on a field only together with `at`.
   */
  readonly onDemand?: { readonly condition?: Expr };
}

export interface Field extends Named {
  readonly kind: "field";
  readonly type: Type;
  /** The type as the user wrote it, without brackets; for an array, the type of one element. */
  readonly typeName?: string;
  /** Read at this byte offset, without moving the cursor. It counts from the start of `stream`, if there is one. */
  readonly at?: { readonly offset: Expr; readonly stream?: Expr };
  /** `== value`: a check, and the default in a new file. */
  readonly equals?: Written;
  /** `= value`: checked, and computed again after an edit. */
  readonly derived?: Written;
  /** A condition on `it`. On an array it is put to each element. */
  readonly valid?: Written;
  /** Computed again when an edit changes what it is made from. Unlike `derived`, it is never a problem. */
  readonly update?: Expr;
  /** While this holds, no edit changes its size, or its stored offset; without one, its position. */
  readonly fixed?: Expr;
  /** While this holds, it may move, but no edit changes its size. */
  readonly fixedSize?: Expr;
  /** While this holds, no edit changes its value. */
  readonly locked?: Expr;
  /** While this holds, the elements of its array keep their indexes: one may be appended, but none inserted or removed. */
  readonly appendOnly?: Expr;
  /** A positioned field whose bytes are removed and copied with the element that declares it. */
  readonly owned?: boolean;
  /** The byte offset at which the bytes of a new positioned field are inserted. */
  readonly newAt?: Expr;
  /** Its stored offset stays a multiple of this. */
  readonly aligned?: Expr;
  /** Starts on a whole byte, whatever bits came before. */
  readonly byteAligned?: boolean;
  /** An unnamed struct or union: its members count as members of the struct around it. */
  readonly anonymous?: boolean;
}

export interface Computed extends Named {
  readonly kind: "computed";
  readonly value: Expr;
  /** What its language calls it, where that is not `let`. */
  readonly typeName?: string;
}

export interface If {
  readonly kind: "if";
  readonly test: Expr;
  readonly then: readonly Member[];
  readonly otherwise: readonly Member[];
}

/** The first case with a value that matches `on` gives the arm to take. */
export interface Cases<Arm> {
  readonly on: Expr;
  readonly cases: readonly { readonly values: readonly Expr[]; readonly arm: Arm }[];
  readonly otherwise?: Arm;
}

export interface Switch extends Cases<readonly Member[]> {
  readonly kind: "switch";
  readonly otherwise: readonly Member[];
}

/** Padding up to a multiple of `amount` units, counted from the start of the struct. */
export interface Align {
  readonly kind: "align";
  readonly amount: Expr;
  readonly unit: "byte" | "bit";
}

export interface Skip {
  readonly kind: "skip";
  readonly amount: Expr;
  readonly unit: "byte" | "bit";
  /** The whole statement, where the user wrote one. */
  readonly span?: Span;
}

/** Holds to the end of the struct and inside its members. `value` gives the text "little" or "big". */
export interface SetEndian {
  readonly kind: "endian";
  readonly value: Expr;
}

export interface SetBitOrder {
  readonly kind: "bitOrder";
  readonly value: BitOrder;
}

export type Type = ScalarType | StructType | ArrayType | RegionType | ChoiceType;
export type ScalarType = IntType | FloatType | BoolType | VarintType | DigitsType | BytesType | TextType;

/** `endian` and `bitOrder` pin the order; without them the type follows the order in force. */
export interface IntType {
  readonly kind: "int";
  readonly bits: number;
  readonly signed: boolean;
  readonly endian?: Endian;
  readonly bitOrder?: BitOrder;
  readonly enum?: EnumDef;
}

/** `f80` is the x87 format in its 10 bytes. It and `f128` are read to the nearest double. */
export interface FloatType {
  readonly kind: "float";
  readonly format: FloatFormat;
  readonly endian?: Endian;
}

export interface BoolType {
  readonly kind: "bool";
  readonly bits: number;
  readonly bitOrder?: BitOrder;
}

export interface VarintType {
  readonly kind: "varint";
  readonly format: "uleb128" | "sleb128" | "vlq" | "sqlite_varint" | "ber_length";
  readonly enum?: EnumDef;
}

interface DigitsType {
  readonly kind: "digits";
  readonly base: number;
  readonly size: Expr;
}

export interface BytesType {
  readonly kind: "bytes";
  readonly framing: Framing;
  readonly via?: Transform;
  /** Why these bytes could not be read as what the layout asked for; reported as a problem. */
  readonly unsupported?: string;
}

export interface TextType {
  readonly kind: "text";
  /** An encoding's id. `utf16` and `utf32` follow a byte-order mark, else the byte order. */
  readonly encoding: string;
  /** The encoding that an edit writes, where the layout tells the two apart by looking at the bytes. */
  readonly writtenAs?: string;
  readonly framing: Framing;
}

export interface StructType {
  readonly kind: "struct";
  readonly def: StructDef;
  readonly args: readonly Expr[];
  /** What `parent` means inside it, where that is not the struct that contains it. */
  readonly parent?: Expr | "none";
  /** What `root` means inside it, where that is not the `root` around it. */
  readonly root?: "self" | "none";
}

export type Repeat =
  | { readonly kind: "count"; readonly count: Expr }
  | { readonly kind: "rest" }
  /** Reaching the end of the region first is a problem. */
  | { readonly kind: "until"; readonly test: Expr }
  /** Tested before each element; the end of the region also ends the array. */
  | { readonly kind: "while"; readonly test: Expr }
  | { readonly kind: "resync" };

export interface ArrayType {
  readonly kind: "array";
  readonly element: Type;
  readonly repeat: Repeat;
}

/** `inner`, read from bounded bytes and perhaps through a transform. */
export interface RegionType {
  readonly kind: "region";
  readonly framing: Framing;
  readonly via?: Transform;
  readonly inner: Type;
}

/** A type chosen by a value, anew for each element of an array. With no case to take, the field is absent. */
export interface ChoiceType extends Cases<Type> {
  readonly kind: "choice";
}

/** How far bytes, text or a region reach, and which of those bytes are content. */
export interface Framing {
  readonly length: Length;
  /** Content ends at the first of these. Required by a `terminated` length. */
  readonly terminator?: Terminator;
  /** A code unit that is dropped from the end of the content, where no terminator was met. */
  readonly pad?: number;
}

export type Length =
  | { readonly kind: "size"; readonly bytes: Expr }
  | { readonly kind: "rest" }
  | { readonly kind: "prefix"; readonly type: IntType | VarintType }
  | { readonly kind: "chars"; readonly count: Expr }
  | { readonly kind: "terminated" }
  | { readonly kind: "highBit" }
  /** A deflate, zlib or gzip stream that marks its own end. */
  | { readonly kind: "transform" };

export interface Terminator {
  /** One aligned code unit of the text's encoding; one byte for bytes and regions. */
  readonly unit: number;
  /** Counts as content. Default false. */
  readonly include?: boolean;
  /** Left for the next field to read. Default false. */
  readonly leave?: boolean;
  /** The end of the region will do instead. Default false. */
  readonly optional?: boolean;
}

export type Transform =
  | { readonly kind: "zlib" | "deflate" | "gzip" }
  /** The key is one byte as an integer, or bytes or text that repeat. */
  | { readonly kind: "xor"; readonly key: Expr }
  /** Each byte rotated left; a negative count rotates right. */
  | { readonly kind: "rotate"; readonly bits: Expr };
