/**
 * The check on every edit. It reads the file before and after, side by side: every field but those written and repaired
 * must keep its value, and no problem may be new. Elements whose bytes only moved, and that depend on nothing that
 * changed, are passed over unread.
 */
import { showValue } from "../../decode/display";
import { Fault } from "../../decode/fault";
import type {
  ArrayNode,
  FieldNode,
  Problem,
  ScalarNode,
  Space,
  StoredNode,
  StructNode,
  Value,
} from "../../decode/node";
import { problemsOf, suspects } from "../../decode/problems/problems";
import { containing } from "../../layout/walk";
import type { Tree } from "../../decode/tree/tree";
import { checkWalkLimit, Walk } from "../../decode/walk";
import { counted } from "../../text/counted";
import { declaredName, type Journal } from "../change/journal";
import {
  elementsGained,
  indexAfter,
  indexBefore,
  type KeptRun,
  keptRuns,
  keptRunsBetween,
  type Replacement,
  runCarrying,
  type Stretch,
  touchedRuns,
} from "../change/shifts";
import { type Footprint, footprintsOf, statedCount } from "../reach/footprints";
import { Influence } from "../reach/influence";
import type { Pace } from "../reach/seek";
import { isDeclared } from "../repair/offsets";
import { hasUntouchedDigest } from "../repair/stale";
import { Findings, shown } from "./findings";
import { hasSameOrder, isSameValue, readsBack } from "./values";
import { type Side, Views } from "./views";

/** One step, which gives those that follow it. It may pause, and is then taken again. */
type Task = () => Task[];

/** Two arrays being compared. `views` are the elements that are another reading of what was written. */
interface ArrayPair {
  readonly old: ArrayNode;
  readonly now: ArrayNode;
  readonly replaced: readonly Replacement[];
  readonly views: readonly Replacement[];
  readonly footprints: readonly Footprint[];
}

/** Past any element. */
const FAR_INDEX = 2 ** 52;

const holdsLocked = containing((part) => part.kind === "field" && part.locked !== undefined);
const isStored = (node: FieldNode): node is StoredNode => node.kind !== "computed" && node.kind !== "padding";

/** The next child that stores something or stands for what does, from an index on. */
function namedChild(struct: StructNode, from: number): [FieldNode | undefined, number] {
  let index = from;
  while (struct.child(index)?.kind === "padding") index++;
  return [struct.child(index), index];
}

function counterpart(node: FieldNode, other: StructNode): FieldNode | undefined {
  if (node.name) return other.member(node.name);
  const children = Array.from({ length: other.count() }, (_, index) => other.child(index));
  return children.find((child) => child && isStored(child) && isStored(node) && child.field === node.field);
}

class Check {
  readonly findings: Findings;
  private readonly before: Tree;
  private readonly influence: Influence;
  private readonly touched: Stretch[];
  /** By the id of the space after the edit. */
  private readonly kept = new Map<string, KeptRun[]>();
  /** Nodes from before that are known to end where the bytes have moved their end to. */
  private readonly settled = new WeakSet<FieldNode>();
  private readonly views: Views;
  private readonly pending: Task[] = [];
  private hasPassedOver = false;
  private mustRepeat = true;
  private steps = 0;
  private reached = 0;

  constructor(
    private readonly journal: Journal,
    private readonly after: Tree,
    needsOne: boolean,
  ) {
    const { first, document } = journal;
    this.before = first;
    this.views = new Views(journal, after);
    this.findings = new Findings(needsOne);
    this.touched = touchedRuns(first.source.size, document);
    this.kept.set(after.space.id, keptRuns(first.source.size, document));
    this.influence = new Influence(after.layout, journal.names, new Set(journal.namesAround), journal.isResized);
  }

  get progress(): number {
    return Math.min(1, this.reached / (this.before.source.size * 8 || 1));
  }

  run(): void {
    const { pending, after } = this;
    while (!this.findings.isFull && (pending.length > 0 || this.mustRepeat)) {
      if (pending.length === 0) {
        pending.push(() => this.pair(this.before.root, after.root));
        this.mustRepeat = this.hasPassedOver = false;
      }
      after.clock.tick();
      const next = pending.at(-1)?.() ?? [];
      pending.splice(-1, 1, ...next.reverse());
      if (++this.steps % 4096 === 0) checkWalkLimit(after.space, this.steps / 8);
    }
  }

  /** Spares most nodes the making of a path. */
  private mayBeWritten(node: FieldNode): boolean {
    return this.journal.writtenNames.has(declaredName(node));
  }

  private runOf(old: FieldNode, now: FieldNode): KeptRun | undefined {
    return runCarrying(this.keptIn(old.stream.space, now.stream.space), old.start, now.start);
  }

