/** Paths look like `header.width` and `chunks[2].data`. A child with no name, such as padding, is `#` and its index. */
import type { FieldNode, Site, StructNode } from "./node";

export type PathStep = string | number;

export function joinPath(parent: string, step: PathStep): string {
  if (typeof step === "number") return `${parent}[${step}]`;
  return parent ? `${parent}.${step}` : step;
}

export function isAnonymous(node: FieldNode): node is StructNode & { readonly parent: StructNode } {
  return node.kind === "struct" && node.field?.anonymous === true && node.parent?.kind === "struct";
}

/** The members of an anonymous struct have the paths of members of the struct around it. */
export function pathAt({ parent, index, field }: Site, name = field?.anonymous ? undefined : field?.name): string {
  if (!parent) return "";
  if (parent.kind === "array") return joinPath(parent.path, index ?? 0);
  if (!name) return joinPath(parent.path, `#${index}`);
  let owner: FieldNode = parent;
  while (owner.parent && isAnonymous(owner)) owner = owner.parent;
  return joinPath(owner.path, name);
}

/** Undefined if it is not a path. An index may be written in hex, or as negative to count from the end. */
export function parsePath(path: string): PathStep[] | undefined {
  const STEP = /\s*(?:\[\s*(-?\d+|0x[0-9a-f]+)\s*\]|(?:^|\.)\s*([^\s.[\]]+))\s*/giy;
  const steps: PathStep[] = [];
  let length = 0;
  for (const [whole, index, name] of path.matchAll(STEP)) {
    steps.push(name ?? Number(index));
    length += whole.length;
  }
  return length === path.length ? steps : undefined;
}

/** A computed value that is a struct or an array leads on to it. */
export function throughLink(node: FieldNode): FieldNode {
  const value = node.kind === "computed" ? node.value() : null;
  return typeof value === "object" && (value?.kind === "struct" || value?.kind === "array") ? value : node;
}

export function childAt(parent: FieldNode, step: PathStep): FieldNode | undefined {
  const node = throughLink(parent);
  if (typeof step === "number") {
    const index = step < 0 && node.kind === "array" ? step + node.count() : step;
    return node.kind === "array" && index >= 0 ? node.child(index) : undefined;
  }
  if (node.kind !== "struct") return undefined;
  return /^#\d+$/.test(step) ? node.child(Number(step.slice(1))) : node.member(step);
}
