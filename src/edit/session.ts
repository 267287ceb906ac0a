/** One undo step in the making: a series of revisions, each decoded afresh before the next is planned. */
import { showNode, showValue } from "../decode/display";
import type { ArrayNode, FieldNode, Value } from "../decode/node";
import { joinPath } from "../decode/path";
import { sliceOf } from "../decode/stream";
import type { Tree } from "../decode/tree";
import { is, storedRange, toRange } from "../decode/values";
import type { Splice } from "../document/change";
import { changedSource } from "../document/source";
import { padded } from "./encode";
import { splicesOf, wholeBytes } from "./patch";
import { EditRefused, type EditOptions, type EditResult, type Repair } from "./request";
import { Revision } from "./revision";
import { lineage, type Pace } from "./seek";
import { Settlement } from "./settle";
import { findStale, type Stale } from "./stale";
import { writeValue } from "./write";

const MAX_ROUNDS = 32;

/** Elements from `from` up to `to` were replaced by `count` others. */
export interface Renumbering {
  readonly array: ArrayNode;
  readonly from: number;
  readonly to: number;
  readonly count: number;
}

/** Undefined for a path inside an element that is replaced. */
function renumbered(path: string, { array, from, to, count }: Renumbering): string | undefined {
  const [, digits, rest] = path.startsWith(array.path)
    ? (/^\[(\d+)\](.*)$/.exec(path.slice(array.path.length)) ?? [])
    : [];
  const index = Number(digits);
  if (digits === undefined || index < from) return path;
  return index < to ? undefined : joinPath(array.path, index + count - (to - from)) + rest;
}

export interface Step {
  /** Makes the first patch. It may pause; with a renumbering it is called again after each round of repairs. */
  readonly write: (revision: Revision) => void;
  readonly renumbering?: Renumbering;
  /** False writes it alone, whatever the session's setting. */
  readonly repair?: boolean;
  /** False leaves alone whatever depends on the values written, and repairs only what their size moves. */
  readonly followsValues?: boolean;
}

export class Session {
  readonly pace: Pace;
  readonly repairs: boolean;
  private readonly changes: Splice[] = [];
  private readonly made = new Map<string, Repair>();
  private readonly names = new Set<string>();
  private readonly renumberings: Renumbering[] = [];
  private readonly first: Tree;

  constructor(
    public tree: Tree,
    { repair = true, run = async (work) => work(), onProgress }: EditOptions,
  ) {
    this.first = tree;
    this.repairs = repair;
    this.pace = { run, onProgress };
  }

  get result(): EditResult {
    return { changes: this.changes, repairs: [...this.made.values()].filter(({ before, after }) => before !== after) };
  }

  /** Plans a step and its repairs, and moves on to the tree after it. A refusal leaves the session as it was. */
  async apply({ write, renumbering, repair = this.repairs, followsValues = true }: Step): Promise<void> {
    const { tree, pace } = this;
    const revision = new Revision();
    await pace.run(() => write(revision));
    if (!followsValues) revision.assignments.clear();
    const settlement = new Settlement(tree, revision, pace);
    await settlement.settle(repair, renumbering && (() => write(revision)));
    const splices = splicesOf(tree.space.reader, revision.inOrder(tree.space));
    const changes = [...this.changes, ...splices];
    const after = tree.after(splices, changedSource(this.first.source, changes));
    for (const node of revision.all.flatMap(({ owner }) => lineage(owner))) {
      const isFrame = node.parent?.kind === "array" && node.parent.type.repeat.kind === "resync";
      if (isFrame) after.root.decoding.vouched.set(node.path, node.start + revision.shiftOf(node));
    }
    const pathAfter = (path: string) => (renumbering ? renumbered(path, renumbering) : path);

    for (const node of settlement.trusted.values()) {
      await pace.run(() => {
        const moved = after.nodeAt(pathAfter(node.path) ?? node.path);
        const isInPlace = moved?.start === node.start + revision.shiftOf(node);
        if (
          moved &&
          (!isInPlace ||
            (node.kind === "scalar" && moved.end() - moved.start !== node.end() - node.start + revision.growthOf(node)))
        ) {
          throw new EditRefused(node.path, "would be misread after this edit, and no field says where it lies");
        }
      });
    }
    if (renumbering && repair) await pace.run(() => verifyCount(renumbering, after));

    this.tree = after;
    for (const splice of splices) this.changes.push(splice);
    if (renumbering) this.renumberings.push(renumbering);
    for (const { owner } of revision.all) for (const { name } of lineage(owner)) this.names.add(name);
    for (const each of revision.repairs.values()) this.note({ ...each, path: pathAfter(each.path) ?? each.path });
  }

