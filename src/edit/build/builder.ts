/**
 * Makes the bytes of a new file, of new elements, or of the fields that a choice makes appear. It decodes them from a
 * draft, and writes each value just before it is read. A count or a length that turns out wrong is pinned, and the next
 * pass writes it right.
 */
import { deflate } from "../../bytes/deflate";
import { exact } from "../../bytes/integer";
import type { Order } from "../../bytes/order";
import { Reader } from "../../bytes/reader";
import { joinBytes, memorySource } from "../../bytes/source";
import { Clock, Memo } from "../../decode/clock";
import { showNode, typeNameOf } from "../../decode/display";
import { Fault } from "../../decode/fault";
import type { ArrayNode, FieldNode, Scope, Site, StoredNode, Stream, StructNode, Value } from "../../decode/node";
import { isAnonymous, joinPath, pathAt } from "../../decode/path";
import { chooseType, evaluate, sizeFrom } from "../../decode/program/expressions";
import { isSequence, itemsOf } from "../../decode/program/values";
import { bytesValue, wholeOf } from "../../decode/stream";
import { spellingOf } from "../../decode/text";
import { codecOf } from "../../decode/transforms";
import { unitBytes } from "../../decode/tree/frame";
import { place } from "../../decode/tree/place";
import { newDecoding } from "../../decode/tree/tree";
import type { Expr } from "../../layout/expression";
import type { Member, StructDef, Type } from "../../layout/model";
import { closest } from "../../layout/names";
import { declaredIn } from "../../layout/walk";
import { encodeContent, encodeNumber, padded, refuseTerminator } from "../change/encode";
import { type Bits, bitsOf, copyBits, joinBits, MAX_WRITTEN_BYTES, tooMuch, wholeBytes } from "../change/patch";
import { solve, whyUnsolved } from "../repair/solve";
import { integerIn, looksAround, termOf, worldOf } from "../repair/term";
import { EditRefused } from "../request";
import { asElements, type Given, scalarFrom } from "./given";
import type * as model from "../../layout/model";

const PAGE_BYTES = 4096;

/** Zeros without a practical end, which can be written to while they are being decoded. */
class Draft {
  readonly stream: Stream;
  private readonly pages = new Map<number, Uint8Array>();

  /** Writing begins at the bit `start`, so that positions mean what they will in the file. */
  constructor(
    private readonly start: number,
    fileBytes: () => number,
  ) {
    const source = { size: 2 ** 48, read: (from: number, length: number) => this.read(from, length) };
    const reader = new Reader(source, { pageBytes: PAGE_BYTES });
    this.stream = wholeOf({ id: "draft", reader, clock: new Clock(), memo: new Memo(), fileBytes });
  }

  write(position: number, bits: Bits): void {
    if (position + bits.length - this.start > MAX_WRITTEN_BYTES * 8) throw tooMuch();
    const from = Math.floor(position / 8);
    const bytes = this.copy(from, Math.ceil((position + bits.length) / 8) - from);
    copyBits(bytes, position % 8, bits);
    this.eachPart(from, bytes.length, (part, at) => part.set(bytes.subarray(at, at + part.length)));
  }

  private page(start: number): Uint8Array {
    const page = this.pages.get(start) ?? new Uint8Array(PAGE_BYTES);
    this.pages.set(start, page);
    return page;
  }

  private eachPart(from: number, length: number, visit: (part: Uint8Array, at: number) => void): void {
    for (let at = 0; at < length;) {
      const inPage = (from + at) % PAGE_BYTES;
      const part = this.page(from + at - inPage).subarray(inPage, inPage + length - at);
      visit(part, at);
      at += part.length;
    }
  }

  private copy(from: number, length: number): Uint8Array {
    if (length > MAX_WRITTEN_BYTES || from * 8 - this.start > MAX_WRITTEN_BYTES * 8) throw tooMuch();
    const bytes = new Uint8Array(length);
    this.eachPart(from, length, (part, at) => bytes.set(part, at));
    return bytes;
  }

