/** A struct, a union or a class, from its bases and members to a type of the model. */
import { type ClassSlot, placeClass, type PlacedClass } from "../../abi/classes";
import { padding, placeRecord, type Slot } from "../../abi/place";
import type { Field, Member, StructDef, Type } from "../../model";
import { Failure } from "../../failure";
import type { Attributes } from "./attributes";
import { checkNesting } from "./limits";
import { checkSize, type Complete, type RecordFacts, type Tagged } from "./types";
import type { Unit } from "./unit";

export interface Entry extends Slot {
  readonly member?: Field;
  readonly shape: Complete;
}

export interface Body {
  readonly entries: readonly Entry[];
  /** Whether its own declarations leave it plain old data, for clang 14 and for GCC. */
  readonly isPlain: boolean;
  readonly isPlainForGcc: boolean;
}

interface Options extends Attributes {
  readonly pack?: number;
  readonly doc?: string;
}

type Members = Map<string, { shape: Complete; bitOffset: number }>;

/** The class that a type is, or is an array of. */
function classIn(shape: Complete): RecordFacts | undefined {
  return shape.element ? classIn(shape.element) : shape.record;
}

function slotOf(entry: Entry): ClassSlot {
  const shape = classIn(entry.shape)?.shape;
  return { ...entry, holds: shape && { shape, count: entry.shape.bytes / Math.max(1, shape.bytes) } };
}

function ownMembers(entries: readonly Entry[], { starts }: PlacedClass): Members {
  const members: Members = new Map();
  entries.forEach(({ member, shape }, index) => {
    if (!member) return;
    const inner = member.anonymous ? (shape.record?.members ?? []) : [[member.name, { shape, bitOffset: 0 }] as const];
    for (const [name, each] of inner) {
      if (members.has(name) && member.span) throw new Failure(member.span, `There is already a member named ${name}`);
      members.set(name, { ...each, bitOffset: each.bitOffset + (starts[index] ?? 0) });
    }
  });
  return members;
}

/** A base's members count as the class's own, unless one's name is taken: then the base is a field, under its name. */
function baseFields(bases: readonly Complete[], placed: PlacedClass, members: Members): Member[] {
  const fields: Member[] = [];
  let coveredBytes = 0;
  bases.forEach((base, index) => {
    const { record, name: typeName } = base;
    if (!record || record.shape.isEmpty) return;
    const offset = placed.baseOffsets[index] ?? 0;
    const others = bases.flatMap((other, at) => (at === index ? [] : (other.record?.members ?? [])));
    const isTaken = (name: string) => members.has(name) || others.some((other) => other.has(name));
    const field = { kind: "field", type: record.asBase, typeName } as const;
    fields.push(...padding("skip", (offset - coveredBytes) * 8));
    coveredBytes = offset + record.shape.baseBytes;
    if ([...record.members.keys()].some(isTaken)) {
      let name = typeName;
      while (isTaken(name)) name += "_";
      fields.push({ ...field, name });
      members.set(name, { shape: base, bitOffset: offset * 8 });
    } else fields.push({ ...field, name: "", anonymous: true });
    for (const [name, each] of record.members)
      if (!members.has(name)) members.set(name, { ...each, bitOffset: each.bitOffset + offset * 8 });
  });
  return [...fields, ...padding("skip", (placed.basesEnd - coveredBytes) * 8)];
}

/** The members with less padding at their end. */
function shortened(members: readonly Member[], bits: number): readonly Member[] {
  const last = members.at(-1);
  if (bits === 0 || last?.kind !== "skip" || last.amount.kind !== "integer") return members;
  const had = Number(last.amount.value) * (last.unit === "byte" ? 8 : 1);
  return [...members.slice(0, -1), ...padding("skip", had - bits)];
}

/** Warns where the compilers of one target part ways. */
function noteDisputes(
  unit: Unit,
  { span }: Tagged,
  bases: readonly Complete[],
  entries: readonly Entry[],
  options: Options,
) {
  if (unit.abi.rules === "msvc") return;
  for (const { name, record } of bases) {
    if (record?.isPlainForGcc && !record.shape.isEmpty && record.shape.baseBytes < record.shape.bytes)
      unit.doubt(
        span,
        `Members may fill the padding at the end of ${name}, as in clang 14. GCC before C++20 leaves it empty`,
      );
  }
  for (const { member, shape } of options.packed ? entries : []) {
    if (member?.span && shape.align > 1 && classIn(shape)?.isPlainForGcc === false)
      unit.doubt(
        member.span,
        `${member.name} is packed, as in clang 14. GCC does not pack a class that is not plain data`,
      );
  }
}

export function defineRecord(
  unit: Unit,
  tagged: Tagged,
  bases: readonly Complete[],
  { entries, isPlain, isPlainForGcc }: Body,
  options: Options,
): Complete {
  const { abi, isCpp } = unit.target;
  const { span } = tagged;
  const isUnion = tagged.keyword === "union";
  const placing = { ...options, abi, isUnion, isCpp, isPlain };
  const placed = placeClass(
    bases.flatMap(({ record }) => record?.shape ?? []),
    entries.map(slotOf),
    placing,
  );
  const { bytes, align, requiredAlign, baseBytes, isEmpty } = placed.shape;
  const parts = [...bases, ...entries.map(({ shape }) => shape)];
  const depth = 1 + parts.reduce((deepest, part) => Math.max(deepest, part.depth), 0);
  checkSize(bytes, span);
  checkNesting(depth, "Types", span);
  noteDisputes(unit, tagged, bases, entries, options);
  if (isEmpty && !isCpp) unit.otherwiseInCpp.add(unit.declaration);
  if (abi.name === "avr") {
    const startsUnder = (bitFieldsStraddle: boolean) =>
      placeRecord(entries, { ...placing, abi: { ...abi, bitFieldsStraddle } }).starts.join();
    if (startsUnder(true) !== startsUnder(false))
      unit.doubt(
        span,
        "These bit-fields lie as clang puts them. GCC, and so Arduino, leaves no gap: for that, choose the ABI avr-gcc",
      );
  }

  const named = ownMembers(entries, placed);
  const members = [...baseFields(bases, placed, named), ...placed.members];
  const name = tagged.names[0] ?? tagged.keyword;
  const def: StructDef = { name, doc: options.doc, span, isUnion, parameters: [], members };
  const structOf = (members: readonly Member[]): Type => ({ kind: "struct", def: { ...def, members }, args: [] });
  const last = isUnion ? undefined : entries.at(-1);
  const openEnded =
    last?.member &&
    last.shape.openEnded &&
    structOf([...members.slice(0, members.indexOf(last.member)), { ...last.member, type: last.shape.openEnded }]);
  const record: RecordFacts = {
    shape: placed.shape,
    members: named,
    asBase: structOf(shortened(members, (bytes - baseBytes) * 8)),
    isPlainForGcc: isPlainForGcc && bases.length === 0 && parts.every((part) => classIn(part)?.isPlainForGcc ?? true),
  };
  return { kind: "complete", name, type: structOf(members), openEnded, bytes, align, requiredAlign, depth, record };
}
