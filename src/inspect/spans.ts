/** Which fields cover a stretch of bits, with their colours and types. The cost follows the stretch, not what lies after it. */
import { unitBytes } from "../decode/tree/frame";
import type { FieldNode } from "../decode/node";
import { orderFor } from "../decode/program/loads";
import { isPositioned } from "../decode/problems/survey";
import { textIn } from "../decode/text";
import type { Framing } from "../layout/model";
import type { TextField, TypedField } from "../scan/find/query";
import type { Encoding } from "../text/encoding";
import { ancestors, isParent, type ParentNode } from "./family";

export interface BitRange {
  readonly space: string;
  readonly start: number;
  readonly end: number;
}

export interface Cover {
  readonly node: FieldNode;
  readonly start: number;
  readonly end: number;
}

interface Visit {
  readonly parent: ParentNode;
  index: number;
  /** A child has reached the end of the range, so that nothing after it need be read. */
  isPast: boolean;
}

/** The parts of `covers` that none of `others` lies over. Both are in the order of their starts. */
function* uncovered(covers: readonly Cover[], others: readonly Cover[]): Generator<Cover> {
  let [next, reached] = [0, 0];
  for (const { node, start, end } of covers) {
    reached = Math.max(reached, start);
    for (let other = others[next]; other && other.start < end; other = others[++next]) {
      if (other.start > reached) yield { node, start: reached, end: other.start };
      reached = Math.max(reached, other.end);
    }
    if (end > reached) yield { node, start: reached, end };
    reached = Math.max(reached, end);
  }
}

/** Finds the leaves that cover some of a range. It can be paused and run again. */
export class CoverSearch {
  private readonly covers: Cover[] = [];
  private readonly stack: Visit[] = [];

  constructor(private readonly range: BitRange) {}

  /** Searches under a node. A field positioned far from its declaration is found only from a node near it. */
  add(top: FieldNode): void {
    if (this.stack.length === 0) this.enter(top);
    for (let visit = this.stack.at(-1); visit; visit = this.stack.at(-1)) {
      const { parent, index, isPast } = visit;
      parent.stream.space.clock.tick();
      const isOver = isPast && (parent.kind === "array" || index >= parent.knownCount);
      const child = isOver ? undefined : parent.child(index);
      if (child) {
        const isApart = isPositioned(child);
        const overlaps = isApart || (parent.kind === "struct" && parent.type.def.isUnion);
        if ((overlaps || !isPast) && this.enter(child) && !isApart) visit.isPast = true;
        visit.index++;
        continue;
      }
      this.stack.pop();
      const outer = this.stack.at(-1);
      if (outer && !isPositioned(parent)) outer.isPast ||= isPast || (parent.region?.end ?? 0) >= this.range.end;
    }
  }

  /** In order. Where two overlap, padding yields; else the one that starts first, or was declared first, keeps the bits. */
  found(): Cover[] {
    const byStart = (a: Cover, b: Cover) => a.start - b.start;
    const fields = this.covers.filter(({ node }) => node.kind !== "padding").sort(byStart);
    const padding = this.covers.filter(({ node }) => node.kind === "padding").sort(byStart);
    const apart: Cover[] = [];
    for (const cover of [...fields, ...uncovered(padding, fields)].sort(byStart)) {
      const start = Math.max(cover.start, apart.at(-1)?.end ?? 0);
      if (start < Math.min(cover.end, this.range.end) && cover.end > this.range.start) apart.push({ ...cover, start });
    }
    return apart;
  }

  /** Returns whether the node is already known to reach the end of the range. */
  private enter(node: FieldNode): boolean {
    const { space, start, end } = this.range;
    if (node.kind === "computed") return false;
    const isHere = node.stream.space.id === space;
    if (isHere && node.start >= end) return true;
    if (isParent(node) && node.content.space.id === space) {
      if (node.kind === "array" && node.stride === 0) return false;
      this.stack.push({ parent: node, index: node.kind === "array" ? node.indexAt(start) : 0, isPast: false });
      return false;
    }
    if (!isHere) return false;
    const nodeEnd = node.end();
    if (nodeEnd > start) this.covers.push({ node, start: node.start, end: nodeEnd });
    return nodeEnd >= end;
  }
}

const COLOURS = 6;

/**
 * Neighbouring fields differ, and a field is alike in every element of an array. Each level of structs steps through
 * the colours the other way round, which keeps a struct's last field apart from the field after the struct.
 */
export function colourOf(node: FieldNode): number {
  const members = [node, ...ancestors(node)].filter(({ parent }) => parent?.kind === "struct").reverse();
  const sum = members.reduce((total, { index }, level) => total + (level % 2 ? -index : index), 0);
  return ((sum % COLOURS) + COLOURS) % COLOURS;
}

export function isInOddElement(node: FieldNode): boolean {
  const element = [node, ...ancestors(node)].find(({ parent }) => parent?.kind === "array");
  return element !== undefined && element.index % 2 === 1;
}

const OTHER = { kind: "other" } as const;

function fillerOf({ length, terminator, pad }: Framing, encoding: Encoding): TextField["filler"] {
  if (length.kind === "terminated" || length.kind === "rest") return "resizes";
  const unit = terminator && terminator.unit !== 0 ? undefined : (pad ?? terminator?.unit);
  return length.kind === "size" && unit !== undefined ? unitBytes(unit, encoding) : undefined;
}

/** Undefined for bytes of which the layout says nothing. */
export function storedTypeOf(node: FieldNode): TypedField["type"] | undefined {
  if (node.kind === "padding" || (node.kind === "scalar" && node.type.kind === "bytes" && !node.type.via))
    return undefined;
  if (node.kind !== "scalar" || node.region || node.start % 8 !== 0 || node.end() % 8 !== 0) return OTHER;
  const { type, frame } = node;
  const text = textIn(node);
  if (text && frame && !text.endsHigh) {
    const content = { from: text.range.start / 8, to: text.range.end / 8 };
    return { kind: "text", encoding: text.encoding.id, content, filler: fillerOf(frame.framing, text.encoding) };
  }
  if (type.kind !== "int" && type.kind !== "float") return OTHER;
  const shape = { bits: node.end() - node.start, endian: orderFor(type, node.order).endian };
  if (type.kind === "int") return shape.bits <= 128 ? { ...shape, kind: type.signed ? "i" : "u" } : OTHER;
  return type.format === "f80" || type.format === "f128" ? OTHER : { ...shape, kind: type.format };
}
