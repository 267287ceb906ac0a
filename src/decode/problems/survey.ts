/** The pass over a whole file for what no single node can tell: its problems, its gaps and its positioned fields. */
import { Fault, MAX_PROBLEMS_KEPT, problemAt } from "../fault";
import type { ArrayNode, FieldNode, Problem } from "../node";
import { type Chosen, Walk } from "../walk";
import { islandOf, problemsOf, suspects, Sweep, type Island } from "./problems";

/** In bits, half-open. */
export interface Interval {
  readonly start: number;
  readonly end: number;
}

/** The union of intervals that arrive in any order. */
export class Claims {
  private intervals: Interval[] = [];
  private merged = 0;

  add(start: number, end: number): void {
    if (end <= start) return;
    const { intervals } = this;
    const last = intervals[intervals.length - 1];
    if (last !== undefined && start <= last.end && end >= last.start) {
      intervals[intervals.length - 1] = { start: Math.min(start, last.start), end: Math.max(end, last.end) };
    } else intervals.push({ start, end });
    if (this.intervals.length > 1024 + this.merged * 2) this.merge();
  }

  /** What is left of the first `size` bits, in order. */
  gaps(size: number): Interval[] {
    this.merge();
    const gaps: Interval[] = [];
    let at = 0;
    for (const { start, end } of [...this.intervals, { start: size, end: size }]) {
      if (start > at) gaps.push({ start: at, end: start });
      at = end;
    }
    return gaps;
  }

  private merge(): void {
    const merged: Interval[] = [];
    for (const interval of this.intervals.sort((a, b) => a.start - b.start)) {
      const last = merged.at(-1);
      if (!last || interval.start > last.end) merged.push(interval);
      else merged[merged.length - 1] = { start: last.start, end: Math.max(last.end, interval.end) };
    }
    this.intervals = merged;
    this.merged = merged.length;
  }
}

const MAX_ISLANDS_KEPT = 500_000;

export function isPositioned(node: FieldNode): boolean {
  return (
    node.kind !== "padding" &&
    node.kind !== "computed" &&
    node.parent?.kind === "struct" &&
    node.field?.at !== undefined
  );
}

/** A pass over a node and all inside it, for what no single node can tell. `run` may pause, and then resumes. */
export class Survey {
  /** In the order met, up to `MAX_PROBLEMS_KEPT`; `problemCount` counts all. */
  readonly problems: Problem[] = [];
  problemCount = 0;
  readonly positioned: Island[] = [];
  isDone = false;
  private readonly claims = new Claims();
  /** For the top node and each positioned field around the walk: where its unbroken run of bytes began. */
  private readonly runs: number[] = [];
  /** For each noisy stream around the walk: where its last frame ended. */
  private readonly frameEnds: number[] = [];
  private readonly walk: Walk;
  private reached = 0;
  private positionedBits = 0;

  private readonly sweep: Sweep;

  /** Without `listsPositioned`, `positioned` stays empty. */
  constructor(
    private readonly top: FieldNode,
    private readonly listsPositioned = false,
  ) {
    this.sweep = new Sweep(true, listsPositioned);
    this.walk = new Walk(top, {
      enter: (node) => this.enter(node),
      leave: (node) => this.leave(node),
      keepsNoNodes: true,
    });
  }

  /** From 0 to 1: the share of the file that lies before the farthest field met, or in positioned fields. */
  get progress(): number {
    const { parent } = this.walk;
    const last = parent?.kind === "struct" && parent.knownCount > 0 ? parent.child(parent.knownCount - 1) : parent;
    const indexed = last?.kind === "array" && !last.region && !last.stream.space.origin ? last.indexedTo : 0;
    return this.isDone
      ? 1
      : Math.min(1, (Math.max(this.reached, indexed) + this.positionedBits) / (this.top.stream.end || 1));
  }

  run(): this {
    try {
      if (!this.isDone) this.walk.run();
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      this.report(problemAt(this.top.path, this.top.stream.space, 0, 0, error.message));
    }
    this.isDone = true;
    return this;
  }

  /** The runs of bits that no field or padding covers. Final once the survey is done. */
  gaps(): Interval[] {
    return this.claims.gaps(this.top.stream.end);
  }

