/** What lies around a field and inside it, in the file and in the layout. */
import type { Computed, Field, Type } from "../layout/model";
import { declaredIn, innerTypes } from "../layout/walk";
import { faultMessage } from "../decode/fault";
import type { ArrayNode, FieldNode, Space, StructNode } from "../decode/node";

export type ParentNode = StructNode | ArrayNode;

export function isParent(node: FieldNode): node is ParentNode {
  return node.kind === "struct" || node.kind === "array";
}

/** Undefined where the file gives `read` no value. */
export function unlessFault<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    faultMessage(error);
    return undefined;
  }
}

/** The children that can be had without reading further. */
export function* knownChildren(parent: ParentNode): Generator<FieldNode> {
  for (let index = 0; index < parent.knownCount; index++) {
    const child = parent.child(index);
    if (child) yield child;
  }
}

/** From the parent up to the root. */
export function* ancestors(node: FieldNode): Generator<ParentNode> {
  for (let parent = node.parent; parent; parent = parent.parent) yield parent;
}

/** The bytes that come out of a field's `via`, if it has one. */
export function transformedSpace(node: FieldNode): Space | undefined {
  if (node.kind === "computed" || node.kind === "padding") return undefined;
  const frame = node.region?.via ? node.region : node.kind === "scalar" ? node.frame : undefined;
  return frame?.via && frame.inner.space;
}

/** What a type may turn out to be, inside its regions and choices. */
export function variantsOf(type: Type): Type[] {
  return type.kind === "region" || type.kind === "choice" ? innerTypes(type).flatMap(variantsOf) : [type];
}

/** The members that a field of this type may have, with those of its anonymous structs. */
export function declaredBy(type: Type): (Field | Computed)[] {
  return variantsOf(type)
    .flatMap((variant) => (variant.kind === "struct" ? declaredIn(variant.def.members) : []))
    .flatMap((member) => (member.kind === "field" && member.anonymous ? declaredBy(member.type) : member));
}
