/** The rules that keep a positioned field's offset pointing at it, and a fixed field where it is. */
import { showValue } from "../../decode/display";
import { describeBits } from "../../decode/fault";
import type { FieldNode, Scope, Space, StoredNode } from "../../decode/node";
import { joinPath } from "../../decode/path";
import { checkScope } from "../../decode/problems/checks";
import { Claims, isPositioned } from "../../decode/problems/survey";
import { holds, sizeFrom } from "../../decode/program/expressions";
import { toInteger, toNumber } from "../../decode/program/values";
import { rangeOf, sliceOf } from "../../decode/stream";
import type { Expr } from "../../layout/expression";
import type { Field } from "../../layout/model";
import { encodeNumber } from "../change/encode";
import { growthOf, MAX_WRITTEN_BYTES, wholeBytes } from "../change/patch";
import { type Change, looseChange, type Revision } from "../change/revision";
import type { Stretch } from "../change/shifts";
import { type Footprint, type Footprints, indexesWhere, valueAfter } from "../reach/footprints";
import { HERE, type Mentions } from "../reach/mentions";
import { anchorOf } from "../reach/seek";
import { EditRefused } from "../request";
import { follow, inBytes, type Rule } from "./rules";
import { solve, supposing } from "./solve";
import { AS_IT_IS, integerIn, type Term, termOf } from "./term";

/** A field would move by so many bits, and may not. Fill before it, or a move of what grew, can still lift this. */
export class Immovable extends EditRefused {
  /** The positioned field that has outgrown its place, if that one is free to move. */
  moverPath: string | undefined;

  constructor(
    readonly node: StoredNode,
    readonly excess: number,
    message: string,
  ) {
    super("", message);
  }
}

/** Whether a field has the clause, and its condition holds. */
export function isDeclared(clause: "fixed" | "fixedSize" | "locked" | "appendOnly", node: StoredNode): boolean {
  const condition = node.parent?.kind === "struct" ? node.field?.[clause] : undefined;
  const scope = condition && checkScope(node);
  return condition !== undefined && scope !== undefined && holds(condition, scope);
}

export const isFixed = (node: StoredNode) => isDeclared("fixed", node);
export const keepsSize = (node: StoredNode) => isFixed(node) || isDeclared("fixedSize", node);

function whyFixed({ field }: StoredNode, what: string): string {
  return `would ${what}, and the layout does not allow that${field?.doc ? `. ${field.doc.replace(/\s+/g, " ")}` : ""}`;
}

export function resizeRefusal(node: StoredNode): EditRefused {
  return new EditRefused(node.path, whyFixed(node, "change its size"));
}

function moveRefusal(node: StoredNode, excess: number): Immovable {
  return new Immovable(node, excess, `${node.path}: ${whyFixed(node, `move by ${describeBits(Math.abs(excess))}`)}`);
}

function offsetTerm(node: StoredNode): Term | undefined {
  const offset = isPositioned(node) ? node.field?.at?.offset : undefined;
  return offset && node.scope && !isCursor(offset) ? termOf(offset, node.scope) : undefined;
}

/** How many bits further on a positioned field would be than where its stored offset, left as it is, would point. */
function driftOf(node: StoredNode, term: Term, revision: Revision): number {
  const was = integerIn(AS_IT_IS, term);
  const pointer = solve(term, was, AS_IT_IS, true)?.node;
  const world = supposing(revision, pointer ? [{ node: pointer, value: BigInt(toInteger(pointer.value())) }] : []);
  return revision.shiftOf(node) - revision.shiftOfStart(node.stream) - Number(integerIn(world, term) - was) * 8;
}

const offsetKey = (path: string) => `offset ${path}`;

