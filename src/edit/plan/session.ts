/** One undo step in the making: a series of revisions, each decoded afresh before the next is planned. */
import { showNode, showValue } from "../../decode/display";
import type { Tree } from "../../decode/tree/tree";
import { storedRange } from "../../decode/program/values";
import { type ChangeSet, insertedLength } from "../../document/change";
import { documentSource } from "../../document/source";
import { influenceOf, Journal, namesIn, type Target } from "../change/journal";
import { Revision, writeExpected } from "../change/revision";
import { renumbered, type Renumbering, Shifts } from "../change/shifts";
import type { Carrying, Footprints } from "../reach/footprints";
import { lineage, type Pace, withAncestors } from "../reach/seek";
import { Settlement } from "../repair/settle";
import { findStale, type Recent, type Stale } from "../repair/stale";
import { type EditOptions, EditRefused } from "../request";
import { verifyCount, verifyPlace } from "../verify/values";

const MAX_ROUNDS = 32;

interface Step {
  /** Makes the first patch. It may pause; with a renumbering it is called again after each round of repairs. */
  readonly write: (revision: Revision) => void;
  readonly target?: Target;
  readonly renumbering?: Renumbering;
  /** False writes it alone, whatever the session's setting. */
  readonly repair?: boolean;
  /** False leaves alone whatever depends on the values written, and repairs only what their size moves. */
  readonly followsValues?: boolean;
  /** Refuses a tree in which the step did not come out as meant. It is not asked where repairs are off. */
  readonly verify?: (after: Tree, revision: Revision) => void;
}

const nothingSince = ({ source }: Tree, stepsBefore: number): Recent => ({
  sizeBefore: source.size,
  stepsBefore,
  changes: [],
  names: new Set(),
});

export const paceOf = ({ run = async (work) => work(), onProgress }: EditOptions): Pace => ({ run, onProgress });

export class Session {
  readonly pace: Pace;
  readonly repairs: boolean;
  readonly journal: Journal;
  /** Whether text, bytes or elements were edited. Otherwise only numbers, labels and checksums were typed. */
  hasChangedContent = false;
  private readonly verifies: boolean;
  private recent: Recent;

  constructor(
    public tree: Tree,
    footprints: readonly Footprints[],
    options: EditOptions,
  ) {
    this.journal = new Journal(tree, footprints);
    this.recent = nothingSince(tree, 0);
    this.repairs = options.repair ?? true;
    this.verifies = !options.force;
    this.pace = paceOf(options);
  }

  /** Plans a step and its repairs, and moves on to the tree after it. A refusal leaves the session as it was. */
  async apply(step: Step): Promise<Revision> {
    const { write, verify, target, renumbering, repair = this.repairs, followsValues = true } = step;
    const { tree, pace, journal } = this;
    const revision = new Revision();
    await pace.run(() => write(revision));
    if (!followsValues) revision.assignments.clear();
    const settlement = new Settlement(tree, revision, pace, journal.footprints);
    await settlement.settle(repair, renumbering && (() => write(revision)));
    const splices = revision.splices(tree.space);
    const document = journal.document.apply(splices);
    const after = tree.after(splices, documentSource(document, journal.first.source));
    const around = withAncestors(revision.all.map(({ owner }) => owner));
    for (const node of around) {
      const isFrame = node.parent?.kind === "array" && node.parent.type.repeat.kind === "resync";
      if (isFrame) after.root.decoding.forcedFrameStarts.set(node.path, node.start + revision.shiftOf(node));
    }
    const footprints = await this.carryFootprints(after, revision, splices, renumbering);

    for (const node of this.verifies ? settlement.trusted.values() : []) {
      const path = (renumbering && renumbered(node.path, renumbering)) ?? node.path;
      await pace.run(() => verifyPlace(node, after.nodeAt(path), revision));
    }
    if (renumbering && repair && this.verifies) await pace.run(() => verifyCount(renumbering, after));
    if (repair && this.verifies) await pace.run(() => verify?.(after, revision));

    this.tree = after;
    this.hasChangedContent ||= renumbering !== undefined;
    journal.document = document;
    journal.footprints = footprints;
    journal.record(revision, splices, renumbering, target);
    for (const splice of splices) this.recent.changes.push(splice);
    for (const name of namesIn(revision).around) this.recent.names.add(name);
    return revision;
  }

  private async carryFootprints(after: Tree, revision: Revision, splices: ChangeSet, renumbering?: Renumbering) {
    const { footprints, steps } = this.journal;
    if (footprints.length === 0) return footprints;
    const changes = splices.toReversed().map((splice) => {
      const { from, to } = splice;
      return { start: from * 8, end: to * 8, growth: (insertedLength(splice) - (to - from)) * 8 };
    });
    const carrying: Carrying = {
      step: steps + 1,
      shifts: new Shifts(changes),
      influence: influenceOf(after.layout, revision),
      replacementsIn: ({ path }) => (renumbering?.array.path === path ? [renumbering] : []),
    };
    const carried: Footprints[] = [];
    for (const each of footprints) {
      const next = await each.after(after, carrying, this.pace);
      if (next) carried.push(next);
    }
    return carried;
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
      const { journal, tree: after, recent } = this;
      this.recent = nothingSince(after, journal.steps);
      const stale = (await findStale({ journal, after, recent }, this.pace)).filter(
        ({ node }) => except === undefined || !lineage(node).some(({ path }) => path === except),
      );
      if (!stale[0]) return;
      if (round === MAX_ROUNDS)
        throw new EditRefused(stale[0].node.path, "depends on itself, so it cannot be repaired");
      await this.restore(stale);
    }
  }
}