  private keptIn(old: Space, now: Space): KeptRun[] {
    if (!old.origin !== !now.origin) return [];
    const runs = this.kept.get(now.id) ?? keptRunsBetween(old, now);
    this.kept.set(now.id, runs);
    return runs;
  }

  /** Whether it is read in the same way from the very same bits. For a node whose end is at hand. */
  private hasSameBits(old: StoredNode, now: StoredNode, lookahead = 0): boolean {
    const run = old.type === now.type && hasSameOrder(old, now) ? this.runOf(old, now) : undefined;
    const via = old.region?.via ?? (old.kind === "scalar" ? old.frame?.via : undefined);
    if (!run || lookahead === Infinity || via?.kind === "xor" || via?.kind === "rotate") return false;
    if (old.region?.shortfall !== now.region?.shortfall) return false;
    return old.end() + lookahead <= run.end && now.end() === old.end() + run.shift;
  }

  private pair(old: FieldNode, now: FieldNode): Task[] {
    const { journal } = this;
    if (!isStored(old) || !isStored(now)) {
      if (isStored(old) !== isStored(now)) this.differ(old, now);
      return this.ownProblems(old, now);
    }
    if (old.parent?.kind === "array" && !old.stream.space.origin) this.reached = Math.max(this.reached, old.start);
    if (old.kind !== "scalar" && this.mayBeWritten(now) && journal.isRewritten(now.path)) {
      this.guardLock(old);
      return [];
    }
    if (old.type !== now.type && this.isGivenWhole(now) && now.kind !== "scalar") {
      this.guardLock(old);
      return [() => this.allProblems(now)];
    }
    if (old.kind === "scalar" && now.kind === "scalar") return this.scalars(old, now);
    const isUnchanged = old.region && this.hasSameBits(old, now, this.influence.lookahead(old.type, old.field));
    this.hasPassedOver ||= isUnchanged === true;
    const last = () => this.ownProblems(old, now);
    if (isUnchanged) return (old.field?.derived ?? old.field?.equals ?? old.field?.valid) ? [last] : [];
    if (old.kind === "struct" && now.kind === "struct") return [() => this.members(old, now, 0, 0), last];
    if (old.kind === "array" && now.kind === "array") {
      const replaced = journal.replacementsIn(now.path);
      if (replaced.length > 0) {
        this.guardLock(old);
        this.guardIndexes(old, replaced);
      }
      const footprints = footprintsOf(now, journal.footprints)?.list ?? [];
      const pair = {
        old,
        now,
        replaced,
        footprints,
        views: replaced.length > 0 ? [] : this.views.elementsIn(old, now),
      };
      return [() => this.elements(pair, 0, 0), last];
    }
    this.differ(old, now);
    return [() => this.allProblems(now)];
  }

  /** Whether a JSON object gave all of its value, so that it does not matter what its bytes meant before. */
  private isGivenWhole(node: FieldNode): boolean {
    const { journal } = this;
    if (journal.given.size === 0 || !journal.given.has(node.path)) return false;
    if (node.kind !== "struct") return true;
    return Array.from({ length: node.count() }, (_, index) => node.child(index)).every(
      (child) =>
        !child ||
        !isStored(child) ||
        journal.accountsFor(child.path) ||
        this.isGivenWhole(child) ||
        this.isEmpty(child),
    );
  }

  /** Whether a JSON object named a member that the struct lacked, which takes the place of those that vanish. */
  private isGivenAnew(old: StructNode, now: StructNode): boolean {
    return this.journal.given.get(now.path)?.some((name) => !old.member(name)) ?? false;
  }

  private scalars(old: ScalarNode, now: ScalarNode): Task[] {
    const isKept = this.hasSameBits(old, now);
    const typed = this.mayBeWritten(now) ? this.journal.typedInto(now.path) : undefined;
    if (typed !== undefined) this.verifyTyped(now, typed);
    if (!isKept && !isSameValue(old, now)) {
      this.guardLock(old);
      if (!this.journal.accountsFor(now.path)) this.differ(old, now);
    }
    const { equals, derived, valid } = now.field ?? {};
    const isAsItWas = isKept && !equals && !valid && (!derived || hasUntouchedDigest(now, derived.expr, this.touched));
    return isAsItWas ? [] : this.ownProblems(old, now);
  }

  private verifyTyped(now: ScalarNode, typed: Value): void {
    if (readsBack(now, typed)) return;
    this.findings.add({ kind: "changed", path: now.path, before: showValue(typed, now), after: shown(now) });
  }

