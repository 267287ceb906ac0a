import { type Paging, Reader } from "../../bytes/reader";
import type { ByteSource } from "../../bytes/source";
import type { ChangeSet } from "../../document/change";
import type { Layout, StructType } from "../../layout/model";
import { Clock, Memo } from "../clock";
import type { Decoding, FieldNode, Space, StructNode } from "../node";
import { childAt, parsePath } from "../path";
import { hasProblem } from "../problems/problems";
import { codeOf } from "../program/types";
import { wholeOf } from "../stream";
import type { Checkpoints } from "./checkpoints";
import { Links } from "./links";
import { place } from "./place";
import { Struct } from "./struct";

/** With `write`, every member is handed to it, to be written and then placed. */
export function newDecoding(write?: Decoding["place"]): Decoding {
  const isWriting = write !== undefined;
  return {
    place: write ?? place,
    isWriting,
    hasProblem,
    links: new Links(),
    indexes: new Map(),
    forcedFrameStarts: new Map(),
  };
}

/** One state of a file, read by one layout. Making it reads nothing. */
export class Tree {
  readonly root: StructNode;
  readonly space: Space;

  constructor(
    readonly layout: Layout,
    readonly source: ByteSource,
    private readonly paging?: Paging,
    readonly clock = new Clock(),
  ) {
    this.space = { id: "", reader: new Reader(source, paging), clock, memo: new Memo() };
    const type: StructType = { kind: "struct", def: layout.root, args: [] };
    const [decoding, order, stream] = [newDecoding(), layout.order, wholeOf(this.space)];
    const site = {
      decoding,
      parent: undefined,
      index: 0,
      field: undefined,
      scope: undefined,
      order,
      stream,
      start: 0,
      end: -1,
    };
    this.root = new Struct(type, codeOf(type), site, undefined, []);
  }

  /** False for a layout that declares nothing to read. */
  get hasFields(): boolean {
    return this.layout.root.members.length > 0;
  }

  /** Undefined where the field is absent, or the text is no path. The empty path is the root. */
  nodeAt(path: string): FieldNode | undefined {
    return parsePath(path)?.reduce<FieldNode | undefined>((node, step) => node && childAt(node, step), this.root);
  }

  /** The tree of `source`, which is this tree's bytes after the changes. It keeps the indexes that still hold. */
  after(changes: ChangeSet, source: ByteSource): Tree {
    const tree = new Tree(this.layout, source, this.paging, this.clock);
    for (const [type, byPath] of this.root.decoding.indexes) {
      const kept = new Map<string, Checkpoints>();
      for (const [path, checkpoints] of byPath) {
        const after = checkpoints.after(changes);
        if (after) kept.set(path, after);
      }
      tree.root.decoding.indexes.set(type, kept);
    }
    return tree;
  }
}
