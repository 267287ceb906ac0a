/** Sizes that the layout alone decides. */
import type { Expr } from "../expression";
import type { Framing, Member, StructDef, Type } from "../model";

const FOLDS: Partial<Record<string, (left: number, right: number) => number>> = {
  "+": (left, right) => left + right,
  "-": (left, right) => left - right,
  "*": (left, right) => left * right,
  "/": (left, right) => Math.trunc(left / right),
  "<<": (left, right) => left * 2 ** right,
};

/** The value of plain arithmetic on literals, where it could be a count. */
export function fixedCount(expr: Expr): number | undefined {
  let value: number | undefined;
  if (expr.kind === "integer") value = Number(expr.value);
  else if (expr.kind === "binary") {
    const [left, right] = [fixedCount(expr.left), fixedCount(expr.right)];
    if (left !== undefined && right !== undefined) value = FOLDS[expr.operator]?.(left, right);
  }
  return value !== undefined && Number.isSafeInteger(value) && value >= 0 ? value : undefined;
}

const times = (a: number | undefined, b: number | undefined) =>
  a === undefined || b === undefined ? undefined : a * b;

const framedBits = ({ length }: Framing) => (length.kind === "size" ? times(fixedCount(length.bytes), 8) : undefined);

export function fixedBits(type: Type): number | undefined {
  switch (type.kind) {
    case "int":
    case "bool":
      return type.bits;
    case "float":
      return type.format === "bf16" ? 16 : Number(type.format.slice(1));
    case "digits":
      return times(fixedCount(type.size), 8);
    case "bytes":
    case "text":
    case "region":
      return framedBits(type.framing);
    case "array":
      return type.repeat.kind === "count" ? times(fixedCount(type.repeat.count), fixedBits(type.element)) : undefined;
    case "struct":
      return structBits(type.def);
    case "varint":
    case "choice":
      return undefined;
  }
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
      const bits = times(fixedCount(member.amount), member.unit === "byte" ? 8 : 1);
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

const sizes = new WeakMap<StructDef, number | undefined>();

function structBits(def: StructDef): number | undefined {
  if (sizes.has(def)) return sizes.get(def);
  // A struct that contains itself meets this entry, and so has no fixed size.
  sizes.set(def, undefined);
  let end = 0;
  for (const member of def.members) {
    const after = bitsAfter(member, def.isUnion && member.kind === "field" ? 0 : end);
    if (after === undefined) return undefined;
    end = Math.max(end, after);
  }
  sizes.set(def, end);
  return end;
}
