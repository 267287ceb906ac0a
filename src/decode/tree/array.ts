/** What both kinds of array share, and the kind whose elements are all of one size. */
import type { ArrayType, BytesType } from "../../layout/model";
import { describeBits, faultMessage, IDLE_LIMIT, MAX_IDLE_FIELDS, problemAt } from "../fault";
import type { ArrayNode, FieldNode, Frame, Scope, Site, StoredNode, Stream, Value } from "../node";
import { scopeOf } from "../program/names";
import type { Shape } from "../program/shape";
import type { Code } from "../program/types";
import { valueOf } from "../program/values";
import { streamName } from "../stream";
import type { SizeTable } from "./checkpoints";
import { isUnreadableAtEnd, Stored } from "./nodes";
import { Struct } from "./struct";

export const ELEMENTS_KEPT = { usually: 64, inChains: 65_536 };

const REST: BytesType = { kind: "bytes", framing: { length: { kind: "rest" } } };
const NO_BYTES = rawBytes(0);

/** Stands in for an element or the content of a region that cannot be read as its type. */
export function rawBytes(size: number | undefined, unsupported?: string): BytesType {
  if (size === undefined) return unsupported === undefined ? REST : { ...REST, unsupported };
  return { kind: "bytes", framing: { length: { kind: "size", bytes: { kind: "integer", value: size } } }, unsupported };
}

export abstract class Elements extends Stored {
  readonly kind = "array";
  /** Whether a pass may read element after element in one node. Those that name one another must stay. */
  protected mayLend: boolean;
  sweptTo = 0;
  private kept: (StoredNode | undefined)[] | undefined = undefined;
  private slots = ELEMENTS_KEPT.usually;

  constructor(
    readonly type: ArrayType,
    protected readonly code: Code,
    protected readonly shape: Shape,
    site: Site,
    region: Frame | undefined,
    protected readonly outerScope: Scope,
  ) {
    super(site, region);
    this.mayLend = shape.mayLend && !site.decoding.isWriting;
  }

  endsSoundly(): boolean {
    this.contentEnd();
    return !this.halted;
  }

  get isOfNumbers(): boolean {
    const { inner } = this.code;
    return inner !== undefined && inner.isScalar && inner.size === undefined && !this.shape.namesArray;
  }

  get needsLooking(): boolean {
    return this.code.needsLooking || this.site.field?.valid !== undefined;
  }

  protected scopeAt(index: number, position: number, it?: StoredNode): Scope {
    const { struct, visible, supposed } = this.outerScope;
    return scopeOf(struct, visible, this.content, position, this.site.order, index, it, supposed);
  }

  protected place(parent: ArrayNode, index: number, start: number, standIn?: BytesType): StoredNode | undefined {
    const { decoding } = this.site;
    const site = this.siteAt(parent, this.scopeAt(index, start), index, start);
    if (standIn) return decoding.place(standIn, site);
    return decoding.place(this.type.element, site, this.code.inner) ?? decoding.place(NO_BYTES, site);
  }

  private siteAt(parent: ArrayNode, scope: Scope, index: number, start: number): Site {
    const { decoding, field, order } = this.site;
    return { decoding, parent, index, field, scope, order, stream: this.content, start, end: -1 };
  }

  /** An element that is not kept. It takes the place of `spent`, if nothing else has that. */
  protected placeLent(
    parent: ArrayNode,
    index: number,
    start: number,
    spent: FieldNode | undefined,
    sizes?: SizeTable,
  ) {
    if (spent instanceof Struct && spent.isLent) {
      const scope = this.scopeAt(index, start);
      return spent.restart(this.siteAt(parent, scope, index, start), scope, sizes?.formAt(this.content, start));
    }
    const element = this.place(parent, index, start);
    if (element instanceof Struct) element.isLent = element.region === undefined;
    return element;
  }

  /** Recent elements are kept, so that work inside one can pause and resume. */
  protected keep(element: StoredNode): StoredNode {
    if (element instanceof Struct) element.isLent = false;
    return ((this.kept ??= [])[element.index % this.slots] = element);
  }

  keepMany(): void {
    const { kept = [], slots } = this;
    if (slots === ELEMENTS_KEPT.inChains) return;
    [this.kept, this.slots, this.mayLend] = [[], ELEMENTS_KEPT.inChains, false];
    for (const element of kept) if (element) this.keep(element);
  }

