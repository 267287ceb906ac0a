/** A table's filter: a layout expression that is put to each element. */
import { subexpressions, type Expr } from "../../layout/expression";
import type { EnumDef } from "../../layout/model";
import { closest } from "../../layout/suggest";
import { partsWithin } from "../../layout/walk";
import { holds } from "../evaluate";
import { Fault } from "../fault";
import { lookUp } from "../names";
import type { ArrayNode, FieldNode } from "../node";

/** Labels stand for their values, bare or after their enum's name, unless a field has that name. */
function labelValue(expr: Expr, enums: readonly EnumDef[], isField: (name: string) => boolean): Expr | undefined {
  const owner = expr.kind === "member" && expr.of.kind === "name" ? expr.of.name : undefined;
  const label = expr.kind === "name" || (expr.kind === "member" && owner) ? expr.name : undefined;
  if (label === undefined || isField(owner ?? label)) return undefined;
  const members = enums.filter(({ name }) => owner === undefined || name === owner).flatMap((def) => def.members);
  const member = members.find((each) => each.label === label);
  return member && { kind: "integer", value: member.value };
}

/**
 * Changes `expr` in place. In it a name is a field of the element or of a struct around the array, and `it` is the
 * element. An element for which it has no value does not pass. Throws for a name that nothing has.
 */
export function rowFilter(array: ArrayNode, expr: Expr): (element: FieldNode) => boolean {
  const parts = [...partsWithin(array.type)];
  const names = parts.flatMap((part) => (part.kind === "field" || part.kind === "computed" ? [part.name] : []));
  const enums = parts.flatMap((part) => ("enum" in part && part.enum ? [part.enum] : []));
  const isField = (name: string) =>
    names.includes(name) || (array.scope !== undefined && lookUp(name, array.scope) !== undefined);
  for (const part of subexpressions(expr)) {
    const isElement =
      part.kind === "name" && !names.includes(part.name) && (part.name === "it" || part.name === array.name);
    const replacement: Expr | undefined = isElement
      ? { kind: "context", name: "it" }
      : labelValue(part, enums, isField);
    if (replacement) {
      Object.assign(part, replacement);
    } else if (part.kind === "name" && !isField(part.name)) {
      const guess = closest(part.name, [
        ...names,
        ...enums.flatMap(({ members }) => members.map(({ label }) => label)),
      ]);
      throw new Error(`There is no field ${part.name}.${guess ? ` Did you mean ${guess}?` : ""}`);
    }
  }
  return (element) => {
    const struct = element.kind === "struct" ? element : array.scope?.struct;
    try {
      return (
        struct !== undefined &&
        holds(expr, { struct, visible: Infinity, it: element, index: element.index, position: element.start })
      );
    } catch (error) {
      if (error instanceof Fault) return false;
      throw error;
    }
  };
}
