/** Sizes that the layout alone decides. */
import { constantInteger } from "./constant";
import type { Expr } from "./expression";
import type { FloatType, Framing, Member, StructDef, Type } from "./model";

const FLOAT_BITS: Record<FloatType["format"], number> = { f16: 16, bf16: 16, f32: 32, f64: 64, f80: 80, f128: 128 };
const DEEPEST = 1000;

/** Only sizes that were found are kept, so a struct may be asked about before it is complete. */
const structSizes = new WeakMap<StructDef, number>();
const measuring = new Set<StructDef>();

/** The value of a constant expression, where it could be a count. */
export function fixedCount(expr: Expr): number | undefined {
  const value = Number(constantInteger(expr));
  return Number.isSafeInteger(value) && value >= 0 ? value : undefined;
}

function times(count: Expr, bits: number | undefined): number | undefined {
  const product = (fixedCount(count) ?? NaN) * (bits ?? NaN);
  return Number.isSafeInteger(product) ? product : undefined;
}

function framedBits({ length }: Framing): number | undefined {
  return length.kind === "size" ? times(length.bytes, 8) : undefined;
}

/** Where the cursor is after a member that it meets `at` bits into a struct. */
export function bitsAfter(member: Member, at: number): number | undefined {
  switch (member.kind) {
    case "field": {
      const bits = member.at ? 0 : fixedBits(member.type);
      return bits === undefined ? undefined : bits + (member.byteAligned ? Math.ceil(at / 8) * 8 : at);
    }
    case "skip":
    case "align": {
      const bits = times(member.amount, member.unit === "byte" ? 8 : 1);
      if (bits === undefined) return undefined;
      return member.kind === "skip" || bits === 0 ? at + bits : Math.ceil(at / bits) * bits;
    }
    case "if":
    case "switch":
      return undefined;
    case "computed":
    case "endian":
    case "bitOrder":
      return at;
  }
}

function measure(def: StructDef): number | undefined {
  let end = 0;
  for (const member of def.members) {
    const after = bitsAfter(member, def.isUnion && member.kind === "field" ? 0 : end);
    if (after === undefined) return undefined;
    end = Math.max(end, after);
  }
  return end;
}

function structBits(def: StructDef): number | undefined {
  if (structSizes.has(def) || measuring.has(def) || measuring.size > DEEPEST) return structSizes.get(def);
  measuring.add(def);
  const bits = measure(def);
  measuring.delete(def);
  if (bits !== undefined) structSizes.set(def, bits);
  return bits;
}

export function fixedBits(type: Type): number | undefined {
  switch (type.kind) {
    case "int":
    case "bool":
      return type.bits;
    case "float":
      return FLOAT_BITS[type.format];
    case "digits":
      return times(type.size, 8);
    case "bytes":
    case "text":
    case "region":
      return framedBits(type.framing);
    case "array":
      return type.repeat.kind === "count" ? times(type.repeat.count, fixedBits(type.element)) : undefined;
    case "struct":
      return structBits(type.def);
    case "varint":
    case "choice":
      return undefined;
  }
}
