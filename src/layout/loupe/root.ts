/** The top level of the main layout: its order, and its `records` where it has only types. */
import type { Order } from "../../bytes/order";
import type { Field, Layout, Member, StructDef } from "../model";
import { closest } from "../suggest";
import { flatMembers, isOnDemand } from "../walk";
import { ownAbi } from "./abi";
import type { Compiler } from "./compiler";
import { fail } from "./failure";
import { findType, type Module } from "./module";
import { structName, structOf } from "./structs";
import { child, type Syntax, typeOf } from "./syntax";

const START = { from: 0, to: 0 };

/** The struct that a definition is, or that it is a plain typedef of. */
function structBehind(definition: Syntax | undefined): Syntax | undefined {
  const isAlias = definition?.name === "Declarator" && definition.children.length === 1;
  const node = isAlias && definition.parent ? typeOf(definition.parent) : definition;
  return node?.name === "StructType" && child(node, "Block") && !child(node, "Arguments") ? node : undefined;
}

/** The structs that could be the record, ordered by where they end, so that the last is no inner one. */
export function recordTypeNames(module: Module): string[] {
  const structs = new Set([...module.types.values()].flatMap((definition) => structBehind(definition) ?? []));
  return [...structs].sort((a, b) => a.to - b.to).flatMap((node) => structName(node)?.text ?? []);
}

function recordsOf(compiler: Compiler, module: Module, name: string): Field {
  const node = structBehind(findType(module, name));
  if (!node) {
    const guess = closest(name, recordTypeNames(module));
    fail(START, `there is no struct ${name} to repeat${guess ? `; did you mean ${guess}?` : ""}`);
  }
  const def = structOf(compiler, node);
  const element = { kind: "struct", def, args: [] } as const;
  const type = { kind: "array", element, repeat: { kind: "rest" } } as const;
  return { kind: "field", name: "records", type, typeName: name, span: def.span };
}

/** Takes the constant orders that stand before the first field out of the members. */
function splitOrder(members: readonly Member[], initial: Order): [Order, Member[]] {
  let order = initial;
  const rest: Member[] = [];
  let hasBegun = false;
  for (const member of members) {
    if (!hasBegun && member.kind === "bitOrder") order = { ...order, bitOrder: member.value };
    else if (!hasBegun && member.kind === "endian" && member.value.kind === "text") {
      order = { ...order, endian: member.value.value === "big" ? "big" : "little" };
    } else {
      rest.push(member);
      hasBegun ||= member.kind !== "computed" && member.kind !== "bitOrder";
    }
  }
  return [order, rest];
}

export function lowerRoot(compiler: Compiler, module: Module): Pick<Layout, "root" | "order"> {
  const { source } = compiler;
  const abi = ownAbi(compiler, module.syntax);
  const top = structOf(compiler, module.syntax);
  for (const [, definition] of module.types) {
    const node = definition.name === "Declarator" && definition.parent ? typeOf(definition.parent) : definition;
    if (node?.name === "StructType" && child(node, "Block")) compiler.attempt(() => structOf(compiler, node));
  }
  const [order, members] = splitOrder(top.members, {
    endian: source.endian ?? abi?.endian ?? "little",
    bitOrder: source.bitOrder ?? abi?.bitOrder ?? "msb",
  });
  const hasFields = flatMembers(members).some(({ kind }) => kind === "field");
  const record = hasFields || compiler.hasErrors ? undefined : (source.type ?? recordTypeNames(module).at(-1));
  if (record !== undefined)
    members.splice(members.findLastIndex((member) => !isOnDemand(member)) + 1, 0, recordsOf(compiler, module, record));
  const root: StructDef = { ...top, members };
  return { root, order };
}
