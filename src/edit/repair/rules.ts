/** What a layout says must stay true of a node, as a rule that repairs it. */
import { exact } from "../../bytes/integer";
import { describeBits } from "../../decode/fault";
import type { FieldNode, ScalarNode } from "../../decode/node";
import { zeroBits } from "../change/patch";
import type { Revision } from "../change/revision";
import { EditRefused } from "../request";
import { solveAll, whyUnsolved } from "./solve";
import { integerIn, looksAround, repeatedField, type Term, termOf } from "./term";

export interface Rule {
  /** Two rules with the same key are the same rule. */
  readonly key: string;
  readonly node: FieldNode;
  readonly kind: "transform" | "length" | "count" | "offset" | "padding" | "choice";
  readonly term?: Term;
  /** Makes it hold if it can. A refusal that it gives back stands only if no later round lifts it. */
  enforce(revision: Revision): EditRefused | "trusted" | undefined;
}

/** The field that this one is a stored copy of. */
export function originalOf(node: ScalarNode): ScalarNode | undefined {
  const { field, scope, parent } = node;
  const formula = field?.derived?.expr ?? field?.update;
  if (!formula || !scope || parent?.kind === "array") return undefined;
  const original = repeatedField(termOf(formula, { ...scope, visible: Infinity }));
  return original?.path === node.path ? undefined : original;
}

/**
 * Gives a term its wanted value by writing the field that it follows. An expression that looks at the bytes around it
 * has no such field, and is trusted to follow by itself.
 */
export function follow(rule: Rule, term: Term, wanted: bigint, revision: Revision): ReturnType<Rule["enforce"]> {
  const { node, key, kind } = rule;
  if (integerIn(revision, term) === wanted || (kind !== "length" && kind !== "count" && kind !== "offset"))
    return undefined;
  const solutions = solveAll(term, wanted, revision, kind === "offset");
  if (!solutions) return looksAround(term) ? "trusted" : new EditRefused(node.path, whyUnsolved(term, kind, wanted));
  const taken = solutions.find((each) => {
    const earlier = revision.assignmentOf(each.node);
    return earlier && earlier.rule !== key;
  });
  if (taken)
    return new EditRefused(taken.node.path, `also gives the ${kind} of ${node.path}, which would no longer be right`);
  try {
    for (const solution of solutions) {
      for (const field of [solution.node, originalOf(solution.node)]) {
        if (field) revision.assign({ node: field, value: exact(solution.value), rule: key }, kind);
      }
    }
  } catch (error) {
    // A value that does not fit may not be needed once another field in the term has followed.
    if (error instanceof EditRefused) return error;
    throw error;
  }
  return undefined;
}

export function inBytes(bits: number, node: FieldNode): bigint | EditRefused {
  return bits % 8 === 0
    ? BigInt(bits / 8)
    : new EditRefused(node.path, `would move or grow by ${describeBits(Math.abs(bits))}, which is not whole bytes`);
}

/** Lays padding anew, if its size is to change. */
export function rewritePadding(
  key: string,
  node: FieldNode,
  start: number,
  end: number,
  bits: number,
  revision: Revision,
): EditRefused | undefined {
  const path = node.kind === "padding" ? (node.parent?.path ?? "") : node.path;
  if (bits < 0) return new EditRefused(path, `the content is ${describeBits(-bits)} longer than its padding allows`);
  if (bits === end - start && !revision.has(key)) return undefined;
  revision.put(key, {
    space: node.stream.space,
    start,
    end,
    owner: node,
    content: zeroBits(bits, node.order.bitOrder),
  });
  revision.repairs.set(key, { path, reason: "padding", before: describeBits(end - start), after: describeBits(bits) });
  return undefined;
}
