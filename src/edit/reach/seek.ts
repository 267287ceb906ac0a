/** Goes through a tree to the nodes that an edit concerns, and from a node up to those around it. */
import type { FieldNode, StructNode } from "../../decode/node";
import { isPositioned } from "../../decode/problems/survey";
import type { Tree } from "../../decode/tree/tree";
import { type Chosen, type Visitor, Walk } from "../../decode/walk";
import type { Member, StructDef } from "../../layout/model";
import { containing, flatMembers } from "../../layout/walk";
import type { EditOptions, Run } from "../request";

export const holdsPositioned = containing((part) => part.kind === "field" && part.at !== undefined);

/** How an edit takes its time. */
export interface Pace {
  readonly run: Run;
  readonly onProgress?: EditOptions["onProgress"];
}

/** Walks a tree in time slices, reporting how far through the file it is. */
export async function seek(tree: Tree, { run, onProgress }: Pace, enter: Visitor["enter"]): Promise<void> {
  let reached = 0;
  const walk = new Walk(tree.root, {
    enter(node) {
      if (node.parent?.kind === "array" && !node.stream.space.origin) reached = Math.max(reached, node.start);
      return enter(node);
    },
  });
  await run(() => {
    onProgress?.(reached / (tree.source.size * 8 || 1));
    walk.run();
  });
}

/** Chooses a struct's children, but stops at an array that no wanted member follows: to pass it is to read it. */
export function childrenUpTo(isWanted: (member: Member) => boolean): (struct: StructNode) => Chosen {
  const closing = new Map<StructDef, Set<Member>>();
  return (struct) => {
    const { def } = struct.type;
    const members = closing.has(def) ? [] : flatMembers(def.members);
    const last = closing.get(def) ?? new Set(members.slice(Math.max(0, members.findLastIndex(isWanted))));
    closing.set(def, last);
    return (from) => {
      const previous = from > 0 ? struct.child(from - 1) : undefined;
      return previous?.kind === "array" && previous.field && last.has(previous.field) ? -1 : from;
    };
  };
}

/** For each array that holds one of the nodes, however deep, the indexes that lead to them; and every struct on the way. */
export function waysTo(nodes: Iterable<FieldNode>): Map<string, Set<number>> {
  const ways = new Map<string, Set<number>>();
  for (const node of nodes) {
    if (!ways.has(node.path)) ways.set(node.path, new Set());
    for (let at = node; at.parent; at = at.parent) {
      const indexes = ways.get(at.parent.path) ?? new Set<number>();
      ways.set(at.parent.path, at.parent.kind === "array" ? indexes.add(at.index) : indexes);
    }
  }
  return ways;
}

/** The nodes and all those around them. */
export function withAncestors(nodes: Iterable<FieldNode>): Set<FieldNode> {
  const all = new Set(nodes);
  for (const { parent } of all) if (parent) all.add(parent);
  return all;
}

/** The node and those around it, innermost first. */
export function lineage(node: FieldNode): FieldNode[] {
  const nodes = [node];
  for (let at = node.parent; at; at = at.parent) nodes.push(at);
  return nodes;
}

/** The positioned field or the root that a node is read in sequence from. */
export function anchorOf(node: FieldNode): FieldNode {
  let at = node;
  while (at.parent && !isPositioned(at)) at = at.parent;
  return at;
}
