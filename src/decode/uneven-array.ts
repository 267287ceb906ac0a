import type { ArrayType } from "../layout/model";
import { Elements, rawBytes } from "./array";
import { Checkpoints, type Mark } from "./checkpoints";
import { holds } from "./evaluate";
import { Circular, Fault, faultMessage, problemAt } from "./fault";
import type { ArrayNode, Frame, Scope, Site, StoredNode } from "./node";
import { joinPath } from "./path";
import { isStillborn, readingIn } from "./placed";
import type { Skimmer } from "./skim/skimmer";
import { streamName } from "./stream";
import { IDLE_LIMIT, isIdle } from "./struct";

/** Elements between two checkpoints, when they are skimmed and when each is read as a node; and bits at most. */
const SPACING = { skimmed: 2048, read: 32, bits: 8 * 65536 };
/** The spacing widens so that no index has many more checkpoints than this. */
const CHECKPOINTS_WANTED = 65536;

/** Finds its elements by reading from the nearest checkpoint, and lays checkpoints as it first goes by. */
export class UnevenArray extends Elements implements ArrayNode {
  readonly stride = undefined;
  isComplete = false;
  private readonly checkpoints: Checkpoints;
  /** All elements before it have been passed. */
  private frontier: Mark;
  /** The element at the frontier, once it is placed. */
  private unpassed: StoredNode | undefined = undefined;
  /** Where the last look back ended, so that elements asked for in order cost one step each. */
  private recent: Mark;
  /** How far the search for a frame has got. */
  private searched: Mark | undefined = undefined;
  private busy = false;
  /** The end of the element that `until` is being asked about. */
  private testedEnd: number | undefined = undefined;

  constructor(
    type: ArrayType,
    site: Site,
    region: Frame | undefined,
    scope: Scope,
    private readonly wanted: number | undefined,
    private readonly skimmer: Skimmer | undefined,
  ) {
    super(type, site, region, scope);
    const first = { index: 0, position: this.contentStart };
    const signature = this.content.space.origin ? undefined : skimmer?.signature;
    const known = this.decoding.indexes.get(type)?.get(this.path);
    const stillHolds = known?.first.position === first.position && known.signature === signature;
    this.checkpoints = stillHolds ? known : new Checkpoints(first, signature);
    this.recent = first;
    this.frontier = this.farthestMark();
  }

  private farthestMark(): Mark {
    const { wanted = Infinity, content } = this;
    return this.checkpoints.latest(({ index, position }) => index <= wanted && position <= content.end);
  }

  get knownCount(): number {
    return this.frontier.index + (this.unpassed ? 1 : 0);
  }

  get indexedTo(): number {
    return this.frontier.position;
  }

  get reading(): number | undefined {
    return this.testedEnd ?? readingIn(this.unpassed) ?? (this.busy ? this.frontier.position : undefined);
  }

  /** While one of its own elements is being read, the count of those that are complete. */
  count(): number {
    if (this.reading === undefined) this.contentEnd();
    return this.frontier.index + (this.testedEnd === undefined ? 0 : 1);
  }

  contentEnd(): number {
    while (!this.isComplete) this.advance(Infinity, Infinity);
    return this.frontier.position;
  }

  child(index: number): StoredNode | undefined {
    while (index >= this.knownCount && !this.isComplete) this.advance(index, Infinity);
    if (index >= this.frontier.index || index < 0) return index === this.frontier.index ? this.unpassed : undefined;
    const known = this.recall(index);
    if (known) return known;
    const mark = this.lookBack(index, Infinity);
    return this.elementAt(mark);
  }

  indexAt(position: number): number {
    while (this.frontier.position <= position && !this.isComplete) this.advance(Infinity, position);
    const isPassed = this.frontier.index > 0 && position < this.frontier.position;
    return isPassed ? this.lookBack(Infinity, position).index : this.frontier.index;
  }

  skipTo(index: number, position: number): void {
    if (index <= this.frontier.index || this.isComplete) return;
    this.unpassed = undefined;
    this.frontier = { index, position };
    this.checkpoints.add(this.frontier);
  }

  /** The mark of a passed element: the one at `index`, or the first that ends after `position`. */
  private lookBack(index: number, position: number): Mark {
    const isBefore = (mark: Mark) => mark.index <= index && mark.position <= position;
    const checkpoint = this.checkpoints.latest(isBefore);
    // Making an element may look back for another, so the mark is this call's own.
    let mark = isBefore(this.recent) && this.recent.index >= checkpoint.index ? this.recent : checkpoint;
    while (mark.index < index) {
      const limit = Math.min(position, this.content.end);
      this.recent = mark = this.skimmer?.skip(this.content, mark, index, limit) ?? mark;
      const end = mark.index < index ? this.elementAt(mark)?.end() : undefined;
      if (end === undefined || end > position) break;
      mark = { index: mark.index + 1, position: end };
    }
    return (this.recent = mark);
  }

  private elementAt({ index, position }: Mark): StoredNode | undefined {
    const known = this.recall(index);
    if (known) return known;
    const site = this.siteAt(this, index, position);
    const element =
      this.type.repeat.kind === "resync"
        ? this.findFrame(index, position)
        : (this.decoding.place(this.type.element, site) ?? this.decoding.place(rawBytes(0), site));
    return element && this.keep(element);
  }