function offsetRule(node: StoredNode, offset: Expr, scope: Scope): Rule {
  const term = termOf(offset, scope);
  const rule: Rule = {
    key: offsetKey(node.path),
    node,
    kind: "offset",
    term,
    enforce(revision) {
      const { space } = node.stream;
      const cut = revision.resizing.find(
        (change) => change.space.id === space.id && change.start < node.start && node.start < change.end,
      );
      if (cut && solve(term, integerIn(AS_IT_IS, term), AS_IT_IS, true)) {
        return new EditRefused(node.path, `starts inside the bytes of ${cut.owner.path} that would be replaced`);
      }
      const bytes = inBytes(revision.shiftOf(node) - revision.shiftOfStart(node.stream), node);
      if (cut || bytes instanceof EditRefused) return bytes instanceof EditRefused ? bytes : undefined;
      const isHeld = revision.resizing.length > 0 && isFixed(node);
      const drift = isHeld ? driftOf(node, term, revision) : 0;
      if (drift !== 0) return moveRefusal(node, drift);
      const outcome = follow(rule, term, integerIn(AS_IT_IS, term) + bytes, revision);
      return outcome instanceof EditRefused
        ? new Immovable(node, driftOf(node, term, revision), outcome.message)
        : outcome;
    },
  };
  return rule;
}

function fixedRule(node: StoredNode): Rule {
  return {
    key: `fixed ${node.path}`,
    node,
    kind: "offset",
    enforce(revision) {
      if (revision.growthOf(node) !== 0) return resizeRefusal(node);
      const shift = isPositioned(node) || !isFixed(node) ? 0 : revision.shiftOf(node);
      return shift === 0 ? undefined : moveRefusal(node, shift);
    },
  };
}

/** A field that is read wherever its stream has got to needs no repair. */
export function isCursor(offset: Expr): boolean {
  return offset.kind === "call" && offset.name === "stream_pos";
}

export function offsetRules(node: FieldNode): Rule[] {
  if (node.kind === "computed" || node.kind === "padding") return [];
  const offset = isPositioned(node) ? node.field?.at?.offset : undefined;
  return [
    ...(keepsSize(node) ? [fixedRule(node)] : []),
    ...(offset && node.scope && !isCursor(offset) ? [offsetRule(node, offset, node.scope)] : []),
  ];
}

/** The elements that need rules: those that meet a change, and those whose targets a plain pointer cannot follow. */
export function elementsConcerned({ array, list }: Footprints, revision: Revision, mentions: Mentions): number[] {
  const shifts = revision.shiftsIn(array.content.space);
  const inFile = revision.resizing.filter(({ space }) => !space.origin);
  const firstMoved = inFile.reduce((least, { start }) => Math.min(least, start), Infinity);
  const mayMove = !mentions.reaches(array.type, new Set([HERE]));
  const meets = (start: number, end: number) => (!mayMove && end >= firstMoved) || shifts.meets(start, end);
  const isConcerned = ({ start, end, targets }: Footprint) => {
    if (!targets || meets(start, end)) return true;
    for (const { pointer, start, end } of targets) {
      if (meets(start, end)) return true;
      if (end >= firstMoved && (!pointer || valueAfter(pointer, shifts.at(start)) === undefined)) return true;
    }
    return false;
  };
  return indexesWhere(list, isConcerned);
}

/** Repairs the plain pointers that no rule has seen to. Nothing depends on them, so they come after all rules. */
export function repoint({ array, list }: Footprints, revision: Revision, hasRule: (key: string) => boolean): void {
  if (revision.resizing.length === 0) return;
  const shifts = revision.shiftsIn(array.content.space);
  const noBytes = new Uint8Array(0);
  list.forEach(({ targets = [] }, index) => {
    for (const { pointer, start } of targets) {
      const shift = shifts.at(start);
      if (!pointer || shift === 0) continue;
      const { field, like } = pointer;
      const element = joinPath(array.path, index);
      const [path, target] = [joinPath(element, field.name), joinPath(element, field.target.name)];
      if (hasRule(offsetKey(target)) || revision.ignores(target)) continue;
      const value = pointer.value + Math.trunc(shift / 8);
      const content = encodeNumber(field.type, value, like.order, path, noBytes);
      const [before, after] = [showValue(pointer.value, like), showValue(value, like)];
      revision.pointerPatches.push({ start: pointer.start, end: pointer.end, content });
      revision.pointerNames.add(field.name);
      revision.pointerArrays.add(array);
      revision.repairs.set(path, { path, reason: "offset", before, after });
    }
  });
}

