/** Refuses structs that could never end, and those nested more deeply than anything could walk. */
import type { Field, StructDef, Type } from "../model";
import { fixedCount } from "../size";
import { fail } from "./failure";
import { MAX_NESTING } from "./limits";

/** The struct that is read whenever a field of this type is. */
function certainStruct(type: Type): StructDef | undefined {
  if (type.kind === "struct") return type.def;
  if (type.kind === "region") return certainStruct(type.inner);
  return type.kind === "array" && type.repeat.kind === "count" && fixedCount(type.repeat.count)
    ? certainStruct(type.element)
    : undefined;
}

export function checkNesting(defs: Iterable<StructDef>): void {
  const depths = new Map<StructDef, number>();
  const open = new Set<StructDef>();

  function depthOfField({ type, at, name, span = { from: 0, to: 0 } }: Field): number {
    const def = at ? undefined : certainStruct(type);
    if (!def) return 0;
    if (open.has(def))
      fail(span, `${def.name} contains itself without end: put ${name} under an if, or give it an offset`);
    const depth = open.size > MAX_NESTING ? Infinity : depthOf(def);
    return depth > MAX_NESTING ? fail(span, `structs are nested more than ${MAX_NESTING} levels deep here`) : depth;
  }

  function depthOf(def: StructDef): number {
    const known = depths.get(def);
    if (known !== undefined) return known;
    open.add(def);
    const depth =
      1 + def.members.reduce((most, each) => Math.max(most, each.kind === "field" ? depthOfField(each) : 0), 0);
    open.delete(def);
    depths.set(def, depth);
    return depth;
  }

  for (const def of defs) depthOf(def);
}
