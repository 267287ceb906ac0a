import { Fault, WALK_FIELDS } from "./fault";
import type { ArrayNode, FieldNode, Space, StructNode } from "./node";

/** All from an index on; those in a list; or by a function that gives the first at or after an index, and may pause. */
export type Chosen = number | readonly number[] | ((from: number, node: FieldNode) => number) | undefined;

/** Either method may pause, and is then called again for the same node. */
export interface Visitor {
  /** Says which children to visit, if any. */
  enter(node: FieldNode): Chosen;
  /** Called for every node that was entered, after its children. */
  leave?(node: FieldNode): void;
  /** Promises to keep no node once it is left, so that one can serve for element after element. */
  readonly keepsNoNodes?: boolean;
}

function fileOf(space: Space): Space {
  return space.origin ? fileOf(space.origin.space) : space;
}

/** The most that deflate can expand. */
const MAX_EXPANSION = 1100;

/** Throws a `Fault` where offsets have led to far more fields than the file has bytes. */
export function checkWalkLimit(space: Space, visited: number): void {
  const { reader, memo } = fileOf(space);
  const limit =
    WALK_FIELDS.base + WALK_FIELDS.perByte * (reader.size + Math.min(memo.inflatedBytes, reader.size * MAX_EXPANSION));
  if (visited > limit) throw new Fault(`the layout gives more than the limit of ${limit} fields for this file`);
}

/** Visits a node and all inside it, depth first, a step at a time. It never follows a link. */
export class Walk {
  private readonly open: { node: FieldNode; chosen: Chosen; done: number; last: FieldNode | undefined }[] = [];
  private coming: FieldNode | undefined;
  private visited = 0;
  private nextLook = 4096;
  private readonly file: Space;

  constructor(
    top: FieldNode,
    private readonly visitor: Visitor,
  ) {
    this.coming = top;
    this.file = fileOf(top.stream.space);
  }

  /** The innermost struct or array that is being visited. */
  get parent(): StructNode | ArrayNode | undefined {
    const node = this.open.at(-1)?.node;
    return node?.kind === "struct" || node?.kind === "array" ? node : node?.parent;
  }

  /** False once the walk is over. Throws a `Fault` past the limit of fields. */
  step(): boolean {
    this.file.clock.tick();
    if (this.coming) {
      this.open.push({ node: this.coming, chosen: this.visitor.enter(this.coming), done: 0, last: undefined });
      this.coming = undefined;
      this.count(1);
    }
    const top = this.open[this.open.length - 1];
    if (!top) return false;
    const { node, chosen } = top;
    if (typeof chosen === "function") top.done = chosen(top.done, node);
    const next =
      typeof chosen === "object"
        ? chosen[top.done]
        : typeof chosen === "number"
          ? chosen + top.done
          : chosen && top.done;
    if (next !== undefined && node.kind === "struct") this.coming = node.child(next);
    else if (next !== undefined && node.kind === "array") {
      this.coming = top.last = this.visitor.keepsNoNodes ? node.lend(next, top.last) : node.child(next);
    }
    if (this.coming) {
      top.done++;
      return true;
    }
    this.visitor.leave?.(node);
    this.open.pop();
    return this.open.length > 0;
  }

  /** Counts nodes towards the limit, also those that the visitor has looked at by itself. */
  count(nodes: number): void {
    this.visited += nodes;
    if (this.visited < this.nextLook) return;
    this.nextLook = this.visited + 4096;
    checkWalkLimit(this.file, this.visited);
  }

  run(): void {
    while (this.step());
  }
}
