/** What is wrong with one node. */
import { checksOf } from "./checks";
import { problemAt } from "./fault";
import type { FieldNode, Problem } from "./node";
import { containing } from "./reach";
import { firstInvalid, textIn } from "./text";
import { Walk } from "./walk";

function invalidText(node: FieldNode): Problem | undefined {
  const text = node.kind === "scalar" ? textIn(node) : undefined;
  const at = text && firstInvalid(text);
  if (!text || at === undefined) return undefined;
  const { space, start } = text.range;
  const message = `not valid ${text.encoding.label} at byte ${at + text.markBytes} of the text`;
  return problemAt(node.path, space, start + at * 8, start + (at + text.encoding.unitBytes) * 8, message);
}

/** The node's own problems, not its children's. For a struct or an array, as far as it has been read. */
export function problemsOf(node: FieldNode): readonly Problem[] {
  if (node.kind === "padding") return [];
  let problems = node.faults;
  for (const { holds, message, expected } of checksOf(node)) {
    if (holds) continue;
    const problem = problemAt(node.path, node.stream.space, node.start, node.end(), message);
    problems = [...problems, expected === undefined ? problem : { ...problem, fixable: true }];
  }
  const invalid = invalidText(node);
  return invalid ? [...problems, invalid] : problems;
}

/** Whether anything but the end of the data can be wrong inside a part, or anything in it lies elsewhere. */
const needsLooking = containing((part) => {
  switch (part.kind) {
    case "field":
      return Boolean(part.at ?? part.equals ?? part.derived ?? part.valid);
    case "struct":
      return part.args.some((argument) => argument.kind !== "name" && argument.kind !== "integer");
    case "bytes":
      return Boolean(part.via ?? part.unsupported);
    case "text":
      return part.encoding !== "latin1";
    case "array":
      return part.repeat.kind === "resync";
    default:
      return part.kind === "computed" || part.kind === "region" || part.kind === "digits";
  }
});

/** The first child that a search for problems must visit. Among plain elements only the last can have one. */
export function firstSuspect(node: FieldNode): number | undefined {
  if (node.kind !== "array") return node.kind === "struct" ? 0 : undefined;
  return node.field?.valid || needsLooking(node.type) ? 0 : Math.max(0, node.count() - 1);
}

export function hasProblem(top: FieldNode): boolean {
  const verdict = { found: false };
  const walk = new Walk(top, { enter: firstSuspect, leave: (node) => (verdict.found = problemsOf(node).length > 0) });
  while (walk.step() && !verdict.found);
  return verdict.found;
}
