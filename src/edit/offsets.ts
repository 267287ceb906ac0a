/** The rules that keep a positioned field's offset pointing at it, and a fixed field where it is. */
import { checkScope } from "../decode/checks";
import { holds } from "../decode/evaluate";
import { describeBits } from "../decode/fault";
import type { FieldNode, Scope, StoredNode } from "../decode/node";
import { isPositioned } from "../decode/survey";
import { toInteger } from "../decode/values";
import type { Expr } from "../layout/expression";
import { showValue } from "../decode/display";
import { joinPath } from "../decode/path";
import { encodeNumber } from "./encode";
import { valueAfter, type Footprint, type Footprints } from "./footprints";
import { HERE, type Mentions } from "./mentions";
import type { Stretch } from "./touched";
import { EditRefused } from "./request";
import type { Revision } from "./revision";
import { follow, inBytes, type Rule } from "./rules";
import { solve, supposing } from "./solve";
import { AS_IT_IS, integerIn, termOf, type Term } from "./term";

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

export function offsetTerm(node: StoredNode): Term | undefined {
  const offset = isPositioned(node) ? node.field?.at?.offset : undefined;
  return offset && node.scope && !isCursor(offset) ? termOf(offset, node.scope) : undefined;
}

/** How many bits further on a positioned field would be than where its stored offset, left as it is, would point. */
export function driftOf(node: StoredNode, term: Term, revision: Revision): number {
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
  const meets = ({ start, end }: Stretch) => (end >= firstMoved && !mayMove) || shifts.meeting(start, end).length > 0;
  const isConcerned = (footprint?: Footprint) =>
    !footprint?.targets ||
    meets(footprint) ||
    footprint.targets.some((target) => {
      const { pointer, start, end } = target;
      return meets(target) || (pointer ? valueAfter(pointer, shifts.at(start)) === undefined : end >= firstMoved);
    });
  return [...list.keys()].filter((index) => isConcerned(list[index]));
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
      revision.pointerPatches.push({ start: pointer.start, end: pointer.start + content.length, content });
      revision.pointerNames.add(field.name);
      revision.pointerArrays.add(array);
      revision.repairs.set(path, { path, reason: "offset", before, after });
    }
  });
}
