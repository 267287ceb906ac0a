import type { ArrayNode } from "../decode/node";
import { joinPath } from "../decode/path";

/** Elements from `from` up to `to` were replaced by `count` others. */
export interface Renumbering {
  readonly array: ArrayNode;
  readonly from: number;
  readonly to: number;
  readonly count: number;
}

/** Undefined for a path inside an element that is replaced. */
export function renumbered(path: string, { array, from, to, count }: Renumbering): string | undefined {
  const [, digits, rest] = path.startsWith(array.path)
    ? (/^\[(\d+)\](.*)$/.exec(path.slice(array.path.length)) ?? [])
    : [];
  const index = Number(digits);
  if (digits === undefined || index < from) return path;
  return index < to ? undefined : joinPath(array.path, index + count - (to - from)) + rest;
}
