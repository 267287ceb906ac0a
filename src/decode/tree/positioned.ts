import type { Computed as ComputedMember, Field, StructDef, StructType, Type } from "../../layout/model";
import { declaredIn, partsWithin, remembered, typesIn } from "../../layout/walk";
import { describeBits, Fault } from "../fault";
import type { Chain, FieldNode, Scope, Site, StructNode, Value } from "../node";
import { chooseType, type Compiled, evaluate, required } from "../program/expressions";
import { scopeAround } from "../program/names";
import type { Code } from "../program/types";
import { equal, is, wrongKind } from "../program/values";
import { streamName, wholeOf } from "../stream";
import { Computed } from "./nodes";

function structIn(type: Type | undefined, scope: Scope): StructType | undefined {
  if (type?.kind === "choice") return structIn(chooseType(type, scope), scope);
  return type?.kind === "struct" ? type : type?.kind === "region" ? structIn(type.inner, scope) : undefined;
}

function isSame(a: Value, b: Value = null): boolean {
  return (
    a === b || (["enum", "float", "range", "struct"] as const).some((kind) => is(a, kind) && is(b, kind) && equal(a, b))
  );
}

/** A struct around the site that is the very one about to be read there again. */
function repeatedStruct(type: StructType, site: Site, scope: Scope): StructNode | undefined {
  const isRepeated = (struct: StructNode) =>
    struct.type.def === type.def &&
    struct.start === site.start &&
    struct.stream.space === site.stream.space &&
    type.args.every((argument, index) => isSame(evaluate(argument, scope), struct.args[index]));
  for (let at: Scope | undefined = scope; at; at = scopeAround(at.struct)) {
    const { struct } = at;
    if (isRepeated(struct)) return struct;
    for (const earlier of struct.chain?.members.get(site.start) ?? [])
      if (earlier.depth < struct.depth && isRepeated(earlier)) return earlier;
  }
  return undefined;
}

function isLinkIn(def: StructDef, member: Field | ComputedMember): boolean {
  const type = member.kind === "field" && member.at ? member.type : undefined;
  return type?.kind === "struct" && type.def === def && !type.parent && !type.root;
}

const linkName = remembered((def: StructDef) => declaredIn(def.members).findLast((each) => isLinkIn(def, each))?.name);

/** The chain that a field continues: one does if it is the last in its struct to lead to another of the same type. */
function chainThrough(field: Field, struct: StructNode): Chain | undefined {
  const { def } = struct.type;
  if (!isLinkIn(def, field)) return undefined;
  if (linkName(def) !== field.name || !struct.scope || struct.type.root) return undefined;
  const chain = struct.chain ?? { first: struct, members: new Map<number, Set<StructNode>>() };
  chain.members.set(struct.start, (chain.members.get(struct.start) ?? new Set<StructNode>()).add(struct));
  return chain;
}

/** Whether a struct of this type may have another like it inside. */
const leadsToItself = remembered((type: Type) =>
  typesIn(type).some(
    (outer) =>
      outer.kind === "struct" &&
      declaredIn(outer.def.members).some((member) =>
        [...partsWithin(member)].some((part) => part.kind === "struct" && part.def === outer.def),
      ),
  ),
);

/** Reads a field at its own offset. One that leads back to a struct around it becomes a link. */
export function placeAtOffset(
  field: Field,
  code: Code,
  offsetIn: Compiled<number>,
  near: Site,
  scope: Scope,
): FieldNode | undefined {
  const stream = field.at?.stream ? required(field.at.stream, scope) : wholeOf(near.stream.space);
  if (!is(stream, "stream")) throw wrongKind("a stream", stream);
  const offset = offsetIn(scope);
  const start = stream.start + offset * 8;
  // To read at an offset in the struct's own stream is to move its cursor there.
  const there = field.at?.stream && stream === scope.struct.content ? { ...scope, position: start } : scope;
  const { decoding, parent, index, order } = near;
  const site: Site = { decoding, parent, index, field, scope: there, order, stream, start, end: -1 };
  if (site.start > stream.end) {
    throw new Fault(
      `offset ${offset} is past the end of ${streamName(stream)} (${describeBits(stream.end - stream.start)})`,
    );
  }
  if (!leadsToItself(field.type)) return decoding.place(field.type, site, code);
  const struct = structIn(field.type, there);
  const target = struct && repeatedStruct(struct, site, there);
  if (target) return new Computed(site, field, () => target);
  const chain = chainThrough(field, scope.struct);
  return site.decoding.place(field.type, chain ? { ...site, chain } : site, code);
}
