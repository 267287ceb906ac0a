/** One undo step in the making: a series of revisions, each decoded afresh before the next is planned. */
import { showNode, showValue } from "../decode/display";
import type { Tree } from "../decode/tree";
import { storedRange } from "../decode/values";
import type { Splice } from "../document/change";
import { changedSource } from "../document/source";
import { splicesOf } from "./patch";
import { renumbered, type Renumbering } from "./renumbering";
import { EditRefused, type EditOptions, type EditResult, type Repair } from "./request";
import { Revision } from "./revision";
import { lineage, type Pace } from "./seek";
import { Settlement } from "./settle";
import { findStale, type Recent, type Stale } from "./stale";
import { verifyCount, verifyPlace } from "./verify";
import { writeExpected } from "./write";

const MAX_ROUNDS = 32;

export interface Step {
  /** Makes the first patch. It may pause; with a renumbering it is called again after each round of repairs. */
  readonly write: (revision: Revision) => void;
  readonly renumbering?: Renumbering;
  /** False writes it alone, whatever the session's setting. */
  readonly repair?: boolean;
  /** False leaves alone whatever depends on the values written, and repairs only what their size moves. */
  readonly followsValues?: boolean;
  /** Refuses a tree in which the step did not come out as meant. It is not asked where repairs are off. */
  readonly verify?: (after: Tree, revision: Revision) => void;
}

const nothingSince = ({ source }: Tree): Recent => ({ sizeBefore: source.size, changes: [], names: new Set() });

export class Session {
  readonly pace: Pace;
  readonly repairs: boolean;
  private readonly changes: Splice[] = [];
  private readonly made = new Map<string, Repair>();
  private recent: Recent;
  private readonly renumberings: Renumbering[] = [];
  private readonly first: Tree;

  constructor(
    public tree: Tree,
    { repair = true, run = async (work) => work(), onProgress }: EditOptions,
  ) {
    this.first = tree;
    this.recent = nothingSince(tree);
    this.repairs = repair;
    this.pace = { run, onProgress };
  }

  get result(): EditResult {
    return { changes: this.changes, repairs: [...this.made.values()].filter(({ before, after }) => before !== after) };
  }

  /** Plans a step and its repairs, and moves on to the tree after it. A refusal leaves the session as it was. */
  async apply({ write, verify, renumbering, repair = this.repairs, followsValues = true }: Step): Promise<void> {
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
      await pace.run(() => verifyPlace(node, after.nodeAt(pathAfter(node.path) ?? node.path), revision));
    }
    if (renumbering && repair) await pace.run(() => verifyCount(renumbering, after));
    if (repair) await pace.run(() => verify?.(after, revision));

    this.tree = after;
    for (const splice of splices) for (const list of [this.changes, this.recent.changes]) list.push(splice);
    if (renumbering) this.renumberings.push(renumbering);
    for (const { owner } of revision.all) for (const { name } of lineage(owner)) this.recent.names.add(name);
    for (const each of revision.repairs.values()) this.note({ ...each, path: pathAfter(each.path) ?? each.path });
  }

  private note(repair: Repair): void {
    const key = `${repair.reason === "padding" || repair.reason === "removed" ? repair.reason : ""} ${repair.path}`;
    const earlier = this.made.get(key);
    this.made.set(key, earlier ? { ...earlier, after: repair.after } : repair);
  }

  /** Where a copy was typed into, its original is what has followed. */
  reportAs(copyPath: string, originalPath: string): void {
    const repair = this.made.get(` ${copyPath}`);
    this.made.delete(` ${copyPath}`);
    if (repair) this.note({ ...repair, path: originalPath });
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
        writeExpected(revision, node, expected);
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
      const { first: before, tree: after, recent } = this;
      this.recent = nothingSince(after);
      const edited = { before, after, recent, pathBefore: (path: string) => this.pathBefore(path) };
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
