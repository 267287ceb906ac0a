/** What is wrong with one node. */
import { checksOf } from "./checks";
import { problemAt } from "./fault";
import type { ArrayNode, FieldNode, Problem } from "./node";
import { containing } from "./reach";
import { tappedSkimmer } from "./skim/shape";
import type { Skimmer } from "./skim/skimmer";
import { firstInvalid, textIn } from "./text";
import { Walk, type Chosen } from "./walk";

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

/** Whether anything but text and the end of the data can be wrong inside a part, or anything in it lies elsewhere. */
const needsLooking = containing((part) => {
  switch (part.kind) {
    case "field":
      return Boolean(part.at ?? part.equals ?? part.derived ?? part.valid);
    case "struct":
      return part.args.some((argument) => argument.kind !== "name" && argument.kind !== "integer");
    case "bytes":
      return Boolean(part.via ?? part.unsupported);
    case "array":
      return part.repeat.kind === "resync";
    case "computed":
    case "region":
    case "digits":
      return true;
    case "int":
    case "float":
    case "bool":
    case "varint":
    case "text":
    case "choice":
      return false;
  }
});

const hasFallibleText = containing((part) => part.kind === "text" && part.encoding !== "latin1");

/** Building a skimmer pays only for more elements than this. */
const FEW_ELEMENTS = 32;
const ELEMENTS_AT_ONCE = 4096;

/** Passes over elements that are whole and whose text is valid. */
function textSuspects(array: ArrayNode): Chosen {
  const { type, scope, content } = array;
  if (!scope || (type.repeat.kind !== "count" && type.repeat.kind !== "rest")) return 0;
  let built: { skimmer: Skimmer | undefined } | undefined;
  let last = 0;
  return (index) => {
    if (index < FEW_ELEMENTS) return index;
    built ??= { skimmer: tappedSkimmer(type.element, array, scope, { places: new Map(), row: [], checksText: true }) };
    if (!built.skimmer) return index;
    if (index > last) last = array.child(index + ELEMENTS_AT_ONCE)?.index ?? array.count() - 1;
    const position = array.child(index)?.start ?? NaN;
    return position % 8 === 0 ? built.skimmer.skip(content, { index, position }, last, content.end).index : index;
  };
}

/** The children that a search for problems must visit. Among plain elements only the last can have one. */
export function suspects(node: FieldNode): Chosen {
  if (node.kind !== "array") return node.kind === "struct" ? 0 : undefined;
  if (node.field?.valid || needsLooking(node.type)) return 0;
  return hasFallibleText(node.type) ? textSuspects(node) : Math.max(0, node.count() - 1);
}

export function hasProblem(top: FieldNode): boolean {
  const verdict = { found: false };
  const walk = new Walk(top, { enter: suspects, leave: (node) => (verdict.found = problemsOf(node).length > 0) });
  while (walk.step() && !verdict.found);
  return verdict.found;
}