  private findFrame(index: number, from: number): StoredNode | undefined {
    const { content, decoding } = this;
    const vouchedAt = decoding.vouched.get(joinPath(this.path, index));
    for (let at = this.searched?.index === index ? this.searched.position : from; at + 8 <= content.end; at += 8) {
      this.searched = { index, position: at };
      content.space.clock.tick();
      try {
        const { element } = this.type;
        const frame = content.space.clock.unhurried(() => {
          const candidate = decoding.place(element, this.siteAt(this, index, at));
          const isFrame = candidate && (at === vouchedAt || !decoding.hasProblem(candidate));
          return isFrame && candidate.end() > at ? candidate : undefined;
        });
        if (frame) return frame;
      } catch (error) {
        faultMessage(error);
      }
    }
    return undefined;
  }

  /** One step toward an index or a position: many elements if they can be skimmed, else half of one. */
  private advance(index: number, position: number): void {
    if (this.busy) throw new Circular(this);
    this.busy = true;
    try {
      if (this.unpassed) this.pass(this.unpassed);
      else if (!this.skim(index, position)) this.placeNext();
    } catch (error) {
      const message = faultMessage(error, this);
      const { index, position } = this.frontier;
      if (this.wanted !== undefined || this.content.end - position >= 8 || this.type.repeat.kind === "until") {
        this.halted = true;
        this.record(problemAt(joinPath(this.path, index), this.content.space, position, position + 8, message));
      }
      this.unpassed = undefined;
      this.isComplete = true;
    } finally {
      this.busy = false;
      this.testedEnd = undefined;
    }
    this.content.space.clock.tick();
  }

  private get spacing(): number {
    return Math.max(
      this.skimmer ? SPACING.skimmed : SPACING.read,
      Math.floor(this.frontier.index / CHECKPOINTS_WANTED),
    );
  }

  private skim(index: number, position: number): boolean {
    const { skimmer, checkpoints, content, frontier } = this;
    if (!skimmer) return false;
    const toIndex = Math.min(index, this.wanted ?? Infinity, checkpoints.last.index + this.spacing);
    const reached = skimmer.skip(content, frontier, toIndex, Math.min(position, content.end, checkpoints.rejoinAt));
    if (reached.index === frontier.index) return false;
    this.moveTo(reached);
    content.space.clock.tick((reached.index - frontier.index) / 16);
    return true;
  }

  private moveTo(mark: Mark): void {
    const { checkpoints } = this;
    this.frontier = mark;
    if (mark.position >= checkpoints.rejoinAt) {
      checkpoints.rejoin(mark);
      const farthest = this.farthestMark();
      if (farthest.index > mark.index) this.frontier = farthest;
    }
    const { last } = checkpoints;
    if (mark.index - last.index < this.spacing && mark.position - last.position < SPACING.bits) return;
    checkpoints.add(mark);
    if (last !== checkpoints.first) return;
    const { indexes } = this.decoding;
    indexes.set(this.type, (indexes.get(this.type) ?? new Map<string, Checkpoints>()).set(this.path, checkpoints));
  }

  private placeNext(): void {
    const { repeat } = this.type;
    const { index, position } = this.frontier;
    const left = this.content.end - position;
    const isOver =
      repeat.kind === "count"
        ? index === this.wanted
        : repeat.kind !== "until" &&
          (left <= 0 || (repeat.kind === "while" && !holds(repeat.test, this.scopeAt(index, position))));
    const element = isOver ? undefined : this.elementAt(this.frontier);
    const isSpareBits = (node: StoredNode) => repeat.kind === "rest" && left < 8 && node.isBroken();
    if (element && !isStillborn(element) && !isSpareBits(element)) {
      this.unpassed = element;
      return;
    }
    this.isComplete = true;
    if (!element || isSpareBits(element)) {
      if (!isOver && repeat.kind === "resync") this.frontier = { index, position: this.content.end };
    } else if (left > 0 || repeat.kind === "rest" || repeat.kind === "while") {
      this.halted = true;
      this.record(...element.faults);
    } else {
      const missing = this.wanted === undefined ? "its last element" : `element ${index} of ${this.wanted}`;
      this.halt(position, `${streamName(this.content)} ends before ${missing}`);
    }
  }

  private pass(element: StoredNode): void {
    const { repeat } = this.type;
    const { index, position } = this.frontier;
    const end = element.end();
    this.halted = element.isBroken();
    this.testedEnd = end;
    const isLast = this.halted || (repeat.kind === "until" && holds(repeat.test, this.scopeAt(index, end, element)));
    const isEndless = end === position && repeat.kind === "rest";
    if (isEndless && !isLast) throw new Fault("it takes up no bytes, so the array would never end");
    this.weight += element.weight;
    if (!isLast && isIdle(this.weight, end - this.contentStart)) throw new Fault(IDLE_LIMIT);
    this.unpassed = undefined;
    this.isComplete = isLast;
    if (isLast) this.frontier = { index: index + 1, position: end };
    else this.moveTo({ index: index + 1, position: end });
  }
}
