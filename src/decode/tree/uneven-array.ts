import type { ArrayType } from "../../layout/model";
import { Circular, Fault, faultMessage, IDLE_LIMIT, isIdle, problemAt } from "../fault";
import type { ArrayNode, FieldNode, Frame, Scope, Site, StoredNode, Value } from "../node";
import { joinPath } from "../path";
import type { Compiled } from "../program/expressions";
import type { Shape } from "../program/shape";
import type { Code } from "../program/types";
import { isTrue, valueOf } from "../program/values";
import { streamName } from "../stream";
import { Elements, ELEMENTS_KEPT } from "./array";
import { Checkpoints, type Cursor, type Mark, SizeTable } from "./checkpoints";
import { isUnreadableAtEnd, readingIn } from "./nodes";

/** Elements between two checkpoints: where sizes are looked up, where elements stand alone, and else; and bits at most. */
const SPACING = { lookedUp: 4096, alone: 256, other: 32, bits: 8 * 65536 };
/** The spacing widens so that no index has many more checkpoints than this. */
const CHECKPOINTS_WANTED = 65536;

/** Finds its elements by reading from the nearest checkpoint, and lays checkpoints as it first goes by. */
export class UnevenArray extends Elements implements ArrayNode {
  readonly stride = undefined;
  isComplete = false;
  private readonly repeat: ArrayType["repeat"]["kind"];
  private checkpoints: Checkpoints | undefined = undefined;
  /** The frontier must stop at this index or position, for a checkpoint to be laid or met. */
  private stopIndex = SPACING.other;
  private stopPosition: number;
  /** All elements before it have been passed. */
  private readonly frontier: Cursor;
  /** The element at the frontier, once it is placed. */
  private unpassed: StoredNode | undefined = undefined;
  /** Where the last look back ended, so that elements asked for in order cost one step each. */
  private recent: Mark | undefined = undefined;
  /** How far the search for a frame has got. */
  private searched: Mark | undefined = undefined;
  private sizes: SizeTable | undefined = undefined;
  private isLast: Compiled | undefined = undefined;
  /** Whether elements can be passed with no node at all. */
  private readonly isMeasurable: boolean;
  private busy = false;
  /** The end of the element that `until` is being asked about. */
  private testedEnd: number | undefined = undefined;

  constructor(
    type: ArrayType,
    code: Code,
    shape: Shape,
    site: Site,
    region: Frame | undefined,
    scope: Scope,
    private readonly wanted: number | undefined,
  ) {
    super(type, code, shape, site, region, scope);
    this.repeat = type.repeat.kind;
    const isPlain = (this.repeat === "count" || this.repeat === "rest") && !site.decoding.isWriting;
    this.isMeasurable = isPlain && code.inner?.isMeasurable === true && !shape.namesArray;
    this.frontier = { index: 0, position: this.contentStart };
    this.stopPosition = this.contentStart + SPACING.bits;
    const known = site.decoding.indexes.get(type)?.get(this.path);
    if (known?.first.position !== this.contentStart || known.signature !== this.signature()) return;
    this.checkpoints = known;
    this.reachCheckpoint();
  }

  private signature(): string | undefined {
    return this.content.space.origin ? undefined : this.shape.signatureIn(this.outerScope, this.site.order);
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
    if (!this.isComplete) this.advance(Infinity, Infinity, false, undefined);
    return this.frontier.position;
  }

  child(index: number): StoredNode | undefined {
    if (this.busy) this.mayLend = false;
    if (index >= this.knownCount && !this.isComplete) this.advance(index, Infinity, false, undefined);
    const { frontier, unpassed } = this;
    if (index >= frontier.index || index < 0)
      return index === frontier.index && unpassed ? this.keep(unpassed) : undefined;
    return this.recall(index) ?? this.elementAt(this.lookBack(index, Infinity));
  }

