import { type Abi, abiNamed, ABIS, DEFAULT_ABI } from "../abi/abis";
import { padLikeC } from "../abi/pad";
import type { Member } from "../model";
import type { Compiler } from "./compiler";
import { fail, failUnknown } from "./failure";
import { directiveOf } from "./module";
import { child, ownerOf, type Syntax } from "./syntax";

const ABI_NAMES = ABIS.map(({ name }) => name);
const abiStatements = new WeakMap<Syntax, Syntax | undefined>();

/** The `abi` line that stands directly in a struct or at the top level. */
export function abiStatement(compiler: Compiler, owner: Syntax): Syntax | undefined {
  if (!abiStatements.has(owner)) {
    const statements = (owner.parent ? child(owner, "Block") : owner)?.children ?? [];
    const module = compiler.moduleOf(owner);
    abiStatements.set(
      owner,
      statements.find((statement) => directiveOf(statement, module) === "abi"),
    );
  }
  return abiStatements.get(owner);
}

/** The ABI that a struct or a layout itself asks for. The user's choice replaces the main layout's. */
export function ownAbi(compiler: Compiler, owner: Syntax): Abi | undefined {
  const chosen = !owner.parent && owner.file === undefined ? compiler.source.abi : undefined;
  if (chosen !== undefined) {
    return abiNamed(chosen) ?? fail({ from: 0, to: 0 }, `there is no ABI ${chosen}: choose ${ABI_NAMES.join(", ")}`);
  }
  const statement = abiStatement(compiler, owner);
  if (!statement) return undefined;
  const name = child(statement, "Declarator") ?? fail(statement, `name an ABI: ${ABI_NAMES.join(", ")}`);
  return abiNamed(name.text) ?? failUnknown(name, "ABI", ABI_NAMES);
}

/** The ABI of a struct: its own, or that of the text around it. */
export function abiIn(compiler: Compiler, owner: Syntax): Abi | undefined {
  return ownAbi(compiler, owner) ?? (owner.parent && abiIn(compiler, ownerOf(owner)));
}

function warnOfPadding(compiler: Compiler, members: readonly Member[], padded: readonly Member[]): void {
  const index = padded.findIndex((member, at) => member !== members[at]);
  if (index < 0) return;
  const member = members[index] ?? members.at(-1);
  const added = padded[index];
  if (member?.kind !== "field" || !member.span || added?.kind !== "skip" || added.amount.kind !== "integer") return;
  const { value } = added.amount;
  const amount = `${value} ${added.unit}${value === 1 ? "" : "s"}`;
  const place = `${index < members.length ? "before" : "after"} ${member.name}`;
  const insert = `abi ${DEFAULT_ABI.name};\n`;
  compiler.warn(
    member.span,
    `C would put ${amount} of padding ${place}; a layout is packed until it names an ABI (abi packed; keeps it so)`,
    { label: `Pad as C does: ${insert.trim()}`, edits: [{ from: 0, to: 0, insert }] },
  );
}

/** Adds the ABI's padding. Without an ABI, warns where fields with C's types would have had some. */
export function placeMembers(compiler: Compiler, owner: Syntax, members: Member[], isUnion: boolean): Member[] {
  const abi = abiIn(compiler, owner);
  const options = { isUnion, bitFields: compiler.bitFields, trailing: owner.parent !== undefined };
  if (abi) return padLikeC(members, { ...options, abi });
  if (members.some((member) => compiler.cFields.has(member))) {
    warnOfPadding(compiler, members, padLikeC(members, { ...options, abi: DEFAULT_ABI }));
  }
  return members;
}
