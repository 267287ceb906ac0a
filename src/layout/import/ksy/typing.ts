/** Which shapes an operator, a method or a key takes, and what it gives. What is unknown passes everywhere. */
import type { BinaryOperator, BuiltinName } from "../../expression";
import { fail } from "../../failure";
import type { Span } from "../../model";
import { BOOLEAN, elementOf, FLOAT, INTEGER, type Shape, TEXT, UNKNOWN } from "./shapes";

export type Kind = Shape["kind"];
/** Finding a place in the YAML takes a scan, so it waits for an error. */
type Where = () => Span;

const NAMES: Readonly<Record<Kind, string>> = {
  integer: "an integer",
  float: "a float",
  boolean: "true or false",
  text: "a string",
  bytes: "a byte array",
  array: "an array",
  struct: "a struct",
  stream: "a stream",
  unknown: "a value",
};

export const described = ({ kind }: Shape) => (kind === "boolean" ? "a boolean" : NAMES[kind]);

export function demand(shape: Shape, kinds: readonly Kind[], who: string, where: Where): void {
  if (shape.kind === "unknown" || kinds.includes(shape.kind)) return;
  fail(where(), `${who} needs ${kinds.map((kind) => NAMES[kind]).join(" or ")}, not ${described(shape)}`);
}

const familyOf = ({ kind }: Shape): Kind => (kind === "float" ? "integer" : kind === "bytes" ? "array" : kind);

/** A struct may come from a switch that also has plain cases, so it passes too. */
export function areAlike(a: Shape, b: Shape): boolean {
  return familyOf(a) === familyOf(b) || [a, b].some(({ kind }) => kind === "unknown" || kind === "struct");
}

export function demandComparable(a: Shape, b: Shape, where: Where): void {
  if (!areAlike(a, b)) fail(where(), `${described(a)} cannot be compared with ${described(b)}`);
}

export function binaryShape(operator: BinaryOperator, a: Shape, b: Shape, written: string, where: Where): Shape {
  const both = (...kinds: Kind[]) => [a, b].forEach((shape) => demand(shape, kinds, written, where));
  const has = (kind: Kind) => a.kind === kind || b.kind === kind;
  if (operator === "&&" || operator === "||") {
    both("boolean");
    return BOOLEAN;
  }
  if (/^([=!<>]=|[<>])$/.test(operator)) {
    demandComparable(a, b, where);
    return BOOLEAN;
  }
  if (operator === "+" && (has("text") || has("bytes"))) {
    if (!areAlike(a, b)) fail(where(), `${described(b)} cannot be added to ${described(a)}`);
    return a.kind === "unknown" ? b : a;
  }
  both("integer", "float");
  if (/^([&|^]|<<|>>)$/.test(operator)) return INTEGER;
  return has("float") ? FLOAT : has("unknown") ? UNKNOWN : INTEGER;
}

interface Method {
  readonly builtin: BuiltinName;
  /** The kinds that have it, each with the least and the most arguments. */
  readonly on: Partial<Record<Kind, readonly [number, number]>>;
  readonly takes?: Kind;
  readonly gives: (of: Shape) => Shape;
}

const NONE = [0, 0] as const;
const SEQUENCES = { array: NONE, bytes: NONE };
const COUNT: Method = { builtin: "countof", on: { ...SEQUENCES, text: NONE }, gives: () => INTEGER };

export const METHODS = new Map<string, Method>([
  ["size", COUNT],
  ["length", COUNT],
  ...(["first", "last", "min", "max"] as const).map(
    (builtin) => [builtin, { builtin, on: SEQUENCES, gives: elementOf }] as const,
  ),
  ["reverse", { builtin: "reverse", on: { text: NONE, bytes: NONE }, gives: (of) => of }],
  ["substring", { builtin: "substring", on: { text: [2, 2] }, takes: "integer", gives: () => TEXT }],
  [
    "to_i",
    {
      builtin: "to_int",
      on: { text: [0, 1], integer: NONE, float: NONE, boolean: NONE },
      takes: "integer",
      gives: () => INTEGER,
    },
  ],
  [
    "to_s",
    {
      builtin: "to_text",
      on: { bytes: [1, 1], array: [1, 1], integer: NONE, float: NONE, boolean: NONE, text: NONE },
      takes: "text",
      gives: () => TEXT,
    },
  ],
]);

export function checkArguments(name: string, { on, takes }: Method, of: Shape, args: Shape[], where: Where): void {
  const own = on[of.kind];
  const counts = own ?? Object.values(on).flat();
  const [least, most] = [Math.min(...counts), Math.max(...counts)];
  if (args.length < least || args.length > most) {
    const count = `${least === most ? "" : "at most "}${most || "no"} argument${most === 1 ? "" : "s"}`;
    fail(where(), `${name}${own ? ` of ${described(of)}` : ""} takes ${count}`);
  }
  if (takes) for (const shape of args) demand(shape, [takes], name, where);
}