  /** A whole page is handed out as it is, so that a reader's cache sees later writes. */
  private read(from: number, length: number): Uint8Array {
    if (from * 8 - this.start > MAX_WRITTEN_BYTES * 8) throw tooMuch();
    return from % PAGE_BYTES === 0 && length === PAGE_BYTES ? this.page(from) : this.copy(from, length);
  }
}

/** A positioned field that was built apart, and has yet to be given a place. */
export interface Island {
  readonly parentPath: string;
  readonly field: model.Field;
  readonly bits: Bits;
  readonly isGiven: boolean;
}

const MAX_BUILT_ELEMENTS = 5_000_000;
const literal = (value: number): Expr => ({ kind: "integer", value });

class Builder {
  private readonly writing = newDecoding((type, site) => this.place(type, site));
  /** Decodes the draft's bytes without writing defaults. */
  private readonly reading = newDecoding();
  /** The values that this pass found for counts and lengths. */
  readonly pins = new Map<string, Value>();
  readonly islands = new Map<string, Island>();
  /** Every struct that was built, with what was given for it. */
  readonly structs = new Map<string, { node: FieldNode; given: Given | undefined }>();
  private readonly givens = new WeakMap<FieldNode, Given | undefined>();
  private readonly drafts = new Map<object, Draft>();
  private readonly own = new Set<string>();
  private elements = 0;

  constructor(
    private readonly pinned: ReadonlyMap<string, Value>,
    private readonly fileBytes: () => number,
  ) {}

  /** Builds one value in a draft of its own. */
  build(type: model.Type, near: Site, given: Given | undefined): { node: StoredNode | undefined; bits: Bits } {
    const draft = new Draft(near.start, this.fileBytes);
    this.drafts.set(draft.stream.space, draft);
    const node = this.write(type, { ...near, decoding: this.writing, stream: draft.stream }, given);
    return {
      node,
      bits: bitsOf(draft.stream.space.reader, near.start, node?.end() ?? near.start, near.order.bitOrder),
    };
  }

  private place(type: model.Type, site: Site): StoredNode | undefined {
    const { parent, field, index = 0 } = site;
    if (!parent || (!field && parent.kind === "struct")) return place(type, { ...site, decoding: this.reading });
    const around = this.givens.get(parent);
    const inRecord =
      around?.kind === "record" ? (field?.anonymous ? around : around.members.get(field?.name ?? "")) : undefined;
    const given = parent.kind === "struct" ? inRecord : around?.kind === "list" ? around.items[index] : around;
    if (!field?.at || parent.kind === "array") return this.write(type, site, given);
    const { node, bits } = this.build(type, site, given);
    this.islands.set(pathAt(site), { parentPath: parent.path, field, bits, isGiven: given !== undefined });
    return node;
  }

  private put(site: Site, bits: Bits, type: model.Type): StoredNode | undefined {
    // A draft is zeros already, and in a union they would wipe what another member wrote.
    if (bits.bytes.some((byte) => byte !== 0)) this.drafts.get(site.stream.space)?.write(site.start, bits);
    this.own.add(pathAt(site));
    return place(type, { ...site, decoding: this.reading });
  }