  /** The number of whole bytes in the gaps. */
  unclaimed(): number {
    return this.gaps().reduce(
      (sum, { start, end }) => sum + Math.max(0, Math.floor(end / 8) - Math.ceil(start / 8)),
      0,
    );
  }

  private report(problem: Problem): void {
    if (++this.problemCount <= MAX_PROBLEMS_KEPT) this.problems.push(problem);
  }

  /** Sweeps element after element, and gives the walk those at which that stops. */
  private unswept(array: ArrayNode): Chosen {
    const { sweep } = this;
    const mayHaveChecks = array.field?.valid !== undefined;
    let element: FieldNode | undefined;
    let index = array.sweptTo;
    const isAmongNoise: boolean = isNoisy(array);
    let isSweeping = false;
    return (from) => {
      index = Math.max(index, from);
      // A sweep cannot resume, so after a pause the walk takes that element.
      for (; !isSweeping && (element = array.lend(index, element)) !== undefined; index++) {
        array.content.space.clock.tick();
        isSweeping = true;
        const isSound = sweep.passes(element, mayHaveChecks);
        this.walk.count(sweep.nodesPassed);
        if (!isSound) break;
        isSweeping = false;
        if (isAmongNoise) this.passFrame(element);
        else if (sweep.positioned.length === 0 && array.sweptTo === index) array.sweptTo++;
        for (const island of sweep.positioned) this.claim(island, island.start);
        if (this.runs.length === 1 && (index & 255) === 0) this.reach(element);
      }
      isSweeping = false;
      return index;
    };
  }

  private passFrame(frame: FieldNode): void {
    this.skipNoise(frame.start);
    this.frameEnds[this.frameEnds.length - 1] = frame.end();
  }

  private reach({ stream, start }: FieldNode): void {
    if (!stream.space.origin) this.reached = Math.max(this.reached, start);
  }

  private enter(node: FieldNode): Chosen {
    const chosen = node.kind === "array" && node.needsLooking ? this.unswept(node) : suspects(node);
    const noise = isNoisy(node) ? (node.region?.inner.start ?? node.start) : undefined;
    if (node === this.top || isPositioned(node)) this.runs.push(node.start);
    if (node.parent && node !== this.top && isNoisy(node.parent)) this.skipNoise(node.start);
    if (noise !== undefined) this.frameEnds.push(noise);
    if (this.runs.length === 1) this.reach(node);
    return chosen;
  }

  private leave(node: FieldNode): void {
    const isIsland = isPositioned(node);
    const isFrame = node.parent && node !== this.top && isNoisy(node.parent);
    const end = node.kind === "struct" || node.kind === "array" ? (node.contentEnd(), node.end()) : node.end();
    const problems = problemsOf(node);
    for (const problem of problems) this.report(problem);
    if (isNoisy(node)) {
      this.skipNoise(node.contentEnd());
      this.frameEnds.pop();
    }
    if (isFrame) this.frameEnds[this.frameEnds.length - 1] = end;
    if (!isIsland && node !== this.top) return;
    const from = this.runs.pop() ?? end;
    if (isIsland) this.claim(islandOf(node, this.listsPositioned), from);
    else if (!node.stream.space.origin) this.claims.add(from, end);
  }

  /** `from` is where its last unbroken run of bytes began. */
  private claim(island: Island, from: number): void {
    if (island.space === "") {
      this.claims.add(from, island.end);
      this.positionedBits += island.end - island.start;
    }
    if (this.listsPositioned && this.positioned.length < MAX_ISLANDS_KEPT) this.positioned.push(island);
  }

  private skipNoise(to: number): void {
    const from = this.frameEnds.at(-1) ?? to;
    if (from === to) return;
    this.claims.add(this.runs.pop() ?? from, from);
    this.runs.push(to);
  }
}

/** Noise between frames is a gap only in the file itself: transformed bytes are all claimed by their field. */
function isNoisy(node: FieldNode): node is Extract<FieldNode, { kind: "array" }> {
  return node.kind === "array" && node.type.repeat.kind === "resync" && !node.content.space.origin;
}