  protected recall(index: number): StoredNode | undefined {
    const { kept } = this;
    const element = kept === undefined ? undefined : kept[index % this.slots];
    return element !== undefined && element.index === index ? element : undefined;
  }

  protected halt(position: number, message: string): void {
    this.halted = true;
    this.record(problemAt(this.path, this.content.space, position, this.content.end, message));
  }
}

/** Elements that take up no bytes may still each stand for some, through a field that is read on demand. */
function mostEmpty({ element }: ArrayType, { space }: Stream): number {
  const isView =
    element.kind === "struct" && element.def.members.some((each) => each.kind === "field" && each.onDemand);
  return Math.max(MAX_IDLE_FIELDS, isView ? space.reader.size : 0);
}

/** Finds every element by arithmetic. */
export class EvenArray extends Elements implements ArrayNode {
  readonly isComplete = true;
  readonly reading = undefined;
  /** The elements that are there in full. */
  private readonly whole: number;
  private readonly limit: number;

  /** Without `wanted`, it runs to the end of its region. */
  constructor(
    type: ArrayType,
    code: Code,
    shape: Shape,
    site: Site,
    region: Frame | undefined,
    scope: Scope,
    wanted: number | undefined,
    readonly stride: number,
  ) {
    super(type, code, shape, site, region, scope);
    const { content, contentStart: start } = this;
    const room = content.end - start;
    const fitting = stride === 0 ? (wanted === undefined ? 0 : mostEmpty(type, content)) : Math.floor(room / stride);
    this.whole = Math.min(wanted ?? fitting, fitting);
    this.limit = start + this.whole * stride;
    const left = content.end - this.limit;
    if (wanted === undefined ? left < 8 : wanted <= fitting) return;
    if (stride === 0) {
      this.halt(start, wanted === undefined ? "its elements take up no bytes, so it would never end" : IDLE_LIMIT);
      return;
    }
    const each = describeBits(stride);
    if (wanted === undefined)
      this.halt(this.limit, `${describeBits(left)} left over, too few for an element of ${each}`);
    else this.halt(start, `needs ${wanted} elements of ${each}, but ${streamName(content)} has room for ${fitting}`);
  }

  get knownCount(): number {
    return this.count();
  }

  get indexedTo(): number {
    return this.limit;
  }

  /** The element that the end cuts through, if any of it can be read. */
  private partial(): StoredNode | undefined {
    if (!this.halted || this.stride === 0 || this.limit === this.content.end) return undefined;
    try {
      const element = this.recall(this.whole) ?? this.place(this, this.whole, this.limit);
      return element && !isUnreadableAtEnd(element) ? this.keep(element) : undefined;
    } catch (error) {
      return void faultMessage(error);
    }
  }

  count(): number {
    return this.whole + (this.partial() ? 1 : 0);
  }

  child(index: number): StoredNode | undefined {
    return this.elementAt(index, false, undefined);
  }

  lend(index: number, spent: FieldNode | undefined): StoredNode | undefined {
    return this.elementAt(index, this.mayLend, spent);
  }

  private elementAt(index: number, isLent: boolean, spent: FieldNode | undefined): StoredNode | undefined {
    if (index >= this.whole || index < 0) return index === this.whole ? this.partial() : undefined;
    const known = this.recall(index);
    if (known) return known;
    const start = this.contentStart + index * this.stride;
    let element: StoredNode | undefined;
    try {
      element = isLent ? this.placeLent(this, index, start, spent) : this.place(this, index, start);
    } catch (error) {
      element = this.place(this, index, start, rawBytes(Math.floor(this.stride / 8), faultMessage(error)));
    }
    return element && !isLent ? this.keep(element) : element;
  }

  valueAt(index: number): Value | undefined {
    const load = this.code.inner?.load;
    const start = this.contentStart + index * this.stride;
    const isPlain = load !== undefined && index >= 0 && index < this.whole && Number.isInteger(index);
    const value = isPlain ? load(this.content.space, start, start + this.stride, this.site.order) : undefined;
    if (value !== undefined) return value;
    const element = this.child(index);
    return element && valueOf(element);
  }

  contentEnd(): number {
    return this.partial()?.end() ?? this.limit;
  }

  skipTo(): void {
    // No element is ever read in order to find another.
  }

  indexAt(position: number): number {
    if (position >= this.contentEnd()) return this.count();
    return Math.max(0, Math.floor((position - this.contentStart) / (this.stride || 1)));
  }
}
