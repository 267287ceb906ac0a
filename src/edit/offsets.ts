/** The rule that keeps a positioned field's offset pointing at it. */
import type { FieldNode, Scope, StoredNode } from "../decode/node";
import { isPositioned } from "../decode/survey";
import type { Expr } from "../layout/expression";
import { EditRefused } from "./request";
import { follow, inBytes, type Rule } from "./rules";
import { solve } from "./solve";
import { AS_IT_IS, integerIn, termOf } from "./term";

function offsetRule(node: StoredNode, offset: Expr, scope: Scope): Rule {
  const term = termOf(offset, scope);
  const rule: Rule = {
    key: `offset ${node.path}`,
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
      return follow(rule, term, integerIn(AS_IT_IS, term) + bytes, revision);
    },
  };
  return rule;
}

/** A field that is read wherever its stream has got to needs no repair. */
export function isCursor(offset: Expr): boolean {
  return offset.kind === "call" && offset.name === "stream_pos";
}

export function offsetRules(node: FieldNode): Rule[] {
  if (node.kind === "computed" || node.kind === "padding" || !isPositioned(node)) return [];
  const offset = node.field?.at?.offset;
  return offset && node.scope && !isCursor(offset) ? [offsetRule(node, offset, node.scope)] : [];
}
