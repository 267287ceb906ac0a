/**
 * The lazy field tree. Nodes are made on demand and may be made again, so compare them by `path`, not by identity.
 * Positions are in bits. Any method may throw `Paused` while the clock has a deadline; calling it again resumes.
 */
import type { Integer } from "../bytes/integer";
import type { BitOrder, Order } from "../bytes/order";
import type { Page, Reader } from "../bytes/reader";
import type { Expr } from "../layout/expression";
import type { Clock, Memo } from "./clock";
import type { Load, Measure } from "./program/loads";
import type { Code, Meaning, Program, Slot } from "./program/types";
import type { Codec } from "./transforms";
import type { Checkpoints } from "./tree/checkpoints";
import type { Links } from "./tree/links";
import type * as model from "../layout/model";

/** Bytes with offsets of their own: the file, or the output of a `via`. */
export interface Space {
  /** The path of the field whose `via` made it; empty for the file. */
  readonly id: string;
  readonly reader: Reader;
  readonly clock: Clock;
  readonly memo: Memo;
  /** All its bytes, where they are at hand in one piece. */
  readonly held?: Uint8Array;
  /** The size that `$file` has, where the bytes are a draft that has no end yet. */
  readonly fileBytes?: () => number;
  /** Why the bytes are not all there: compressed data that is damaged, or past the limit. */
  readonly damage?: string;
  /** Where the bytes were stored before the transform. */
  readonly origin?: { readonly space: Space; readonly start: number; readonly end: number };
}

/** The part of a space that reading is confined to. */
export interface Stream {
  readonly kind: "stream";
  readonly space: Space;
  readonly start: number;
  readonly end: number;
}

/** Where an expression is evaluated. */
export interface Scope {
  readonly struct: StructNode;
  /** How many of the struct's children precede the expression. Infinity lets it name later fields. */
  readonly visible: number;
  /** The region that the cursor is in. Absent means the struct's; an array may have one of its own. */
  readonly stream?: Stream;
  /** The cursor. Absent means wherever the struct has got to. */
  readonly position?: number;
  /** The order in force. Absent means the one that the struct began with. */
  readonly order?: Order;
  readonly index?: number;
  readonly it?: FieldNode;
  /** Gives names and members other values than the file does, also in what is read in this scope. */
  readonly supposed?: { evaluate(expr: Expr, scope: Scope): Value; valueOf(node: ScalarNode): Value };
}

export interface FloatValue {
  readonly kind: "float";
  readonly value: number;
}

interface EnumValue {
  readonly kind: "enum";
  readonly value: Integer;
  readonly def: model.EnumDef;
}

/** Bytes that stay where they are until something needs them, so a field may be gigabytes long. */
export interface ByteRange {
  readonly kind: "range";
  readonly space: Space;
  readonly start: number;
  readonly end: number;
  /** Matters only where `start` is not on a byte border. */
  readonly bitOrder?: BitOrder;
}

interface ListValue {
  readonly kind: "list";
  readonly items: readonly Value[];
}

/** Null is the value of what is absent. */
export type Value =
  Integer | boolean | string | null | FloatValue | EnumValue | ByteRange | ListValue | Stream | StructNode | ArrayNode;

export interface Problem {
  readonly path: string;
  /** In bytes of the file. For a field inside `via`, the start of the stored bytes. */
  readonly offset: number;
  readonly length: number;
  readonly message: string;
  /** Set where writing the value that the layout expects would mend it. */
  readonly fixable?: boolean;
}

/** The stored extent of bytes, text or a region, and the content inside it. */
export interface Frame {
  readonly framing: model.Framing;
  readonly via?: model.Transform;
  readonly codec?: Codec;
  /** Still in the outer space, before any transform. */
  readonly contentStart: number;
  readonly contentEnd: number;
  readonly end: number;
  /** Set where a region should have been longer than what is left. */
  readonly shortfall?: string;
  /** The content, after any transform. */
  readonly inner: Stream;
}

