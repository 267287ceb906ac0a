/** Questions about all that a type may contain, which let a walk pass over whole arrays. */
import type { Computed, Field, Member, Type } from "../layout/model";
import { armsOf } from "./program";

/** The fields and computed values among members, in every arm. */
export function declaredIn(members: readonly Member[]): (Field | Computed)[] {
  return members.flatMap((member) => {
    if (member.kind === "if" || member.kind === "switch") return declaredIn(armsOf(member).flat());
    return member.kind === "field" || member.kind === "computed" ? [member] : [];
  });
}

export type Part = Type | Field | Computed;

function partsOf(part: Part): readonly Part[] {
  switch (part.kind) {
    case "field":
      return [part.type];
    case "struct":
      return declaredIn([...part.def.members, ...(part.def.instances ?? []).map(({ member }) => member)]);
    case "array":
      return [part.element];
    case "region":
      return [part.inner];
    case "choice":
      return [...part.cases.map((each) => each.type), ...(part.otherwise ? [part.otherwise] : [])];
    default:
      return [];
  }
}

/** The part, and every type and field that may be inside it, each once. */
export function partsWithin(part: Part): ReadonlySet<Part> {
  const parts = new Set([part]);
  for (const each of parts) for (const inner of partsOf(each)) parts.add(inner);
  return parts;
}

/** The same test, which works out its answer for each thing only once. */
export function remembered<Thing extends object>(test: (thing: Thing) => boolean): (thing: Thing) => boolean {
  const known = new WeakMap<Thing, boolean>();
  return (thing) => {
    let answer = known.get(thing);
    if (answer === undefined) known.set(thing, (answer = test(thing)));
    return answer;
  };
}

/** Gives a function that tells whether a part is, or may contain, one that passes the test. */
export function containing(test: (part: Part) => boolean): (part: Part) => boolean {
  return remembered((part) => [...partsWithin(part)].some(test));
}
