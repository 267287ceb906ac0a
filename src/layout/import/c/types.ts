/** C's types, each already in the form of the model. */
import type { ClassShape } from "../../abi/classes";
import type { Shape } from "../../abi/place";
import type { CScalar } from "../../abi/scalars";
import type { Expr } from "../../expression";
import type { Framing, Span, Type } from "../../model";
import { Failure } from "../../failure";
import type { Declaration } from "./doubts";
import { checkNesting, MAX_TYPE_BYTES } from "./limits";

/** A type that a member can have. */
export interface Complete extends Required<Shape>, Pick<CScalar, "encoding" | "isAddress"> {
  readonly kind: "complete";
  readonly name: string;
  readonly type: Type;
  /** Where the type ends in a flexible array, which `type` leaves empty: the type with that array read. */
  readonly openEnded?: Type;
  /** How many types deep it is. */
  readonly depth: number;
  readonly pointee?: CType;
  readonly isReference?: boolean;
  /** A typedef has given it another alignment. */
  readonly isRealigned?: boolean;
  /** For an array. */
  readonly element?: Complete;
  /** For a struct, a union or a class. */
  readonly record?: RecordFacts;
}

export interface RecordFacts {
  readonly shape: ClassShape;
  /** Every member by its name, with those of anonymous members and of bases. */
  readonly members: ReadonlyMap<string, { readonly shape: Complete; readonly bitOffset: number }>;
  /** The type without the padding at its end that a derived class may fill. */
  readonly asBase: Type;
  /** GCC calls more classes plain than clang 14 does. */
  readonly isPlainForGcc: boolean;
}

/** A struct, union or enum, which may be named before it is defined. */
export interface Tagged {
  readonly kind: "tagged";
  readonly keyword: string;
  /** Its tag, then the typedefs of it. */
  readonly names: string[];
  /** The namespaces and classes around it, as in `outer::inner::`. */
  readonly prefix: string;
  span: Span;
  declaration?: Declaration;
  definition?: Complete | Failure;
  /** What a declaration without the body asked for. Clang keeps it for the definition, and GCC drops it. */
  promised?: { readonly packed?: boolean; readonly aligned?: number };
}

/** A broken type is an error only where a value of it is needed: not behind a pointer, or in an unused struct. */
export type CType =
  Complete | Tagged | { readonly kind: "function" } | { readonly kind: "broken"; readonly fault: Failure };

export const broken = (fault: Failure): CType => ({ kind: "broken", fault });

const integerExpr = (value: number): Expr => ({ kind: "integer", value });

export function scalarType(name: string, scalar: CScalar): Complete {
  return { kind: "complete", name, requiredAlign: 1, depth: 0, ...scalar };
}

/** Throws unless a value of the type can be stored. `span` is where one is needed. */
export function complete(type: CType, span: Span): Complete {
  switch (type.kind) {
    case "complete":
      return type;
    case "broken":
      throw type.fault;
    case "function":
      throw new Failure(span, "A function has no size");
    case "tagged":
      if (type.definition instanceof Failure) throw type.definition;
      if (type.definition) return type.definition;
      throw new Failure(span, `${type.keyword} ${type.names[0] ?? ""} is not defined before this point`);
  }
}

function textType(encoding: string, length: Framing["length"]): Type {
  return { kind: "text", encoding, framing: { length, terminator: { unit: 0 } } };
}

/** The type of a field: a lone character is text too. */
export function fieldType({ type, encoding, bytes }: Complete): Type {
  return encoding ? textType(encoding, { kind: "size", bytes: integerExpr(bytes) }) : type;
}

/** An array of characters is text. Without a count it reaches to the end of the file. */
function repeated(element: Complete, count: Expr | undefined): Type {
  if (!element.encoding)
    return { kind: "array", element: element.type, repeat: count ? { kind: "count", count } : { kind: "rest" } };
  if (!count) return textType(element.encoding, { kind: "rest" });
  let bytes = count;
  if (count.kind === "integer") bytes = integerExpr(Number(count.value) * element.bytes);
  else if (element.bytes > 1) bytes = { kind: "binary", operator: "*", left: count, right: integerExpr(element.bytes) };
  return textType(element.encoding, { kind: "size", bytes });
}

/** `count` is absent for `[]`, whose length may then be in the member that `countedBy` names. */
export function arrayOf(element: Complete, count: bigint | undefined, span: Span, countedBy?: string): Complete {
  if (count !== undefined && count < 0n) throw new Failure(span, `An array cannot have ${count} elements`);
  const length = Number(count ?? 0);
  checkSize(length * Math.max(1, element.bytes), span);
  checkNesting(element.depth + 1, "Types", span);
  const stored: Expr | undefined = countedBy === undefined ? undefined : { kind: "name", name: countedBy };
  return {
    ...element,
    encoding: undefined,
    pointee: undefined,
    record: undefined,
    element,
    type: repeated(element, integerExpr(length)),
    openEnded: count === undefined ? repeated(element, stored) : undefined,
    bytes: length * element.bytes,
    depth: element.depth + 1,
  };
}

export function checkSize(bytes: number, span: Span): void {
  if (bytes > MAX_TYPE_BYTES)
    throw new Failure(span, `This is larger than the limit of 2^${Math.log2(MAX_TYPE_BYTES)} bytes`);
}