/** What all the nodes of one tree share. */
export interface Decoding {
  /** Undefined for a choice that has no case to take. Throws a `Fault` where the type cannot be read there. */
  place(type: model.Type, site: Site, code?: Code): StoredNode | undefined;
  /** Whether `place` writes what is then read, so that it must be called for every member. */
  readonly isWriting: boolean;
  hasProblem(node: FieldNode): boolean;
  readonly links: Links;
  /** The indexes of long arrays, by type and path. They outlive their nodes, and most edits. */
  readonly indexes: Map<model.ArrayType, Map<string, Checkpoints>>;
  /** Where frames of noisy streams start, by path, that count as frames whatever their problems: an edit's repairs need them. */
  readonly forcedFrameStarts: Map<string, number>;
}

/** Structs of one type, each leading to the next by an offset. However many they are, they count as one level. */
export interface Chain {
  readonly first: StructNode;
  /** Those read so far, by their start. */
  readonly members: Map<number, Set<StructNode>>;
}

/** Where a node is put. */
export interface Site {
  readonly decoding: Decoding;
  readonly parent: StructNode | ArrayNode | undefined;
  /** Absent for a member that is read on demand, whose place among the children is known only once the others are. */
  readonly index: number | undefined;
  readonly field: model.Field | undefined;
  readonly scope: Scope | undefined;
  readonly order: Order;
  readonly stream: Stream;
  readonly start: number;
  /** Where it is already known to end; else -1. */
  readonly end: number;
  /** Set for each struct of a chain but the first. */
  readonly chain?: Chain;
}

interface Placed {
  readonly decoding: Decoding;
  /** A field's name, an element's `[index]`, or empty for the root and for padding. */
  readonly name: string;
  readonly path: string;
  readonly parent: StructNode | ArrayNode | undefined;
  /** The place among the parent's children. */
  readonly index: number;
  readonly depth: number;
  /** Like `depth`, but a chain counts once. */
  readonly nesting: number;
  /** Where the expressions of its type were evaluated. Absent on the root. */
  readonly scope: Scope | undefined;
  readonly order: Order;
  readonly stream: Stream;
  readonly start: number;
  /** For a struct or an array of variable size, this reads all of it. */
  end(): number;
}

interface Stored extends Placed {
  /** The declaration; elements share their array's. Absent on the root. */
  readonly field: model.Field | undefined;
  /** Set where the field has `size` or `via`. Children then lie in `region.inner`. */
  readonly region: Frame | undefined;
  /** The stream that its content is read from: `region.inner`, or else `stream`. */
  readonly content: Stream;
  /** How many nodes were made to find its end. */
  readonly weight: number;
  /** Where the content ends, in the inner space if there is one: what follows in a region is its unused tail. */
  contentEnd(): number;
  /** Whether reading stopped inside it, so that nothing after it can be placed. */
  isBroken(): boolean;
  /** What went wrong in reading this node itself, as far as it has been read. Checks are in `checks.ts`. */
  readonly faults: readonly Problem[];
}

export interface ScalarNode extends Stored {
  readonly kind: "scalar";
  readonly type: model.ScalarType;
  /** Set for bytes and text. */
  readonly frame: Frame | undefined;
  /** True where a glance at its bytes shows text to be valid. */
  isPlainlyValid(): boolean;
  value(): Value;
}

interface Parent extends Stored {
  /** How many children are known without further reading. */
  readonly knownCount: number;
  /** The cursor, while it or something inside it is in the middle of being read. */
  readonly reading: number | undefined;
  /** Whether `knownCount` is final. */
  readonly isComplete: boolean;
  /** Reads to the end, if it must. */
  count(): number;
  /** Reads only as far as it must. Undefined past the last. */
  child(index: number): FieldNode | undefined;
}

/** One `if` or `switch` as it was decided, with the children and the bits that its arm took up. */
export interface Branch {
  readonly member: model.If | model.Switch;
  readonly scope: Scope;
  readonly order: Order;
  readonly arm: readonly model.Member[];
  readonly childEnd: number;
  readonly end: number;
}

/** How one element was read, which holds for all whose deciding bits are the same. */
export interface Form {
  readonly trail: number[];
  readonly childCount: number;
  readonly orderIndex: number;
  readonly weight: number;
  readonly position: number;
  readonly reach: number;
  /** The members that mark their own ends, each with the bits between it and the one before; and the bits after the last. */
  readonly stretches: readonly { readonly gap: number; readonly measure: Measure; readonly order: Order }[];
  readonly tail: number;
}