  private note(repair: Repair): void {
    const key = `${repair.reason === "padding" || repair.reason === "removed" ? repair.reason : ""} ${repair.path}`;
    const earlier = this.made.get(key);
    this.made.set(key, earlier ? { ...earlier, after: repair.after } : repair);
  }

  private pathBefore(path: string): string | undefined {
    return this.renumberings.reduceRight<string | undefined>(
      (later, { array, from, to, count }) =>
        later && renumbered(later, { array, from, to: from + count, count: to - from }),
      path,
    );
  }

  /** Writes what the layout expects into fields. */
  async restore(stale: readonly Stale[]): Promise<void> {
    const write = (revision: Revision) => {
      for (const { node, expected } of stale) {
        restoreOne(revision, node, expected);
        const before = showNode(node) || showValue(storedRange(node));
        revision.repairs.set(node.path, {
          path: node.path,
          reason: "derived",
          before,
          after: showValue(expected, node),
        });
      }
    };
    await this.apply({ write, followsValues: false, repair: true });
  }

  /**
   * Computes again every stored value that the steps so far have touched, until none is left behind.
   * What lies at or under the path `except` stays as it was written.
   */
  async refresh(except?: string): Promise<void> {
    for (let round = 0; ; round++) {
      const { first: before, tree: after, changes, names } = this;
      const edited = { before, after, changes, names, pathBefore: (path: string) => this.pathBefore(path) };
      const stale = (await findStale(edited, this.pace)).filter(
        ({ node }) => except === undefined || !lineage(node).some(({ path }) => path === except),
      );
      if (!stale[0]) return;
      if (round === MAX_ROUNDS)
        throw new EditRefused(stale[0].node.path, "depends on itself, so it cannot be repaired");
      await this.restore(stale);
    }
  }
}

function restoreOne(revision: Revision, node: Stale["node"], expected: Value): void {
  const isBytesForNumber = node.kind === "scalar" && !node.frame && is(expected, "range");
  if (node.kind === "scalar" && !isBytesForNumber) return writeValue(revision, node, expected);
  const { space, start, end } = storedRange(node);
  const length = { kind: "rest" } as const;
  const isRepeated = node.kind === "array" && node.stride === 8 && typeof expected === "number";
  const bytes = isRepeated ? new Uint8Array((end - start) / 8).fill(expected) : sliceOf(toRange(expected), 0, Infinity);
  const content = wholeBytes(padded(bytes, (end - start) / 8, { length }, undefined, node.path), node.order.bitOrder);
  revision.put(`value ${node.path}`, { space, start, end, owner: node, content });
}

function verifyCount({ array, from, to, count }: Renumbering, after: Tree): void {
  const node: FieldNode | undefined = after.nodeAt(array.path);
  const wanted = array.count() + count - (to - from);
  const found = node?.kind === "array" ? node.count() : 0;
  const fault = node?.kind === "array" && array.faults.length === 0 ? node.faults[0] : undefined;
  if (found === wanted && !fault) return;
  if (found === wanted && fault)
    throw new EditRefused(array.path, `would be left without its proper end: ${fault.message}`);
  const { kind } = array.type.repeat;
  const why =
    kind === "until" || kind === "while"
      ? "its condition would end it elsewhere"
      : "the layout would read its bytes differently";
  throw new EditRefused(array.path, `would have ${found} elements instead of ${wanted}: ${why}`);
}
