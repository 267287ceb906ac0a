import {
  Attempts,
  defaultExpansion,
  fullExpansion,
  Listing,
  openPathsOf,
  pathOfId,
  type Surroundings,
} from "../../../inspect/listing";
import { describe } from "../../../inspect/describe";
import { isParent } from "../../../inspect/family";
import { TreeFilter } from "../../../inspect/search";
import type { ListedRow, Notation, View } from "../../../inspect/row";
import type { Tree } from "../../../decode/tree/tree";
import { progressively, quickAttempts, type JobContext } from "../job";
import type { RowPage } from "../protocol";

const EXPANSION_MS = 25;
const MAX_EXPANDED_ROWS = 5000;

/** Keyed by the clock, which a tree hands on through edits: an edit opens and closes nothing. */
const defaults = new WeakMap<Tree["clock"], string[]>();
const filters = new WeakMap<Tree, TreeFilter>();

function surroundingsOf({ tree, findings }: JobContext, view: View): Surroundings {
  const openByDefault = defaults.get(tree.clock) ?? defaultExpansion(tree.root, new Attempts(tree.clock, EXPANSION_MS));
  defaults.set(tree.clock, openByDefault);
  if (view.filter && filters.get(tree)?.text !== view.filter)
    filters.set(tree, new TreeFilter(tree.root, view.filter, view.edited));
  return { openByDefault, gaps: findings.gapRows, filter: view.filter ? filters.get(tree) : undefined };
}

function listedRow(listing: Listing, index: number, notation: Notation, attempts: Attempts): ListedRow | undefined {
  const item = listing.at(index);
  if (!item) return undefined;
  const row = describe(item, notation, attempts);
  if (!("path" in item)) return row;
  const siblingCount = item.parent?.isComplete ? item.parent.knownCount : -1;
  const isOpen = row.hasChildren && listing.open.has(item.path);
  // An open struct needs no preview of the members that are on the rows below it.
  const value = isOpen && item.kind === "struct" && !item.type.def.summary ? "" : row.value;
  return { ...row, value, isOpen, position: item.index + 1, siblingCount };
}

interface Shown {
  readonly view: View;
  readonly notation: Notation;
}

export function rows(context: JobContext<RowPage>, input: Shown & { from: number; count: number }): Promise<RowPage> {
  const { view, notation, from, count } = input;
  const surroundings = surroundingsOf(context, view);
  const { filter } = surroundings;
  return progressively(context, (attempts) => {
    const isDone = attempts.try(() => (filter?.run(), true)) ?? false;
    const listing = new Listing(context.tree, view, surroundings, attempts);
    return {
      from,
      total: listing.rowCount,
      rows: Array.from({ length: count }, (_, at) => listedRow(listing, from + at, notation, attempts) ?? []).flat(),
      filter: filter && { matchCount: filter.matchCount, isPartial: filter.isPartial, isDone },
    };
  });
}

/** The row `by` below the one with this id, as far as there are rows. Without that row, it counts from above the first. */
export async function rowNear(context: JobContext, { view, notation, id, by }: Shown & { id?: string; by: number }) {
  const { tree, slice } = context;
  await slice(() => tree.nodeAt(pathOfId(id ?? "")));
  const attempts = quickAttempts(context);
  const listing = new Listing(tree, view, surroundingsOf(context, view), attempts);
  const total = listing.rowCount;
  const origin = id === undefined ? undefined : listing.locate(id);
  const index = Math.max(Math.min((origin ?? -1) + by, total - 1), 0);
  const row = listedRow(listing, index, notation, attempts);
  return row ? { row, index } : null;
}

export async function pathsToOpen({ tree, slice }: JobContext, { path }: { path: string }): Promise<string[]> {
  const top = await slice(() => tree.nodeAt(path));
  return top && isParent(top) ? fullExpansion(top, MAX_EXPANDED_ROWS, new Attempts(tree.clock, EXPANSION_MS)) : [];
}

export async function openPaths(context: JobContext, { view }: { view: View }): Promise<string[]> {
  return [...openPathsOf(view, surroundingsOf(context, view))];
}