  lend(index: number, spent: FieldNode | undefined): StoredNode | undefined {
    if (!this.mayLend) return this.child(index);
    const { frontier } = this;
    if (index >= this.knownCount && !this.isComplete && this.sizes?.knowsForms) {
      // To find many elements at once, and then give each its form, is quicker than one at a time.
      this.advance(index + SPACING.alone, Infinity, false, undefined);
    } else if (index >= this.knownCount && !this.isComplete) {
      this.advance(index, Infinity, true, spent);
      if (index === frontier.index) return this.unpassed;
    }
    if (index >= frontier.index || index < 0) return this.child(index);
    const known = this.recall(index);
    if (known !== undefined) return known;
    const start = spent?.index === index - 1 ? spent.end() : this.lookBack(index, Infinity).position;
    const element = this.placeLent(this, index, start, spent, this.sizes);
    const isPassed = element !== undefined && index + 1 < frontier.index;
    if (isPassed && this.sizes?.wantsLesson) this.sizes.learn(this.content, start, element.end(), element);
    return element;
  }

  valueAt(index: number): Value | undefined {
    const { inner } = this.code;
    const isPassed = index >= 0 && index < this.frontier.index && Number.isInteger(index);
    if (isPassed && this.isMeasurable && inner?.load && !inner.size) {
      const { content, order, recent } = this;
      const start = recent?.index === index ? recent.position : this.lookBack(index, Infinity).position;
      const end = inner.endOf(content, start, order, undefined);
      const value = end < 0 ? undefined : inner.load(content.space, start, end, order);
      if (end >= 0) this.recent = { index: index + 1, position: end };
      if (value !== undefined) return value;
    }
    const element = this.child(index);
    return element && valueOf(element);
  }

  indexAt(position: number): number {
    const { frontier } = this;
    if (frontier.position <= position && !this.isComplete) this.advance(Infinity, position, false, undefined);
    return frontier.index > 0 && position < frontier.position
      ? this.lookBack(Infinity, position).index
      : frontier.index;
  }

  skipTo(index: number, position: number): void {
    if (index <= this.frontier.index || this.isComplete) return;
    this.unpassed = undefined;
    Object.assign(this.frontier, { index, position });
    this.ownCheckpoints().add({ index, position });
    this.reachCheckpoint();
  }

  /** The mark of a passed element: the one at `index`, or the first that ends after `position`. */
  private lookBack(index: number, position: number): Mark {
    const isBefore = (mark: Mark) => mark.index <= index && mark.position <= position;
    const { recent, checkpoints } = this;
    const isNear = recent !== undefined && isBefore(recent) && index - recent.index < SPACING.other;
    const checkpoint = (isNear ? recent : checkpoints?.latest(isBefore)) ?? { index: 0, position: this.contentStart };
    const from = recent && isBefore(recent) && recent.index >= checkpoint.index ? recent : checkpoint;
    // Making an element may look back for another, so the cursor is this call's own.
    const cursor = { index: from.index, position: from.position };
    for (let spent: StoredNode | undefined; cursor.index < index; cursor.index++) {
      this.passOver(cursor, index, Math.min(position, this.content.end));
      if (cursor.index === index) break;
      this.recent = { index: cursor.index, position: cursor.position };
      const isLent = this.mayLend && cursor.index >= ELEMENTS_KEPT.usually && !this.recall(cursor.index);
      spent = isLent ? this.placeLent(this, cursor.index, cursor.position, spent, this.sizes) : this.elementAt(cursor);
      const end = spent && this.endOf(spent);
      if (end === undefined || end > position) break;
      cursor.position = end;
    }
    return (this.recent = cursor);
  }

  /** An element whose reading is broken off is kept, so that it can go on. */
  private endOf(element: StoredNode): number {
    try {
      return element.end();
    } catch (error) {
      this.keep(element);
      throw error;
    }
  }

  private elementAt({ index, position }: Mark): StoredNode | undefined {
    const known = this.recall(index);
    if (known) return known;
    const element = this.repeat === "resync" ? this.findFrame(index, position) : this.place(this, index, position);
    return element && this.keep(element);
  }

  private findFrame(index: number, from: number): StoredNode | undefined {
    const { content, decoding } = this;
    const { clock } = content.space;
    const forced = decoding.forcedFrameStarts;
    const forcedAt = forced.size > 0 ? forced.get(joinPath(this.path, index)) : undefined;
    for (let at = this.searched?.index === index ? this.searched.position : from; at + 8 <= content.end; at += 8) {
      this.searched = { index, position: at };
      clock.tick();
      try {
        const frame = clock.unhurried(() => {
          const candidate = this.place(this, index, at);
          const isFrame = candidate && (at === forcedAt || !decoding.hasProblem(candidate));
          return isFrame && candidate.end() > at ? candidate : undefined;
        });
        if (frame) return frame;
      } catch (error) {
        faultMessage(error);
      }
    }
    return undefined;
  }

