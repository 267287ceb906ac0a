import { subexpressions } from "../../layout/expression";
import { isHidden } from "../../decode/display";
import { fieldOf } from "../../decode/evaluate";
import { faultMessage } from "../../decode/fault";
import type { FieldNode } from "../../decode/node";
import { ancestors, knownChildren } from "./family";

function isOffsetOf(target: FieldNode, pointer: FieldNode): boolean {
  const { scope } = target;
  const at = target.kind !== "padding" && target.field?.kind === "field" ? target.field.at : undefined;
  if (!at || !scope || isHidden(target)) return false;
  const named = [...subexpressions(at.offset)].filter((term) => "name" in term && term.name === pointer.name);
  try {
    return named.some((term) => fieldOf(term, scope)?.path === pointer.path);
  } catch (error) {
    faultMessage(error);
    return false;
  }
}

/** The nearest field, in the structs around `pointer`, whose `@` offset is worked out from it. */
export function pointedAt(pointer: FieldNode): FieldNode | undefined {
  if (pointer.parent?.kind !== "struct") return undefined;
  for (const around of ancestors(pointer)) {
    if (around.kind !== "struct") continue;
    for (const child of knownChildren(around)) if (isOffsetOf(child, pointer)) return child;
  }
  return undefined;
}
