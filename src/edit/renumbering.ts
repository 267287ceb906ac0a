import type { ArrayNode } from "../decode/node";
import { joinPath } from "../decode/path";

/** Elements from `from` up to `to` were replaced by `count` others. */
export interface Replacement {
  readonly from: number;
  readonly to: number;
  readonly count: number;
}

export interface Renumbering extends Replacement {
  readonly array: ArrayNode;
}

export function inverse<Kind extends Replacement>(replacement: Kind): Kind {
  const { from, to, count } = replacement;
  return { ...replacement, to: from + count, count: to - from };
}

/** How many more elements there are afterwards; negative for fewer. */
export function elementsGained(replacements: readonly Replacement[]): number {
  return replacements.reduce((sum, { from, to, count }) => sum + count - (to - from), 0);
}

/** Undefined for an element that is replaced. */
export function indexAfter(index: number, replacements: readonly Replacement[]): number | undefined {
  let moved = index;
  for (const { from, to, count } of replacements) {
    if (moved >= from && moved < to) return undefined;
    if (moved >= to) moved += count - (to - from);
  }
  return moved;
}

/** Undefined for an element that is new. */
export function indexBefore(index: number, replacements: readonly Replacement[]): number | undefined {
  return indexAfter(index, replacements.map(inverse).reverse());
}

/** Undefined for a path inside an element that is replaced. */
export function renumbered(path: string, renumbering: Renumbering): string | undefined {
  const { array } = renumbering;
  const [, digits, rest] = path.startsWith(array.path)
    ? (/^\[(\d+)\](.*)$/.exec(path.slice(array.path.length)) ?? [])
    : [];
  if (digits === undefined) return path;
  const index = indexAfter(Number(digits), [renumbering]);
  return index === undefined ? undefined : joinPath(array.path, index) + rest;
}