  /** Goes on until the element at `index` is placed, or one that ends after `position` is passed. */
  private advance(index: number, position: number, isLent: boolean, spent: FieldNode | undefined): void {
    if (this.busy) throw new Circular(this);
    const { frontier, content } = this;
    const { clock } = content.space;
    const lastIndex = Math.min(index, this.wanted ?? Infinity);
    let spare = spent;
    this.busy = true;
    try {
      while (!this.isComplete && frontier.position <= position) {
        const { unpassed } = this;
        if (unpassed !== undefined && frontier.index >= index) break;
        if (unpassed !== undefined) this.pass(unpassed);
        else if (!this.passOverAtFrontier(lastIndex, position)) {
          const lends = this.mayLend && (frontier.index < index ? frontier.index >= ELEMENTS_KEPT.usually : isLent);
          spare = this.placeNext(lends, spare) ?? spare;
        }
        if (frontier.index >= this.stopIndex || frontier.position >= this.stopPosition) this.reachCheckpoint();
        clock.tick();
      }
    } catch (error) {
      this.fail(faultMessage(error, this));
    } finally {
      this.busy = false;
      this.testedEnd = undefined;
    }
  }

  private fail(message: string): void {
    const { index, position } = this.frontier;
    if (this.wanted !== undefined || this.content.end - position >= 8 || this.repeat === "until") {
      this.halted = true;
      this.record(problemAt(joinPath(this.path, index), this.content.space, position, position + 8, message));
    }
    this.unpassed = undefined;
    this.isComplete = true;
  }

  /** False if the next element must be read. */
  private passOverAtFrontier(toIndex: number, position: number): boolean {
    const { frontier, content, sizes, isLast } = this;
    if (sizes === undefined && !this.isMeasurable) return false;
    const before = frontier.index;
    const stop = Math.min(toIndex, this.stopIndex);
    const limit = Math.min(position, content.end, this.checkpoints?.rejoinAt ?? Infinity);
    if (this.isMeasurable || this.shape.window?.decidesEnd) this.passOver(frontier, stop, limit);
    else if (sizes !== undefined && isLast !== undefined) this.passTested(sizes, isLast, stop, limit);
    content.space.clock.owe((frontier.index - before) >> 4);
    return frontier.index > before;
  }

  /** Where an element's size is looked up, but whether it ends the array must be asked of each. */
  private passTested(sizes: SizeTable, isLast: Compiled, toIndex: number, limit: number): void {
    const { frontier, content } = this;
    for (let size; frontier.index < toIndex; frontier.index++, frontier.position += size) {
      size = sizes.sizeAt(content, frontier.position);
      if (size === 0 || frontier.position + size > limit) break;
      if (isTrue(isLast(this.scopeAt(frontier.index, frontier.position)))) break;
    }
    sizes.wantsLesson = true;
  }

  /** Moves a cursor over elements with no node, up to `toIndex`, but over none that is empty or ends after `limit`. */
  private passOver(cursor: Cursor, toIndex: number, limit: number): void {
    const { content, code } = this;
    this.sizes?.passOver(content, cursor, toIndex, limit);
    const element = this.isMeasurable ? code.inner : undefined;
    while (element !== undefined && cursor.index < toIndex && cursor.position < limit) {
      const { index, position } = cursor;
      const end = element.endOf(content, position, this.site.order, element.size && this.scopeAt(index, position));
      if (end <= position || end > limit) return;
      cursor.index++;
      cursor.position = end;
    }
  }

  private ownCheckpoints(): Checkpoints {
    if (this.checkpoints) return this.checkpoints;
    const first = { index: 0, position: this.contentStart };
    const checkpoints = new Checkpoints(first, this.signature(), this.shape.lookahead);
    const { indexes } = this.decoding;
    indexes.set(this.type, (indexes.get(this.type) ?? new Map<string, Checkpoints>()).set(this.path, checkpoints));
    return (this.checkpoints = checkpoints);
  }

