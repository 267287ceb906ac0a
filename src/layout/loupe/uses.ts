/** The expressions in a member, each with what it may name. */
import type { Expr } from "../expression";
import type { Framing, Member, Transform, Type } from "../model";
import { coreOf } from "./scopes";

export interface Use {
  readonly expr: Expr;
  readonly mayLookAhead?: boolean;
  /** The expression may name its own field. */
  readonly isAfter?: boolean;
  /** A name that is nowhere declared is no error: in an attribute it is a bare word. */
  readonly isOptional?: boolean;
  readonly it?: Type;
}

function framingUses({ length }: Framing, via?: Transform): Use[] {
  const size = length.kind === "size" ? length.bytes : length.kind === "chars" ? length.count : undefined;
  const key = via?.kind === "xor" ? via.key : via?.kind === "rotate" ? via.bits : undefined;
  return [size, key].flatMap((expr) => (expr ? { expr } : []));
}

export function typeUses(type: Type): Use[] {
  switch (type.kind) {
    case "digits":
      return [{ expr: type.size }];
    case "text":
      return framingUses(type.framing);
    case "bytes":
      return framingUses(type.framing, type.via);
    case "region":
      return [...framingUses(type.framing, type.via), ...typeUses(type.inner)];
    case "struct":
      return type.args.map((expr) => ({ expr }));
    case "array": {
      const { repeat, element } = type;
      const inner = typeUses(element);
      if (repeat.kind === "count") return [{ expr: repeat.count }, ...inner];
      return "test" in repeat ? [{ expr: repeat.test, it: element, isAfter: true }, ...inner] : inner;
    }
    default:
      return [];
  }
}

function ownUses(member: Member): Use[] {
  switch (member.kind) {
    case "field":
      return [
        ...typeUses(member.type),
        ...(member.at ? [{ expr: member.at.offset }] : []),
        ...(member.valid ? [{ expr: member.valid.expr, it: coreOf(member.type), isAfter: true }] : []),
        ...[member.equals, member.derived].flatMap((each) => (each ? { expr: each.expr, mayLookAhead: true } : [])),
      ];
    case "computed":
    case "endian":
      return [{ expr: member.value }];
    case "if":
      return [{ expr: member.test }];
    case "switch":
      return [member.on, ...member.cases.flatMap(({ values }) => values)].map((expr) => ({ expr }));
    case "align":
    case "skip":
      return [{ expr: member.amount }];
    case "bitOrder":
      return [];
  }
}

export function usesOf(member: Member): Use[] {
  const args = ("attributes" in member && member.attributes?.flatMap((attribute) => attribute.args)) || [];
  return [...ownUses(member), ...args.map(({ value }) => ({ expr: value, mayLookAhead: true, isOptional: true }))];
}
