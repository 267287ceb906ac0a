/** What is wrong with one node. */
import { checksOf, passesChecks, valuePasses } from "./checks";
import { problemAt } from "../fault";
import type { ArrayNode, FieldNode, Problem, StructNode } from "../node";
import type { Slot } from "../program/types";
import { firstInvalid, textIn } from "../text";
import { Walk, type Chosen } from "../walk";

const NO_PROBLEMS: readonly Problem[] = [];

function invalidText(node: FieldNode): Problem | undefined {
  if (node.kind !== "scalar" || node.type.kind !== "text" || node.isPlainlyValid()) return undefined;
  const text = textIn(node);
  const at = text && firstInvalid(text);
  if (!text || at === undefined) return undefined;
  const { space, start } = text.range;
  const message = `not valid ${text.encoding.label} at byte ${at + text.markBytes} of the text`;
  return problemAt(node.path, space, start + at * 8, start + (at + text.encoding.unitBytes) * 8, message);
}

/** The node's own problems, not its children's. For a struct or an array, as far as it has been read. */
export function problemsOf(node: FieldNode): readonly Problem[] {
  if (node.kind === "padding" || !hasOwnProblem(node)) return NO_PROBLEMS;
  let problems = node.faults;
  for (const { holds, message, expected } of checksOf(node)) {
    if (holds) continue;
    const problem = problemAt(node.path, node.stream.space, node.start, node.end(), message);
    problems = [...problems, expected === undefined ? problem : { ...problem, fixable: true }];
  }
  const invalid = invalidText(node);
  return invalid ? [...problems, invalid] : problems;
}

function hasOwnProblem(node: FieldNode): boolean {
  if (node.kind === "padding") return false;
  if (node.faults.length > 0) return true;
  return node.kind !== "computed" && (!passesChecks(node) || invalidText(node) !== undefined);
}

/** Whether a scalar or a computed member has no problem, found with no node where that can be done. */
function isSound(struct: StructNode, slot: Slot): boolean {
  const { code, checks, load } = slot;
  if (code === undefined) {
    return slot.value === undefined || struct.plainValueIn(slot) !== undefined || !hasOwnProblem(struct.nodeOf(slot));
  }
  const isValid = code.isValid ? struct.loadIn(slot, code.isValid) : !code.needsLooking;
  if (isValid === true && checks === undefined && struct.isRegular) return true;
  const value = isValid === true && load !== undefined ? struct.loadIn(slot, load) : undefined;
  if (value !== undefined && checks !== undefined && valuePasses(value, checks, struct.checkScopeOf(slot))) return true;
  return !hasOwnProblem(struct.nodeOf(slot));
}

/** A positioned field, in bits of the space with that id. */
export interface Island {
  readonly path: string;
  readonly space: string;
  readonly start: number;
  readonly end: number;
}

/** A path takes time to make, so it is empty unless it is wanted. */
export function islandOf(node: FieldNode, withPath: boolean): Island {
  return { path: withPath ? node.path : "", space: node.stream.space.id, start: node.start, end: node.end() };
}

const SWEEP = { nodes: 4096, depth: 32 };

/**
 * The quick way through a small part of the file, which as a rule is sound: plain calls, and no node for a plain member.
 * It gives up where a walk must look: at a problem, at noise, and where there is too much.
 */
export class Sweep {
  /** The positioned fields that it has passed, inner ones first. */
  readonly positioned: Island[] = [];
  /** Whether it gave up because there is a problem. */
  hasFoundProblem = false;
  private nodesLeft = 0;

  /** Without `readsAhead`, nothing is read past the first problem. */
  constructor(
    private readonly readsAhead: boolean,
    private readonly findsPaths = false,
  ) {}

  passes(node: FieldNode, mayHaveChecks = true): boolean {
    if (this.positioned.length > 0) this.positioned.length = 0;
    this.hasFoundProblem = false;
    this.nodesLeft = SWEEP.nodes;
    return this.node(node, 0, mayHaveChecks);
  }

