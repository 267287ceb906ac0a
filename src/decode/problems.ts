/** What is wrong with one node. */
import { checksOf, passesChecks } from "./checks";
import { problemAt } from "./fault";
import type { FieldNode, Problem, StructNode } from "./node";
import { needsLooking, type Slot } from "./program";
import { firstInvalid, textIn } from "./text";
import { Walk, type Chosen } from "./walk";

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

/** Whether a member has no problem and no bytes elsewhere, as far as that shows without looking inside it. */
function isCleared(struct: StructNode, slot: Slot): boolean {
  const { code } = slot;
  if (code === undefined) return slot.value === undefined || !hasOwnProblem(struct.nodeOf(slot));
  if (!slot.needsLooking) return !struct.hasNode(slot);
  if (slot.field?.at !== undefined || !code.isScalar) return false;
  if (!slot.hasChecks && code.isValid !== undefined && struct.loadIn(slot, code.isValid)) return true;
  return !hasOwnProblem(struct.nodeOf(slot));
}

function nextSuspect(from: number, struct: FieldNode): number {
  if (struct.kind !== "struct") return from;
  let index = from;
  for (let slot = struct.slotAt(index); slot !== undefined && isCleared(struct, slot);) slot = struct.slotAt(++index);
  return index;
}

/** The children that a search for problems must visit. Among plain elements only the last can have one. */
export function suspects(node: FieldNode): Chosen {
  if (node.kind !== "array") return node.kind === "struct" ? nextSuspect : undefined;
  return node.field?.valid || needsLooking(node.type) ? 0 : Math.max(0, node.count() - 1);
}

export function hasProblem(top: FieldNode): boolean {
  let isFound = false;
  const walk = new Walk(top, { enter: suspects, leave: (node) => (isFound = hasOwnProblem(node)), keepsNoNodes: true });
  while (walk.step() && !isFound);
  return isFound;
}
