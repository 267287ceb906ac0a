import type { FieldNode, PaddingNode, Scope, StructNode } from "../decode/node";
import { rewritePadding, type Rule } from "./rules";
import { AS_IT_IS, integerIn, looksAround, termOf } from "./term";

function paddingRule(node: PaddingNode, struct: StructNode, scope: Scope): Rule {
  const key = `padding ${node.path}`;
  const { member, start } = node;
  const term = termOf(member.amount, scope);
  const unit = member.unit === "byte" ? 8 : 1;
  return {
    key,
    node,
    kind: "padding",
    term,
    enforce(revision) {
      const amount = Number(integerIn(revision, term)) * unit;
      if (member.kind === "skip")
        return looksAround(term) ? "trusted" : rewritePadding(key, node, start, node.end(), amount, revision);
      const first = struct.region?.inner.start ?? struct.start;
      const firstShift = struct.region ? revision.shiftOfStart(struct.content) : revision.shiftOf(struct);
      const growth = revision.shiftOf(node) - firstShift;
      if (growth === 0 && amount === Number(integerIn(AS_IT_IS, term)) * unit && !revision.has(key)) return undefined;
      const bits = amount > 0 ? (amount - ((start - first + growth) % amount)) % amount : 0;
      return rewritePadding(key, node, start, node.end(), bits, revision);
    },
  };
}

/** The rules that lay a struct's own padding anew, in order. */
export function paddingRules(struct: FieldNode): Rule[] {
  if (struct.kind !== "struct" || struct.type.def.isUnion) return [];
  if (!struct.program.hasPadding) return [];
  const children = Array.from({ length: struct.count() }, (_, index) => struct.child(index));
  return children.flatMap((node) =>
    node?.kind === "padding" && node.scope ? [paddingRule(node, struct, node.scope)] : [],
  );
}
