/** What a layout leaves at some bit for a field that the user wants to add, and how that field would read. */
import type { Order } from "../bytes/order";
import type { Layout } from "../layout/model";
import type { Room } from "../layout/rewrite/add";
import { fixedBits, fixedCount } from "../layout/constant";
import { showNode } from "../decode/display";
import type { FieldNode, Space, StructNode } from "../decode/node";
import { problemsOf } from "../decode/problems/problems";
import { Tree } from "../decode/tree/tree";

export interface Vacancy {
  readonly room: Room;
  /** The order that the new field would follow. */
  readonly order: Order;
}

const SHOWN_CHILDREN = 6;

function childHolding(node: FieldNode, space: Space, bit: number): FieldNode | undefined {
  if ((node.kind !== "array" && node.kind !== "struct") || node.content.space.id !== space.id) return undefined;
  if (node.kind === "array") {
    const element = node.child(node.indexAt(bit));
    return element && element.start <= bit ? element : undefined;
  }
  for (let index = 0, child = node.child(0); child; child = node.child(++index)) {
    if (child.kind !== "computed" && child.start <= bit && bit < child.end()) return child;
  }
  return undefined;
}

function orderAtEnd(struct: StructNode): Order {
  return struct.child(struct.count() - 1)?.order ?? struct.order;
}

function roomIn(node: FieldNode, bit: number): Room {
  const before = bit - node.start;
  if (node.kind === "padding" && node.member.kind === "skip") {
    const { span, amount } = node.member;
    const isPlain = span && span.file === undefined && fixedCount(amount) !== undefined;
    if (isPlain) return { kind: "skip", statement: span, before, bits: node.end() - node.start };
  } else if (node.kind === "scalar" && node.type.kind === "bytes" && node.field?.type === node.type) {
    const { span } = node.field;
    const { length } = node.type.framing;
    const isFixed = length.kind === "size" && fixedCount(length.bytes) !== undefined;
    if (span && span.file === undefined && (isFixed || length.kind === "rest")) {
      return { kind: "bytes", name: span, before, ...(isFixed && { bits: node.end() - node.start }) };
    }
  } else if (node.kind === "struct" && !node.type.def.isUnion && !node.isBroken() && bit >= node.contentEnd()) {
    const { span } = node.type.def;
    if (!node.type.root && span?.file === undefined)
      return { kind: "end", struct: span, before: bit - node.contentEnd() };
  }
  return { kind: "taken" };
}

/** `top` is the root, or the field whose `via` made the space. */
export function vacancyAt(top: FieldNode, space: Space, bit: number): Vacancy {
  let node = top;
  for (let inner = childHolding(node, space, bit); inner; inner = childHolding(node, space, bit)) node = inner;
  const isInside = (node.kind === "struct" ? node.content : node.stream).space.id === space.id;
  const room: Room = isInside ? roomIn(node, bit) : { kind: "taken" };
  if (room.kind === "end" && node.kind === "struct") return { room, order: orderAtEnd(node) };
  return { room, order: node.order };
}

/** Where a declared field lies, to tell what a change to its declaration moves. Positions are in bits. */
export interface Footprint {
  readonly path: string;
  readonly start: number;
  readonly end: number;
  /** Whether one `skip` can stand for it: it has this size wherever it occurs. */
  readonly isUniform: boolean;
  /** The first field that is read after it. Absent also where the field has an offset of its own. */
  readonly next?: { readonly path: string; readonly start: number };
}

function isInSequence(node: FieldNode): boolean {
  if (node.kind === "padding" || node.kind === "computed") return false;
  return node.parent?.kind === "array" || node.field?.kind !== "field" || node.field.at === undefined;
}

function nextInSequence(node: FieldNode): FieldNode | undefined {
  const { parent } = node;
  if (!parent || !isInSequence(node)) return undefined;
  for (let index = node.index + 1, next = parent.child(index); next; next = parent.child(++index)) {
    if (isInSequence(next)) return next;
  }
  return parent.region ? undefined : nextInSequence(parent);
}

/** For an element, that of its array, since the array is what is declared. */
export function footprintOf(node: FieldNode): Footprint {
  if (node.parent?.kind === "array") return footprintOf(node.parent);
  const { path, start } = node;
  const isStored = node.kind !== "padding" && node.kind !== "computed";
  const isFixed = isStored && node.field?.kind === "field" && fixedBits(node.field.type) !== undefined;
  const next = nextInSequence(node);
  return {
    path,
    start,
    end: node.end(),
    isUniform: isFixed || !path.includes("["),
    next: next && { path: next.path, start: next.start },
  };
}

export type Trial = { readonly value: string; readonly bits: number } | { readonly error: string };

function summarize(node: FieldNode): string {
  if (node.kind !== "array" && node.kind !== "struct") return showNode(node);
  const children = Array.from({ length: SHOWN_CHILDREN }, (_, index) => node.child(index) ?? []).flat();
  const parts = children.filter(({ kind }) => kind !== "padding").map((child) => showNode(child) || "{…}");
  return [...parts, ...(node.child(SHOWN_CHILDREN) ? ["…"] : [])].join(", ");
}

/** Makes the work of reading a layout's last field over a space. The work may pause, and be run again. */
export function trialOf(layout: Layout, space: Space): () => Trial {
  const { root } = new Tree(layout, space.reader.source, undefined, space.clock);
  return () => {
    const node = root.child(root.count() - 1);
    const [problem] = [...root.faults, ...(node ? problemsOf(node) : [])];
    if (problem || !node || root.isBroken()) return { error: problem?.message ?? "the bytes end before this does" };
    return { value: summarize(node), bits: node.end() - node.start };
  };
}