  private write(type: model.Type, site: Site, wanted: Given | undefined): StoredNode | undefined {
    const { scope, order } = site;
    const path = pathAt(site);
    const pin = this.pinned.get(path);
    const given: Given | undefined = pin === undefined ? (wanted ?? constantFor(site)) : { kind: "value", value: pin };
    if (given?.kind === "stored") return this.put(site, given.bits, type);
    if (type.kind === "struct" || !scope) {
      if (given && given.kind !== "record") throw new EditRefused(path, 'takes a JSON object, such as {"name": 1}');
      const node = place(type, site);
      if (node) this.givens.set(node, given);
      if (node) this.structs.set(path, { node, given });
      return node;
    }
    switch (type.kind) {
      case "choice": {
        const chosen = chooseType(type, scope);
        return chosen && this.write(chosen, site, given);
      }
      case "array":
        return this.array(type, site, scope, asElements(given));
      case "region":
        return this.framed(type, site, scope, this.build(type.inner, site, given).bits.bytes, given !== undefined);
      case "bytes":
      case "text": {
        const value = given ? scalarFrom(given, type, path) : type.kind === "text" ? "" : bytesValue(new Uint8Array(0));
        const spelling =
          type.kind === "text"
            ? spellingOf({ ...type, encoding: type.writtenAs ?? type.encoding }, order, bytesValue(new Uint8Array(0)))
            : undefined;
        const { length } = type.framing;
        const characters =
          length.kind === "chars" && typeof value === "string"
            ? this.settle(length.count, scope, given && [...value].length, "count", path)
            : 0;
        const content = encodeContent(
          characters && !given ? " ".repeat(characters) : value,
          type.framing,
          spelling,
          path,
        );
        if (wanted && length.kind !== "highBit") refuseTerminator(content, type.framing, spelling?.encoding, path);
        const exactly = length.kind === "chars" ? { ...type, framing: { length: { kind: "rest" } as const } } : type;
        return this.framed(exactly, site, scope, content, given !== undefined);
      }
      case "int":
      case "float":
      case "bool":
      case "varint":
      case "digits": {
        const old = new Uint8Array(
          type.kind === "digits" ? Math.min(sizeFrom(type.size, scope, "size"), 4096) : 0,
        ).fill(0x30);
        return this.put(site, encodeNumber(type, given ? scalarFrom(given, type, path) : 0, order, path, old), type);
      }
    }
  }

  /** The size or count to use: what the layout says, unless the field that it follows can be made to say `wanted`. */
  private settle(
    expr: Expr,
    scope: Scope,
    wanted: number | undefined,
    what: string,
    path: string,
    mayBeMore = false,
  ): number {
    const term = termOf(expr, scope);
    const stated = Number(integerIn(worldOf(scope), term));
    const size = wanted ?? Math.max(0, stated);
    const solution = solve(term, BigInt(size), worldOf(scope), false);
    if (solution && this.own.has(solution.node.path)) {
      const [field, value] = [solution.node.path, exact(solution.value)];
      const isShared = this.pins.has(field) && this.pins.get(field) !== value && wanted !== undefined;
      if (isShared && this.pinned.get(field) === this.pins.get(field))
        throw new EditRefused(field, `gives the ${what} of ${path} and of another field, and they differ`);
      if (!this.pins.has(field) && (wanted !== undefined || size !== stated)) this.pins.set(field, value);
      return size;
    }
    if (size === stated || (mayBeMore && stated > size)) return stated;
    if (looksAround(term)) return size;
    throw new EditRefused(
      path,
      solution ? `its ${what} must be ${stated}, as ${solution.node.path} says` : whyUnsolved(term, what, BigInt(size)),
    );
  }

  private array(type: model.ArrayType, site: Site, scope: Scope, wanted: Given | undefined): StoredNode | undefined {
    const path = pathAt(site);
    const { repeat, element } = type;
    const isList = wanted?.kind === "value" && (isSequence(wanted.value) || typeof wanted.value === "string");
    const given: Given | undefined = isList
      ? { kind: "list", items: [...itemsOf(wanted.value)].map((value) => ({ kind: "value", value })) }
      : wanted;
    if (given && given.kind !== "list" && given.kind !== "value")
      throw new EditRefused(path, "takes a JSON array, such as [1, 2]");
    const listed = given?.kind === "list" ? given.items.length : undefined;
    const count =
      repeat.kind === "count"
        ? this.settle(repeat.count, scope, listed, "count", path, true)
        : (listed ?? Number(repeat.kind === "until"));
    const counted: model.ArrayType = { ...type, repeat: { kind: "count", count: literal(count) } };
    if (!given && (element.kind === "int" || element.kind === "float"))
      return place(counted, { ...site, decoding: this.reading });
    if ((this.elements += count) > MAX_BUILT_ELEMENTS)
      throw new EditRefused(path, `more than the limit of ${MAX_BUILT_ELEMENTS} elements would be built`);
    const node = place(counted, site);
    if (node) this.givens.set(node, given);
    return node;
  }