  get nodesPassed(): number {
    return SWEEP.nodes - this.nodesLeft;
  }

  private found(): false {
    this.hasFoundProblem = true;
    return false;
  }

  /** `mayHaveChecks` spares the others the search for theirs. */
  private node(node: FieldNode, depth: number, mayHaveChecks: boolean): boolean {
    if (--this.nodesLeft < 0 || depth > SWEEP.depth) return false;
    if (node.kind === "struct") {
      if (!this.struct(node, depth)) return false;
    } else if (node.kind !== "array") return !hasOwnProblem(node) || this.found();
    else if (!this.array(node, depth)) return false;
    return (node.faults.length === 0 && (!mayHaveChecks || passesChecks(node))) || this.found();
  }

  private struct(struct: StructNode, depth: number): boolean {
    if (struct.isSwept) return struct.contentEnd() >= 0;
    const { readsAhead, positioned } = this;
    const positionedBefore = positioned.length;
    let index = 0;
    for (let slot = struct.slotAt(0, readsAhead); slot !== undefined; slot = struct.slotAt(index, readsAhead)) {
      index += struct.isRegular ? slot.skip : 1;
      if (!slot.needsLooking && struct.isRegular) continue;
      if (slot.at === undefined && (slot.code === undefined || slot.code.isScalar)) {
        if (!isSound(struct, slot)) return this.found();
      } else if (!this.member(struct.nodeOf(slot), depth, slot.checks !== undefined, slot.at !== undefined))
        return false;
    }
    for (
      let node = struct.program.onDemand.length > 0 ? struct.child(index) : undefined;
      node;
      node = struct.child(++index)
    ) {
      if (!this.member(node, depth, true, true)) return false;
    }
    struct.contentEnd();
    struct.isSwept = positioned.length === positionedBefore;
    return true;
  }

  private member(node: FieldNode, depth: number, mayHaveChecks: boolean, isPositioned: boolean): boolean {
    if (!this.node(node, depth + 1, mayHaveChecks)) return false;
    if (isPositioned && node.kind !== "computed") this.positioned.push(islandOf(node, this.findsPaths));
    return true;
  }

  private array(array: ArrayNode, depth: number): boolean {
    if (array.type.repeat.kind === "resync") return false;
    // Among plain elements only the last can have a problem, and then only if the array stops there.
    if (!array.needsLooking) return array.endsSoundly();
    const mayHaveChecks = array.field?.valid !== undefined;
    for (
      let index = 0, element = array.lend(0, undefined);
      element !== undefined;
      element = array.lend(++index, element)
    ) {
      if (!this.node(element, depth + 1, mayHaveChecks)) return false;
    }
    return true;
  }
}

function nextSuspect(from: number, struct: FieldNode): number {
  if (struct.kind !== "struct") return from;
  for (let index = from; ; index++) {
    const slot = struct.slotAt(index);
    if (slot === undefined || slot.at !== undefined || !struct.isRegular) return index;
    const isPlain = slot.code === undefined || slot.code.isScalar;
    if (slot.needsLooking && !(isPlain && isSound(struct, slot))) return index;
  }
}

/** The children that a search for problems must visit. Among plain elements only the last can have one. */
export function suspects(node: FieldNode): Chosen {
  if (node.kind !== "array") return node.kind === "struct" && !node.isSwept ? nextSuspect : undefined;
  if (node.type.repeat.kind === "resync") return 0;
  return node.needsLooking ? node.sweptTo : Math.max(0, node.count() - 1);
}

export function hasProblem(top: FieldNode): boolean {
  const sweep = new Sweep(false);
  if (sweep.passes(top)) return false;
  let isFound = sweep.hasFoundProblem;
  const walk = new Walk(top, { enter: suspects, leave: (node) => (isFound = hasOwnProblem(node)), keepsNoNodes: true });
  while (!isFound && walk.step());
  return isFound;
}