  private members(old: StructNode, now: StructNode, oldFrom: number, nowFrom: number): Task[] {
    const previous = oldFrom > 0 ? old.child(oldFrom - 1) : undefined;
    const field = previous?.kind !== "padding" && previous && this.settled.has(previous) ? previous.field : undefined;
    if (
      field?.kind === "field" &&
      !field.at &&
      old.type.def === now.type.def &&
      this.influence.sparesRest(old, field)
    ) {
      if (!old.region) this.settled.add(old);
      return [];
    }
    const [[a, oldAt], [b, nowAt]] = [namedChild(old, oldFrom), namedChild(now, nowFrom)];
    const onward = (oldStep: number, nowStep: number) => () => this.members(old, now, oldAt + oldStep, nowAt + nowStep);
    if (a && b && a.name === b.name && a.name) return [() => this.pair(a, b), onward(1, 1)];
    if (a) {
      const other = counterpart(a, now);
      if (!other) return [() => (this.isGivenAnew(old, now) ? [] : this.vanish(a)), onward(1, 0)];
      if (!b || counterpart(b, old)) return [() => this.pair(a, other), onward(1, Number(other === b))];
    }
    if (!b) return [];
    return counterpart(b, old) ? [onward(0, 1)] : [() => this.appear(b), onward(0, 1)];
  }

  private elements(pair: ArrayPair, from: number, to: number): Task[] {
    const { old, now, replaced, views } = pair;
    const onward = (oldIndex: number, nowIndex: number) => () => this.elements(pair, oldIndex, nowIndex);
    const view = views.find((each) => each.from === from);
    if (view) {
      const rest = { ...pair, views: views.filter((each) => each !== view) };
      return view.to === Infinity ? [] : [() => this.elements(rest, view.to, to + view.count)];
    }
    if (indexAfter(from, replaced) === undefined) return [onward(from + 1, to)];
    const b = now.child(to);
    if (b && indexBefore(to, replaced) === undefined) return [() => this.allProblems(b), onward(from, to + 1)];
    const a = old.child(from);
    if (!a || !b) return a || b ? this.recount(pair, a, b) : [];
    const alike = this.countCarried(pair, from, to) || this.countAlike(pair, a, b);
    if (alike === Infinity) return [];
    if (alike > 0) return [onward(from + alike, to + alike)];
    // Once enough is known to differ, only the array's own problems are of interest.
    if (this.findings.hasDifferences && !this.runOf(a, b)) return [() => this.finishReading(pair)];
    return [() => this.pair(a, b), onward(from + 1, to + 1)];
  }

  private finishReading({ old, now }: ArrayPair): Task[] {
    old.contentEnd();
    now.contentEnd();
    return [];
  }

  /** One of the arrays has ended before the other. */
  private recount(
    { old, now, replaced }: ArrayPair,
    extraOld: FieldNode | undefined,
    extraNow: FieldNode | undefined,
  ): Task[] {
    const wanted = old.count() + elementsGained(replaced);
    const [before, after] = [counted(wanted, "element"), counted(now.count(), "element")];
    if (this.isView(extraOld ?? old, "before") || this.isView(extraNow ?? now, "after")) return [];
    this.influence.add(now);
    this.findings.add({ kind: "changed", path: now.path, before, after });
    const last = now.child(now.count() - 1);
    return extraNow && last ? [() => this.allProblems(last)] : [];
  }

  /** How many elements from these on every step has carried over unchanged. */
  private countCarried({ now, footprints, views }: ArrayPair, from: number, to: number): number {
    if (footprints[to]?.step !== 0 || this.influence.reachesAnywhere(now)) return 0;
    const most = Math.min(...views.map((view) => view.from - from));
    let count = 0;
    while (count < most && footprints[to + count]?.step === 0 && footprints[to + count]?.index === from + count)
      count++;
    this.hasPassedOver ||= count > 0;
    return count;
  }

  /** How many elements from these on need no reading. Infinity for all the rest. */
  private countAlike({ old, now, replaced, views }: ArrayPair, a: FieldNode, b: FieldNode): number {
    const lookahead = this.influence.lookahead(old.type, old.field);
    const isReadAlike = lookahead < Infinity && old.type === now.type && hasSameOrder(old, now);
    const run = isReadAlike ? this.runOf(a, b) : undefined;
    if (!run) return 0;
    this.hasPassedOver = true;
    const step = b.index - a.index;
    const keepsStep = (index: number) => replaced.length === 0 || indexAfter(index, replaced) === index + step;
    const [oldCount, nowCount] = [statedCount(old) ?? Infinity, (statedCount(now) ?? Infinity) - step];
    const [oldEnd, nowEnd] = [old.content.end, now.content.end - run.shift];
    const limit = Math.min(run.end, oldEnd === nowEnd ? Infinity : Math.min(oldEnd, nowEnd));
    if (limit === Infinity && oldCount === nowCount && keepsStep(FAR_INDEX) && views.length === 0) {
      if (!old.region) this.settled.add(old);
      return Infinity;
    }
    // The last element before the limit is read, since it may be the one that ends the array.
    const stops = [old.indexAt(limit - lookahead), oldCount, nowCount, ...views.map(({ from }) => from)];
    const next = Math.min(...stops) - 1;
    const passed = next > a.index && keepsStep(next) ? old.child(next - 1) : undefined;
    if (!passed) return 0;
    now.skipTo(next + step, passed.end() + run.shift);
    return next - a.index;
  }

