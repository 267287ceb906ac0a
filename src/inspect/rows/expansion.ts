import { isHidden } from "../../decode/display";
import { isAnonymous } from "../../decode/path";
import type { Attempts } from "./attempts";
import { isParent, knownChildren, type ParentNode } from "./family";

/** About two screens. */
const DEFAULT_ROWS = 72;

function isList(node: ParentNode): boolean {
  const first = node.kind === "array" && node.knownCount > 0 ? node.child(0) : undefined;
  return first !== undefined && !isParent(first);
}

/**
 * The paths to open below `top`, level by level, as far as `budget` rows allow. What `isFree` names opens at any size.
 * Of an array's elements, all open or only the first.
 */
function openWithin(top: ParentNode, budget: number, attempts: Attempts, isFree: (node: ParentNode) => boolean) {
  const sizeOf = (node: ParentNode) => attempts.try(() => node.count()) ?? Infinity;
  const open = [top];
  for (const parent of open) {
    sizeOf(parent);
    const isLong = parent.kind === "array" && parent.knownCount > budget;
    const first = isLong ? parent.child(0) : undefined;
    let children = (first ? [first] : [...knownChildren(parent)]).filter(isParent);
    if (parent.kind === "array" && children.reduce((rows, child) => rows + sizeOf(child), 0) > budget)
      children = children.slice(0, 1).filter((child) => child.kind === "struct");
    for (const child of children) {
      const size = sizeOf(child);
      if (isHidden(child) || (!isFree(child) && (size > budget || isList(child)))) continue;
      if (size <= budget) budget -= size;
      open.push(child);
    }
  }
  return open.map((node) => node.path);
}

/** What a file opens with: its top-level structs, an array that ends it, and then whatever fits. */
export function defaultExpansion(root: ParentNode, attempts: Attempts): string[] {
  const isFree = (node: ParentNode) =>
    (node.depth === 1 && (node.kind === "struct" || node === root.child(root.knownCount - 1))) || isAnonymous(node);
  return openWithin(root, DEFAULT_ROWS, attempts, isFree);
}

/** What "expand everything inside" opens. */
export function fullExpansion(top: ParentNode, budget: number, attempts: Attempts): string[] {
  return openWithin(top, budget, attempts, () => false);
}

/** The open elements of each array, from the paths of all that is open. */
export function elementsByArray(openPaths: Iterable<string>): Map<string, number[]> {
  const arrays = new Map<string, number[]>();
  for (const path of openPaths) {
    const [, array, index] = /^(.*)\[(\d+)\]$/s.exec(path) ?? [];
    if (array === undefined) continue;
    const indexes = arrays.get(array) ?? [];
    arrays.set(array, indexes);
    indexes.push(Number(index));
  }
  for (const indexes of arrays.values()) indexes.sort((a, b) => a - b);
  return arrays;
}
