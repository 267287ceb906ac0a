import { FLOAT_FORMATS } from "../../bytes/float";
import type { Type } from "../../layout/model";
import { Circular, Fault } from "../fault";
import type { Scope, Site } from "../node";
import { ElementCompiler, type Taps } from "./compile";
import { Sequence, UNSKIMMABLE } from "./sequence";
import { Skimmer } from "./skimmer";
import { Terms } from "./terms";

/** The size in bits that every element has; else a way to step over them; else undefined: each must be read. */
type Shape = number | Skimmer | undefined;

type Around = Pick<Site, "order" | "field">;

function compile(type: Type, { order, field }: Around, scope: Scope, isAligned: boolean, taps?: Taps) {
  const terms = new Terms(scope, field?.name);
  const compiler = new ElementCompiler(terms, taps);
  const sequence = new Sequence();
  let shape: Shape;
  try {
    compiler.type(type, { sequence, level: undefined, order, path: "" });
    const bits = taps ? undefined : sequence.constantBits;
    if (bits !== undefined && (!compiler.assumesAlignment || (isAligned && bits % 8 === 0))) shape = bits;
    else if (isAligned) shape = new Skimmer(sequence.route(), JSON.stringify([order, terms.inputs]));
  } catch (error) {
    if (error instanceof Fault || error instanceof Circular) return { shape, isGeneral: false };
    if (error !== UNSKIMMABLE && !(error instanceof RangeError)) throw error;
  }
  return { shape, isGeneral: terms.inputs.length === 0 };
}

/** The shapes that hold wherever their type stands, by order and alignment. */
const general = new WeakMap<Type, Map<string, Shape>>();

export function elementShape(type: Type, array: Around, scope: Scope, isAligned: boolean): Shape {
  if (type.kind === "int" || type.kind === "bool") return type.bits;
  if (type.kind === "float") return FLOAT_FORMATS[type.format].bytes * 8;
  const key = `${array.order.endian} ${array.order.bitOrder} ${isAligned}`;
  const known = general.get(type);
  if (known?.has(key)) return known.get(key);
  const { shape, isGeneral } = compile(type, array, scope, isAligned);
  if (isGeneral) general.set(type, (known ?? new Map<string, Shape>()).set(key, shape));
  return shape;
}

/** A skimmer that also reads some of each element's values. */
export function tappedSkimmer(type: Type, array: Around, scope: Scope, taps: Taps): Skimmer | undefined {
  const { shape } = compile(type, array, scope, true, taps);
  return typeof shape === "number" ? undefined : shape;
}