/** Bits that are read in sequence from an anchor: the root, a positioned field, or the field that a `via` belongs to. */
interface Claim extends Stretch {
  readonly anchor: StoredNode;
}

/** In bytes; 1 where the field says nothing. */
export function alignmentOf(field: Field | undefined, scope: Scope | undefined): number {
  const aligned = field?.aligned;
  return aligned && scope ? Math.max(1, sizeFrom(aligned, scope, "alignment")) : 1;
}

/** The field that a positioned field's offset is stored in. */
function pointerOf(node: StoredNode) {
  const term = offsetTerm(node);
  return term && solve(term, integerIn(AS_IT_IS, term), AS_IT_IS, true)?.node;
}

/** The unused tail of a region is free where positioned fields are declared in the region. */
function claimsIn(space: Space, anchors: readonly StoredNode[]): Claim[] {
  const own = anchors.filter(({ stream }) => stream.space.id === space.id);
  const tails = new Map<string, Stretch[]>();
  const claims: Claim[] = [];
  const seen = new Set<FieldNode>();
  for (const anchor of own) {
    for (let at = anchor.parent; at && !seen.has(at); at = at.parent) {
      seen.add(at);
      if (!at.region || at.content.space.id !== space.id) continue;
      const { path } = anchorOf(at);
      if (at.region.via) claims.push({ start: 0, end: at.contentEnd(), anchor: at });
      else tails.set(path, [...(tails.get(path) ?? []), { start: at.contentEnd(), end: at.region.inner.end }]);
    }
  }
  for (const anchor of own) {
    let { start } = anchor;
    for (const tail of tails.get(anchor.path)?.sort((a, b) => a.start - b.start) ?? []) {
      if (tail.start > start) claims.push({ start, end: tail.start, anchor });
      start = Math.max(start, tail.end);
    }
    claims.push({ start, end: anchor.end(), anchor });
  }
  return claims;
}

/** The byte that so many bits are all made of, if that is 00 or FF. */
function fillByte(space: Space, start: number, bits: number): number | undefined {
  if (start % 8 !== 0 || bits > MAX_WRITTEN_BYTES * 8) return undefined;
  const bytes = sliceOf(rangeOf(space, start, start + bits), 0, Infinity);
  const [first] = bytes;
  return (first === 0 || first === 0xff) && bytes.every((byte) => byte === first) ? first : undefined;
}

export class Fill {
  private readonly maps = new Map<string, { claims: Claim[]; gaps: Stretch[] }>();
  private aligned: Map<string, { node: StoredNode; unit: number }> | undefined;
  /** By key: how many bits were taken, or when negative added, to keep a field in place. */
  private readonly taken = new Map<string, number>();

  constructor(
    private readonly anchors: readonly StoredNode[],
    private readonly revision: Revision,
  ) {}

  /** True if it has changed the fill before the field. Otherwise the refusal learns what could move instead. */
  keepInPlace(refusal: Immovable): boolean {
    const { revision } = this;
    const { node } = refusal;
    const { space } = node.stream;
    const cause = revision.resizing
      .filter((change) => change.space.id === space.id && change.end <= node.start && !change.isFill)
      .sort((a, b) => a.end - b.end)
      .at(-1);
    if (!cause || refusal.excess % 8 !== 0 || refusal.excess === 0) return false;
    const outermost = this.claimAround(cause);
    const edge = outermost?.end ?? cause.end;
    const key = `fill ${space.id} ${edge}`;
    const bits = (this.taken.get(key) ?? 0) + refusal.excess;
    const gap = this.mapOf(space).gaps.find(({ end }) => end > edge);
    const start = bits > 0 ? Math.max(edge, gap?.start ?? Infinity) : edge;
    const end = start + Math.max(0, bits);
    const isTaken = revision.resizing.some(
      (change) => change.space.id === space.id && change.start > start && change.start < end,
    );
    const isFree = bits <= 0 || (end <= (gap?.end ?? 0) && !isTaken && fillByte(space, start, bits) !== undefined);
    if (!isFree || end > node.start || start % 8 !== 0) {
      const mover = outermost?.anchor;
      if (mover && bits > 0 && !isFixed(mover) && pointerOf(mover)) refusal.moverPath = mover.path;
      return false;
    }
    const byte = gap?.start === edge ? (fillByte(space, edge, 8) ?? 0) : 0;
    this.taken.set(key, bits);
    this.put(key, node, start, end, new Uint8Array(Math.max(0, -bits / 8)).fill(byte));
    return true;
  }