export interface StructNode extends Parent {
  readonly kind: "struct";
  readonly type: model.StructType;
  /** Reads as far as it must, unless `visible` confines it to the first so many children. */
  member(name: string, visible?: number): FieldNode | undefined;
  readonly program: Program;
  /** The same, for a name that has been looked up in the program. */
  nodeMeant(meaning: Meaning, visible: number): FieldNode | undefined;
  /** The value of that member or parameter, with no node if none is needed. */
  valueMeant(meaning: Meaning, visible: number): Value | undefined;
  /** Where that member is stored; null where only its node can tell. */
  extentMeant(meaning: Meaning, visible: number): ByteRange | null | undefined;
  /** Like `child`, but makes no node. Undefined also for the members that are read on demand. */
  slotAt(index: number, readsAhead?: boolean): Slot | undefined;
  nodeOf(slot: Slot): FieldNode;
  /** Whether all of its runs so far were passed whole, so that their members lie where the program says. */
  readonly isRegular: boolean;
  /** Set once it is known to have no problem and no bytes elsewhere. */
  isSwept: boolean;
  /** The same as `scope`, at hand. */
  readonly around: Scope | undefined;
  /** A scalar's or a computed member's value. Undefined where only its node can tell. */
  plainValueIn(slot: Slot): Value | undefined;
  /** Of one that has been read to its end. Undefined if any member could only be passed as a node. */
  form(): Form | undefined;
  /** Reads to the end. Gives the page that holds all of it, if one does, and it is regular and whole. */
  wholePage(): Page | undefined;
  /** In such a struct, where a member starts; -1 if it is absent. */
  positionOf(slot: Slot): number;
  checkScopeOf(slot: Slot): Scope;
  /** Puts a load to a slot's bytes. Undefined where only its node knows them. */
  loadIn<Result>(slot: Slot, load: Load<Result>): Result | undefined;
  /** The values of its parameters. */
  readonly args: readonly Value[];
  /** The chain that it continues. */
  readonly chain: Chain | undefined;
  /** What `$parent` means in it. */
  readonly outer: StructNode | undefined;
  /** How far reading has got while it is under way, and otherwise the end of the content. */
  cursor(): number;
  branches(): readonly Branch[];
}

export interface ArrayNode extends Parent {
  readonly kind: "array";
  readonly type: model.ArrayType;
  /** The size of every element in bits, where they are all alike. */
  readonly stride: number | undefined;
  /** How far the index of a variable-size array has got, for showing progress. */
  readonly indexedTo: number;
  /** Like `child`, for a pass. It may give `spent`, which an earlier call gave, as the new element: keep nothing of that. */
  lend(index: number, spent: FieldNode | undefined): FieldNode | undefined;
  /** Reads to the end, and tells whether no fault stopped it. */
  endsSoundly(): boolean;
  readonly isOfNumbers: boolean;
  /** Whether an element can have a problem though it fits, or have bytes elsewhere. */
  readonly needsLooking: boolean;
  /** The elements before this one are known to have no problem and no bytes elsewhere. */
  sweptTo: number;
  /** An element's value, with no node if none is needed. */
  valueAt(index: number): Value | undefined;
  /** The first element that ends after a position in the elements' space; `count()` if there is none. */
  indexAt(position: number): number;
  /** Takes it as known that the elements before `index` are sound and end at `position`, without reading them. */
  skipTo(index: number, position: number): void;
  /** From now on it keeps many more of the elements that it makes, because they are made from one another. */
  keepMany(): void;
}

/** A `let`, or a positioned field that leads back to a struct around it. It takes up no bits. */
export interface ComputedNode extends Placed {
  readonly kind: "computed";
  readonly field: model.Computed | model.Field;
  readonly expr: Expr | undefined;
  /** A struct or an array as a value is a link to it. Null, with a fault, where it cannot be computed. */
  value(): Value;
  readonly faults: readonly Problem[];
}

export interface PaddingNode extends Placed {
  readonly kind: "padding";
  readonly member: model.Align | model.Skip;
}

export type StoredNode = ScalarNode | StructNode | ArrayNode;
export type FieldNode = StoredNode | ComputedNode | PaddingNode;
