import type { FieldNode } from "../../decode/node";
import type { Tree } from "../../decode/tree";
import type { Attempts } from "./attempts";
import { elementsByArray } from "./expansion";
import { ancestors } from "./family";
import type { Filter } from "./filter";
import { noteId, pathOfId, type Note } from "./note";
import { Outline } from "./outline";
import type { View } from "./row";

export interface Surroundings {
  /** What is open until the user says otherwise. */
  readonly openByDefault: readonly string[];
  /** The rows of gaps, by the path of the field that they lie in. */
  readonly gaps: ReadonlyMap<string, readonly Note[]>;
  readonly filter?: Filter;
}

export function openPathsOf(view: View, { openByDefault, filter }: Surroundings): Set<string> {
  const open = new Set([...(filter?.shown.keys() ?? openByDefault), ...view.revealed]);
  for (const [path, isOpen] of view.toggled) {
    if (isOpen) open.add(path);
    else open.delete(path);
  }
  return open;
}

/** The rows of a tree as one view of it has them. */
export class Listing {
  readonly outline: Outline;
  readonly open: ReadonlySet<string>;

  constructor(
    private readonly tree: Tree,
    view: View,
    surroundings: Surroundings,
    attempts: Attempts,
  ) {
    const open = (this.open = openPathsOf(view, surroundings));
    const elements = elementsByArray(open);
    this.outline = new Outline(
      tree.root,
      {
        isOpen: ({ path }) => open.has(path),
        openElements: (path) => elements.get(path) ?? [],
        shownChildren: ({ path }) => surroundings.filter?.shown.get(path),
        gapsIn: ({ path }) => surroundings.gaps.get(path) ?? [],
      },
      attempts,
    );
  }

  /** The number of the row with this id or, where that is hidden, of the nearest field around it that is not. */
  locate(id: string): number | undefined {
    const path = pathOfId(id);
    const noteRow = path === id ? undefined : this.outline.rowOfNote((note) => noteId(note) === id);
    const node = this.tree.nodeAt(path);
    const candidates: FieldNode[] = node ? [node, ...ancestors(node)] : [];
    return candidates.reduce((row, candidate) => row ?? this.outline.rowOf(candidate), noteRow);
  }
}
