/** What both kinds of array share, and the kind whose elements are all of one size. */
import type { ArrayType, BytesType } from "../layout/model";
import { describeBits, faultMessage, problemAt } from "./fault";
import { MAX_IDLE_FIELDS } from "./limits";
import type { ArrayNode, Frame, Scope, Site, StoredNode, Stream } from "./node";
import { isStillborn, Stored } from "./placed";
import { streamName } from "./stream";
import { IDLE_LIMIT } from "./struct";

const ELEMENTS_KEPT = { usually: 64, inChains: 65_536 };

/** Stands in for an element or the content of a region that cannot be read as its type. */
export function rawBytes(size: number | undefined, unsupported?: string): BytesType {
  const length =
    size === undefined
      ? ({ kind: "rest" } as const)
      : ({ kind: "size", bytes: { kind: "integer", value: size } } as const);
  return { kind: "bytes", framing: { length }, unsupported };
}

export abstract class Elements extends Stored {
  readonly kind = "array";
  private kept: (StoredNode | undefined)[] | undefined = undefined;
  private slots = ELEMENTS_KEPT.usually;

  constructor(
    readonly type: ArrayType,
    site: Site,
    region: Frame | undefined,
    private readonly outerScope: Scope,
  ) {
    super(site, region);
  }

  protected scopeAt(index: number, position: number, it?: StoredNode): Scope {
    const { struct, visible } = this.outerScope;
    return { struct, visible, stream: this.content, position, order: this.order, index, it };
  }

  protected siteAt(parent: ArrayNode, index: number, start: number): Site {
    const { decoding, field, order, content: stream } = this;
    return { decoding, parent, index, field, scope: this.scopeAt(index, start), order, stream, start };
  }

  /** Recent elements are kept, so that work inside one can pause and resume. */
  protected keep(element: StoredNode): StoredNode {
    return ((this.kept ??= [])[element.index % this.slots] = element);
  }

  keepMany(): void {
    const { kept = [], slots } = this;
    if (slots === ELEMENTS_KEPT.inChains) return;
    [this.kept, this.slots] = [[], ELEMENTS_KEPT.inChains];
    for (const element of kept) if (element) this.keep(element);
  }

  protected recall(index: number): StoredNode | undefined {
    const element = this.kept?.[index % this.slots];
    return element?.index === index ? element : undefined;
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
    site: Site,
    region: Frame | undefined,
    scope: Scope,
    readonly stride: number,
    wanted: number | undefined,
  ) {
    super(type, site, region, scope);
    const { content, contentStart: start } = this;
    const room = content.end - start;
    const fitting = stride === 0 ? (wanted === undefined ? 0 : mostEmpty(type, content)) : Math.floor(room / stride);
    this.whole = Math.min(wanted ?? Infinity, fitting);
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
    const { whole: index, type } = this;
    if (!this.halted || this.stride === 0 || this.limit === this.content.end) return undefined;
    try {
      const element = this.recall(index) ?? this.decoding.place(type.element, this.siteAt(this, index, this.limit));
      return element && !isStillborn(element) ? this.keep(element) : undefined;
    } catch (error) {
      return void faultMessage(error);
    }
  }

  count(): number {
    return this.whole + (this.partial() ? 1 : 0);
  }

  child(index: number): StoredNode | undefined {
    if (index >= this.whole || index < 0) return index === this.whole ? this.partial() : undefined;
    const known = this.recall(index);
    if (known) return known;
    const site = this.siteAt(this, index, this.contentStart + index * this.stride);
    let element: StoredNode | undefined;
    try {
      element = this.decoding.place(this.type.element, site) ?? this.decoding.place(rawBytes(0), site);
    } catch (error) {
      element = this.decoding.place(rawBytes(Math.floor(this.stride / 8), faultMessage(error)), site);
    }
    return element && this.keep(element);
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