  /** Lays a checkpoint at the frontier, or takes up those that are known beyond it. */
  private reachCheckpoint(): void {
    const { frontier, shape, content, wanted = Infinity } = this;
    if (this.isComplete) return;
    const { window } = shape;
    if (window && !this.sizes && this.mayLend && frontier.index >= SPACING.alone) {
      this.sizes = new SizeTable(window);
      this.isLast = shape.endTestIn(this.outerScope);
    }
    const least = this.sizes ? SPACING.lookedUp : shape.standsAlone ? SPACING.alone : SPACING.other;
    const spacing = Math.max(least, Math.floor(frontier.index / CHECKPOINTS_WANTED));
    const last = this.checkpoints?.last ?? { index: 0, position: this.contentStart };
    const isDue = frontier.index - last.index >= spacing || frontier.position - last.position >= SPACING.bits;
    // Near the end, what an element made of the bytes after it may not hold in another region.
    const isSafe = (mark: Mark) => mark.index <= wanted && mark.position + shape.lookahead <= content.end;
    const checkpoints = isDue ? this.ownCheckpoints() : this.checkpoints;
    if (checkpoints) {
      if (frontier.position >= checkpoints.rejoinAt) checkpoints.rejoin(frontier);
      if (isDue && isSafe(frontier)) checkpoints.add({ index: frontier.index, position: frontier.position });
      const farthest = checkpoints.latest(isSafe);
      if (farthest.index > frontier.index) Object.assign(frontier, farthest);
    }
    const from = isDue ? frontier : (checkpoints?.last ?? last);
    this.stopIndex = from.index + spacing;
    this.stopPosition = Math.min(from.position + SPACING.bits, checkpoints?.rejoinAt ?? Infinity);
  }

  /** Gives the element, if it is lent. */
  private placeNext(isLent: boolean, spent: FieldNode | undefined): StoredNode | undefined {
    const { repeat, frontier } = this;
    const { index, position } = frontier;
    const { test } = this.code;
    const left = this.content.end - position;
    const isOver =
      repeat === "count"
        ? index === this.wanted
        : repeat !== "until" && (left <= 0 || (test !== undefined && !isTrue(test(this.scopeAt(index, position)))));
    if (isOver) return void (this.isComplete = true);
    const element = isLent ? this.placeLent(this, index, position, spent, this.sizes) : this.elementAt(frontier);
    const isSpareBits = element !== undefined && repeat === "rest" && left < 8 && element.isBroken();
    if (element !== undefined && !isSpareBits && !isUnreadableAtEnd(element)) {
      this.unpassed = element;
      return isLent ? element : undefined;
    }
    this.isComplete = true;
    if (element === undefined || isSpareBits) {
      if (repeat === "resync") frontier.position = this.content.end;
    } else if (left > 0 || repeat === "rest" || repeat === "while") {
      this.halted = true;
      this.record(...element.faults);
    } else {
      const missing = this.wanted === undefined ? "its last element" : `element ${index} of ${this.wanted}`;
      this.halt(position, `${streamName(this.content)} ends before ${missing}`);
    }
    return undefined;
  }

  private pass(element: StoredNode): void {
    const { repeat, frontier, content } = this;
    const { index, position } = frontier;
    const { test } = this.code;
    const end = element.end();
    let isLast = (this.halted = element.isBroken());
    if (!isLast && repeat === "until" && test !== undefined) {
      this.testedEnd = end;
      isLast = isTrue(test(this.scopeAt(index, end, element)));
      this.testedEnd = undefined;
    }
    if (!isLast && end === position && repeat === "rest") {
      throw new Fault("it takes up no bytes, so the array would never end");
    }
    this.weight += element.weight;
    if (!isLast && isIdle(this.weight, end - this.contentStart)) throw new Fault(IDLE_LIMIT);
    if (!isLast && this.sizes?.wantsLesson && this.mayLend) this.sizes.learn(content, position, end, element);
    this.unpassed = undefined;
    this.isComplete = isLast;
    frontier.index = index + 1;
    frontier.position = end;
  }
}
