/** C's padding for members that are already in the model, as `abi NAME;` asks. */
import type { Member, StructDef, Type } from "../model";
import { bitsAfter, fixedBits, fixedCount } from "../constant";
import { armsOf, innerTypes } from "../walk";
import type { Abi } from "./abis";
import { placeRecord, type Slot } from "./place";
import { naturalAlign } from "./scalars";

export interface PadOptions {
  readonly abi: Abi;
  readonly isUnion: boolean;
  /** `sizeof(T)` for the field of each `T x : n`, and for the bit skip of each `T : n`. */
  readonly bitFields?: ReadonlyMap<Member, number>;
  /** The alignment of each struct that has been padded. Its bit-fields no longer show their declared types. */
  readonly structAligns: ReadonlyMap<StructDef, number>;
  /** False leaves out the padding after the last member. */
  readonly trailing?: boolean;
}

const UNIT_BYTES = [1, 2, 4, 8, 16];

/** Gives the same members with padding, and their alignment. The structs that they use must be complete. */
export function padLikeC(members: readonly Member[], options: PadOptions): { members: Member[]; align: number } {
  const padder = new Padder(options);
  return { members: padder.pad(members, false), align: padder.strictest };
}

const takesNoRoom = (member: Member): boolean =>
  member.kind === "field" ? member.at !== undefined : ["computed", "endian", "bitOrder"].includes(member.kind);

class Padder {
  /** The greatest alignment met so far, in any branch. */
  strictest = 1;
  private readonly aligns = new Map<StructDef, number>();

  constructor(private readonly options: PadOptions) {}

  pad(members: readonly Member[], isBranch: boolean): Member[] {
    const { abi, isUnion, trailing } = this.options;
    const slots = members.map((member) => this.slot(member));
    const placed = placeRecord(slots, { abi, isUnion, adrift: isBranch, trailing: !isBranch && trailing });
    const align = members.reduce(
      (most, member) => Math.max(most, this.memberAlign(member)),
      Math.max(placed.align, this.strictest),
    );
    // A branch that is not taken adds no padding of its own, but still counts towards the struct's alignment.
    if (align > placed.align && !isBranch && trailing !== false && !abi.packed)
      placed.members.push({ kind: "align", amount: { kind: "integer", value: align }, unit: "byte" });
    this.strictest = abi.packed ? 1 : align;
    return placed.members;
  }

  private slot(member: Member): Slot {
    const { abi, bitFields } = this.options;
    if (takesNoRoom(member)) return { member, shape: { bytes: 0, align: 1 }, isAside: true };
    const bits = member.kind === "align" ? undefined : bitsAfter(member, 0);
    const unit = bitFields?.get(member) ?? (bits && bits % 8 ? UNIT_BYTES.find((n) => n * 8 > bits) : undefined);
    if (unit !== undefined) {
      const shape = { bytes: unit, align: naturalAlign(unit, abi) };
      return { member: member.kind === "field" ? member : undefined, shape, bitWidth: bits };
    }
    const bytes = bits === undefined || bits % 8 ? undefined : bits / 8;
    const align = member.kind === "field" ? this.memberAlign(member) : 1;
    return { member: this.padBranches(member), shape: { bytes, align } };
  }

  private padBranches(member: Member): Member {
    if (member.kind === "if")
      return { ...member, then: this.pad(member.then, true), otherwise: this.pad(member.otherwise, true) };
    if (member.kind !== "switch") return member;
    const cases = member.cases.map((each) => ({ ...each, arm: this.pad(each.arm, true) }));
    return { ...member, cases, otherwise: this.pad(member.otherwise, true) };
  }

  private membersAlign(members: readonly Member[]): number {
    return members.reduce((most, each) => Math.max(most, this.memberAlign(each)), 1);
  }

  private memberAlign(member: Member): number {
    if (member.kind === "field") return member.at || this.options.bitFields?.has(member) ? 1 : this.align(member.type);
    return this.membersAlign(armsOf(member).flat());
  }

  private align(type: Type): number {
    const { abi } = this.options;
    switch (type.kind) {
      case "int":
      case "float": {
        const bytes = (fixedBits(type) ?? 0) / 8;
        return UNIT_BYTES.includes(bytes) ? naturalAlign(bytes, abi) : 1;
      }
      case "text":
        return naturalAlign(Number(/^utf(16|32)/.exec(type.encoding)?.[1] ?? 8) / 8, abi);
      case "array":
        return this.align(type.element);
      case "region": {
        const { length } = type.framing;
        const isLongDouble =
          type.inner.kind === "float" && length.kind === "size" && fixedCount(length.bytes) === abi.longDouble.bytes;
        return isLongDouble ? abi.longDouble.align : type.via ? 1 : this.align(type.inner);
      }
      case "struct": {
        const known = this.options.structAligns.get(type.def);
        if (known) return known;
        if (!this.aligns.has(type.def)) this.aligns.set(type.def, 1).set(type.def, this.membersAlign(type.def.members));
        return this.aligns.get(type.def) ?? 1;
      }
      case "choice":
        return innerTypes(type).reduce((most, arm) => Math.max(most, this.align(arm)), 1);
      case "bool":
      case "varint":
      case "digits":
      case "bytes":
        return 1;
    }
  }
}