  private framed(
    type: model.BytesType | model.TextType | model.RegionType,
    site: Site,
    scope: Scope,
    plain: Uint8Array,
    isGiven: boolean,
  ) {
    const { order } = site;
    const path = pathAt(site);
    const { length, terminator } = type.framing;
    const encoding = type.kind === "text" ? spellingOf(type, order, bytesValue(plain)).encoding : undefined;
    const codec = type.kind !== "text" && type.via ? codecOf(type.via, scope) : undefined;
    let content = !codec ? plain : codec.kind === "bytewise" ? codec.encode(plain, 0) : deflate(codec.kind, plain);
    const parts: Bits[] = [];
    let exactly = type;
    if (length.kind === "size") {
      const isFillable =
        type.kind !== "bytes" || !isGiven || terminator !== undefined || type.framing.pad !== undefined;
      const isOpen = !isGiven && content.length <= Number(integerIn(worldOf(scope), termOf(length.bytes, scope)));
      const size = this.settle(length.bytes, scope, isOpen ? undefined : content.length, "length", path, isFillable);
      if (size > MAX_WRITTEN_BYTES) throw tooMuch();
      const isText = terminator !== undefined || type.framing.pad !== undefined;
      content = isText
        ? padded(content, size, type.framing, encoding, path)
        : joinBytes([content, new Uint8Array(size - content.length)]);
    }
    if (length.kind === "size" || length.kind === "rest") {
      exactly = { ...type, framing: { ...type.framing, length: { kind: "size", bytes: literal(content.length) } } };
    }
    if (length.kind === "prefix")
      parts.push(encodeNumber(length.type, content.length, order, `${path}'s length`, new Uint8Array(0)));
    parts.push(wholeBytes(content, order.bitOrder));
    const isEnded = terminator?.include && content.length > 0 && content.at(-1) === terminator.unit;
    if (length.kind === "terminated" && terminator && !isEnded)
      parts.push(wholeBytes(unitBytes(terminator.unit, encoding), order.bitOrder));
    return this.put(site, joinBits(parts, order.bitOrder), exactly);
  }
}

/** The value that `==` gives a field, if it can be known yet. */
function constantFor({ field, scope, parent }: Site): Given | undefined {
  if (!field?.equals || !scope || parent?.kind === "array") return undefined;
  try {
    const value = evaluate(field.equals.expr, scope);
    return value === null ? undefined : { kind: "value", value };
  } catch (error) {
    if (error instanceof Fault) return undefined;
    throw error;
  }
}

interface Built {
  readonly bits: Bits;
  readonly islands: readonly Island[];
}

const MAX_PASSES = 24;
const WIDEST_ALIGNMENT_BITS = 8 * 65536;

/** Everything that was given must have been used, and nothing may have stopped short. */
function verify(builder: Builder): void {
  for (const { node, given } of builder.structs.values()) {
    if (node.kind !== "struct") continue;
    const fault = node.isBroken() ? node.faults[0] : undefined;
    if (fault) throw new EditRefused(fault.path, fault.message);
    if (given?.kind !== "record" || isAnonymous(node)) continue;
    const { def } = node.type;
    const names = node.program.memberNames;
    const computed = declaredIn(def.members).filter(({ kind }) => kind === "computed");
    for (const name of given.members.keys()) {
      if (node.member(name) || computed.some((member) => member.name === name)) continue;
      const guess = closest(name, names);
      const reason = names.includes(name)
        ? "is absent with these values of the other fields"
        : `no such field${guess ? `. Did you mean ${guess}?` : ""}`;
      throw new EditRefused(joinPath(node.path, name), reason);
    }
  }
}