  /** Lays the fill before each aligned field anew, from the first to the last. */
  realign(): void {
    const { revision } = this;
    for (const [key, { node, unit }] of (this.aligned ??= this.findAligned())) {
      const { start, stream } = node;
      const [term, old] = [offsetTerm(node), revision.get(key)];
      if (!term || revision.isGone(node)) continue;
      const drift = driftOf(node, term, revision) - (old ? growthOf(old) : 0);
      const over = ((drift % unit) + unit) % unit;
      if (drift % 8 !== 0 || (over === 0 && !old)) continue;
      const { claims, gaps } = this.mapOf(stream.space);
      if (claims.some((claim) => claim.start < start && start < claim.end)) continue;
      const gap = gaps.find(({ end }) => end >= start);
      const isSpare = gap && gap.start <= start - over && fillByte(stream.space, start - over, over) !== undefined;
      const isShared = revision.resizing.some((each) => each !== old && each.end > start - over && each.start < start);
      if (over === 0 || (isSpare && !isShared)) this.put(key, node, start - over, start, new Uint8Array(0));
      else this.put(key, node, start, start, new Uint8Array((unit - over) / 8));
    }
  }

  /** In order, and one for each place. A field that the file's writer did not align is left so. */
  private findAligned() {
    const found = new Map<string, { node: StoredNode; unit: number }>();
    const nodes = this.anchors.filter(({ field }) => field?.aligned).sort((a, b) => a.start - b.start);
    for (const node of nodes) {
      const key = `align ${node.stream.space.id} ${node.start}`;
      const bytes = alignmentOf(node.field, checkScope(node));
      const pointer = pointerOf(node);
      const isAligned = pointer && toNumber(pointer.value()) % bytes === 0 && !isFixed(node);
      if (isAligned && bytes * 8 > (found.get(key)?.unit ?? 8)) found.set(key, { node, unit: bytes * 8 });
    }
    return found;
  }

  private put(key: string, near: StoredNode, start: number, end: number, bytes: Uint8Array): void {
    const change = looseChange(near, start, end, wholeBytes(bytes, near.order.bitOrder));
    this.revision.put(key, { ...change, isFill: true, rank: key.startsWith("align") ? 2 : 1 });
  }

  /** The widest claim that a change lies in. */
  private claimAround(change: Change): Claim | undefined {
    const own = change.isLoose ? undefined : anchorOf(change.owner).path;
    const holds = ({ start, end, anchor }: Claim) =>
      anchor.path === own
        ? start <= change.start && change.end <= end
        : start <= change.start &&
          change.end <= end &&
          (change.start < change.end || (start < change.start && change.end < end));
    return this.mapOf(change.space)
      .claims.filter(holds)
      .sort((a, b) => a.end - a.start - (b.end - b.start))
      .at(-1);
  }

  private mapOf(space: Space) {
    const known = this.maps.get(space.id);
    if (known) return known;
    const claims = claimsIn(space, this.anchors);
    const union = new Claims();
    for (const { start, end } of claims) union.add(start, end);
    const map = { claims, gaps: union.gaps(space.reader.size * 8) };
    this.maps.set(space.id, map);
    return map;
  }
}
