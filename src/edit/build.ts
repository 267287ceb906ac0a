/** The bytes of a new file, of new elements, or of the fields that a choice makes appear. */
import type { Order } from "../bytes/order";
import { memorySource } from "../bytes/source";
import { showNode, typeNameOf } from "../decode/display";
import type { ArrayNode, FieldNode, Scope, Site, StoredNode, StructNode, Value } from "../decode/node";
import { isAnonymous, joinPath } from "../decode/path";
import type { Member, StructDef, Type } from "../layout/model";
import { closest } from "../layout/names";
import { declaredIn } from "../layout/walk";
import { Builder, type Island } from "./builder";
import type { Given } from "./given";
import { bitsOf, joinBits, type Bits } from "./patch";
import { EditRefused } from "./request";

export interface Built {
  readonly bits: Bits;
  readonly islands: readonly Island[];
}

const MAX_PASSES = 24;
const WIDEST_ALIGNMENT_BITS = 8 * 65536;

/** Everything that was given must have been used, and nothing may have stopped short. */
function verify(builder: Builder): void {
  for (const { node, given } of builder.structs.values()) {
    if (node.kind !== "struct") continue;
    const fault = node.isBroken() ? node.faults[0] : undefined;
    if (fault) throw new EditRefused(fault.path, fault.message);
    if (given?.kind !== "record" || isAnonymous(node)) continue;
    const { def } = node.type;
    const names = node.program.memberNames;
    const computed = declaredIn(def.members).filter(({ kind }) => kind === "computed");
    for (const name of given.members.keys()) {
      if (node.member(name) || computed.some((member) => member.name === name)) continue;
      const guess = closest(name, names);
      const reason = names.includes(name)
        ? "is absent with these values of the other fields"
        : `no such field${guess ? `. Did you mean ${guess}?` : ""}`;
      throw new EditRefused(joinPath(node.path, name), reason);
    }
  }
}

function build(type: Type, site: Site, given: Given | undefined): Built & { node: StoredNode | undefined } {
  let pinned = new Map<string, Value>();
  let builtBytes = 0;
  for (let pass = 0; pass < MAX_PASSES; pass++) {
    // To the layout, the file is as long as the pass before would leave it.
    const file = { bytes: site.stream.space.reader.size + builtBytes, isMeasured: false };
    const builder = new Builder(pinned, () => {
      file.isMeasured = true;
      return file.bytes;
    });
    const isSettled = () =>
      [...builder.pins].every(([path, value]) => pinned.get(path) === value) &&
      (!file.isMeasured || file.bytes === site.stream.space.reader.size + builtBytes);
    try {
      const { node, bits } = builder.build(type, site, given);
      builtBytes = Math.ceil(bits.length / 8);
      for (const struct of builder.structs.values()) if (struct.node.kind === "struct") struct.node.count();
      if (isSettled()) {
        verify(builder);
        return { node, bits, islands: [...builder.islands.values()] };
      }
    } catch (error) {
      // With the lengths that this pass has found, a choice may take another arm.
      if (!(error instanceof EditRefused) || isSettled()) throw error;
    }
    pinned = new Map([...pinned, ...builder.pins]);
  }
  throw new EditRefused("", "the lengths and counts of the new fields never come to rest");
}

function unhurried<T>(node: FieldNode, work: () => T): T {
  return node.stream.space.clock.unhurried(work);
}

export function buildRoot(root: StructNode, given: Given | undefined): Built {
  const { decoding, order, stream } = root;
  return build(
    root.type,
    { decoding, parent: undefined, index: 0, field: undefined, scope: undefined, order, stream, start: 0, end: -1 },
    given,
  );
}

/** Elements for an array, the first of them to have `index` and to lie at `start`. */
export function buildElements(
  array: ArrayNode,
  index: number,
  start: number,
  givens: readonly (Given | undefined)[],
): Built {
  const { decoding, field, order, content: stream } = array;
  let position = start;
  const built = givens.map((given, at) => {
    const scope = array.scope && { ...array.scope, index: index + at, position };
    const site = { decoding, parent: array, index: index + at, field, scope, order, stream, start: position, end: -1 };
    const element = unhurried(array, () => build(array.type.element, site, given));
    position += element.bits.length;
    return element;
  });
  return {
    bits: joinBits(
      built.map(({ bits }) => bits),
      order.bitOrder,
    ),
    islands: built.flatMap(({ islands }) => islands),
  };
}

interface Arm {
  readonly struct: StructNode;
  readonly scope: Scope;
  readonly order: Order;
  readonly start: number;
}

/** The members of one arm of a choice, with their defaults as the field view shows them. */
export function buildMembers(
  members: readonly Member[],
  { struct, scope, order, start }: Arm,
  kept: ReadonlyMap<string, Given>,
) {
  // The arm is built as a struct that begins where its own struct does, so that `align` counts from the same place.
  const first = struct.region?.inner.start ?? struct.start;
  const skipped = (start - first) % WIDEST_ALIGNMENT_BITS;
  const before: Member = { kind: "skip", unit: "bit", amount: { kind: "integer", value: skipped } };
  const def: StructDef = { name: struct.type.def.name, isUnion: false, parameters: [], members: [before, ...members] };
  const { decoding, content: stream, parent, index, field } = struct;
  const site = { decoding, parent, index, field, scope, order, stream, start: start - skipped, end: -1 };
  const type: Type = { kind: "struct", def, args: [], parent: { kind: "context", name: "parent" } };
  const { node, bits } = unhurried(struct, () => build(type, site, { kind: "record", members: kept }));
  const children =
    node?.kind === "struct" ? Array.from({ length: node.count() }, (_, at) => node.child(at) ?? []).flat() : [];
  return {
    bits: bitsOf(memorySource(bits.bytes), skipped, bits.length, order.bitOrder),
    members: children
      .filter(({ kind }) => kind !== "padding" && kind !== "computed")
      .map((child) => ({ name: child.name, shown: showNode(child) || typeNameOf(child) })),
  };
}