function build(type: Type, site: Site, given: Given | undefined): Built & { node: StoredNode | undefined } {
  let pinned = new Map<string, Value>();
  let builtBytes = 0;
  for (let pass = 0; pass < MAX_PASSES; pass++) {
    // To the layout, the file is as long as the pass before would leave it.
    const file = { bytes: site.stream.space.reader.size + builtBytes, isMeasured: false };
    const builder = new Builder(pinned, () => {
      file.isMeasured = true;
      return file.bytes;
    });
    const isSettled = () =>
      [...builder.pins].every(([path, value]) => pinned.get(path) === value) &&
      (!file.isMeasured || file.bytes === site.stream.space.reader.size + builtBytes);
    try {
      const { node, bits } = builder.build(type, site, given);
      builtBytes = Math.ceil(bits.length / 8);
      for (const struct of builder.structs.values()) if (struct.node.kind === "struct") struct.node.count();
      if (isSettled()) {
        verify(builder);
        return { node, bits, islands: [...builder.islands.values()] };
      }
    } catch (error) {
      // With the lengths that this pass has found, a choice may take another arm.
      if (!(error instanceof EditRefused) || isSettled()) throw error;
    }
    pinned = new Map([...pinned, ...builder.pins]);
  }
  throw new EditRefused("", "the lengths and counts of the new fields never come to rest");
}

function unhurried<T>(node: FieldNode, work: () => T): T {
  return node.stream.space.clock.unhurried(work);
}

export function buildRoot(root: StructNode, given: Given | undefined): Built {
  const { decoding, order, stream } = root;
  return build(
    root.type,
    { decoding, parent: undefined, index: 0, field: undefined, scope: undefined, order, stream, start: 0, end: -1 },
    given,
  );
}

/** Elements for an array, the first of them to have `index` and to lie at `start`. */
export function buildElements(
  array: ArrayNode,
  index: number,
  start: number,
  givens: readonly (Given | undefined)[],
): Built {
  const { decoding, field, order, content: stream } = array;
  let position = start;
  const built = givens.map((given, at) => {
    const scope = array.scope && { ...array.scope, index: index + at, position };
    const site = { decoding, parent: array, index: index + at, field, scope, order, stream, start: position, end: -1 };
    const element = unhurried(array, () => build(array.type.element, site, given));
    position += element.bits.length;
    return element;
  });
  return {
    bits: joinBits(
      built.map(({ bits }) => bits),
      order.bitOrder,
    ),
    islands: built.flatMap(({ islands }) => islands),
  };
}

interface Arm {
  readonly struct: StructNode;
  readonly scope: Scope;
  readonly order: Order;
  readonly start: number;
}

/** The members of one arm of a choice, with their defaults as the field view shows them. */
export function buildMembers(
  members: readonly Member[],
  { struct, scope, order, start }: Arm,
  kept: ReadonlyMap<string, Given>,
) {
  // The arm is built as a struct that begins where its own struct does, so that `align` counts from the same place.
  const first = struct.region?.inner.start ?? struct.start;
  const skipped = (start - first) % WIDEST_ALIGNMENT_BITS;
  const before: Member = { kind: "skip", unit: "bit", amount: { kind: "integer", value: skipped } };
  const def: StructDef = { name: struct.type.def.name, isUnion: false, parameters: [], members: [before, ...members] };
  const { decoding, content: stream, parent, index, field } = struct;
  const site = { decoding, parent, index, field, scope, order, stream, start: start - skipped, end: -1 };
  const type: Type = { kind: "struct", def, args: [], parent: { kind: "context", name: "parent" } };
  const { node, bits } = unhurried(struct, () => build(type, site, { kind: "record", members: kept }));
  const children =
    node?.kind === "struct" ? Array.from({ length: node.count() }, (_, at) => node.child(at) ?? []).flat() : [];
  return {
    bits: bitsOf(memorySource(bits.bytes), skipped, bits.length, order.bitOrder),
    members: children
      .filter(({ kind }) => kind !== "padding" && kind !== "computed")
      .map((child) => ({ name: child.name, shown: showNode(child) || typeNameOf(child) })),
  };
}