  /** Whether a node is a view of what was written. What depends on it is then looked at again. */
  private isView(node: FieldNode, side: Side): boolean {
    if (this.findings.hasDifferences || !this.views.has(node, side)) return false;
    if (this.influence.add(node) && this.hasPassedOver) this.mustRepeat = true;
    return true;
  }

  private differ(old: FieldNode, now: FieldNode): void {
    if (isStored(old) && isStored(now) && old.type !== now.type && this.isGivenWhole(now)) return;
    if (this.isView(old, "before") || this.isView(now, "after")) return;
    this.influence.add(now);
    this.findings.add({ kind: "changed", path: now.path, before: shown(old), after: shown(now) });
  }

  private vanish(old: FieldNode): Task[] {
    const path = this.journal.pathAfter(old.path) ?? old.path;
    const typed = this.journal.typedInto(path);
    const isEmptied =
      typed === "" || (typeof typed === "object" && typed?.kind === "range" && typed.start === typed.end);
    const isExpected = typed === undefined ? this.journal.accountsFor(path) : isEmptied;
    if (!isStored(old) || isExpected || this.isEmpty(old) || this.isView(old, "before")) return [];
    this.influence.add(old);
    this.findings.add({ kind: "gone", path });
    return [];
  }

  private appear(now: FieldNode): Task[] {
    if (!isStored(now)) return this.allProblems(now);
    const isExpected = this.journal.accountsFor(now.path) || this.isGivenWhole(now) || this.isEmpty(now);
    if (!isExpected && this.isView(now, "after")) return [];
    if (!isExpected) this.findings.add({ kind: "new", path: now.path });
    this.influence.add(now);
    return this.allProblems(now);
  }

  /** A field with nothing in it is as good as absent. An array whose last element was just removed is one. */
  private isEmpty(node: StoredNode): boolean {
    if (node.kind === "scalar") return node.end() === node.start;
    if (node.kind === "struct") return node.count() === 0;
    const replaced = this.journal.replacementsIn(this.journal.pathAfter(node.path) ?? node.path);
    return node.count() + elementsGained(replaced) === 0;
  }

  private guardLock(old: StoredNode): void {
    if (!holdsLocked(this.before.root.type)) return;
    for (let at: StoredNode | undefined = old; at; at = at.parent) {
      if (!isDeclared("locked", at)) continue;
      this.findings.add({ kind: "locked", path: at.path, why: at.field?.doc });
      return;
    }
  }

  private guardIndexes(old: ArrayNode, replaced: readonly Replacement[]): void {
    if (!isDeclared("appendOnly", old) || replaced.every(({ from }) => from >= old.count())) return;
    this.findings.add({ kind: "renumbered", path: old.path, why: old.field?.doc });
  }

  private report({ path, message }: Problem): void {
    this.findings.add({ kind: "problem", path, message });
  }

  private ownProblems(old: FieldNode, now: FieldNode): Task[] {
    const problems = problemsOf(now);
    const known = problems.length > 0 ? problemsOf(old) : [];
    if (problems.length <= known.length) return [];
    const fresh = problems.find(({ message }) => known.every((each) => each.message !== message)) ?? problems[0];
    if (fresh) this.report(fresh);
    return [];
  }

  /** For a field that was not there before. */
  private allProblems(now: FieldNode): Task[] {
    const leave = (node: FieldNode) => {
      if (node.kind === "struct" || node.kind === "array") node.contentEnd();
      for (const problem of problemsOf(node)) this.report(problem);
    };
    const walk = new Walk(now, { enter: suspects, leave });
    const goOn: Task = () => {
      while (!this.findings.isFull && walk.step());
      return [];
    };
    return [goOn];
  }
}

/** With `needsOne` it stops at the first field that differs. */
export async function checkEdit(journal: Journal, after: Tree, needsOne: boolean, pace: Pace): Promise<Findings> {
  const check = new Check(journal, after, needsOne);
  try {
    await pace.run(() => {
      pace.onProgress?.(check.progress);
      check.run();
    });
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    check.findings.add({ kind: "unchecked", path: "", message: error.message });
  }
  return check.findings;
}
