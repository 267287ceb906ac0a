/** A struct or a file as a whole: its parameters, its order, and the padding of its ABI. */
import { type Abi, abiNamed, ABIS, DEFAULT_ABI } from "../abi/abis";
import { padLikeC } from "../abi/pad";
import type { Expr } from "../expression";
import { fail, failUnknown, spanOf } from "../failure";
import type { Member, StructDef } from "../model";
import { flatMembers, isOnDemand } from "../walk";
import { attributeNodes } from "./clauses";
import type { Compiler } from "./compiler";
import { directiveOf, importedTypeName } from "./module";
import { child, ownerOf, part, type Syntax } from "./syntax";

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
function placeMembers(compiler: Compiler, owner: Syntax, members: Member[], def: StructDef): Member[] {
  const abi = abiIn(compiler, owner);
  const { bitFields, structAligns } = compiler;
  const options = { isUnion: def.isUnion, bitFields, structAligns, trailing: owner.parent !== undefined };
  if (abi) {
    const padded = padLikeC(members, { ...options, abi });
    structAligns.set(def, padded.align);
    return padded.members;
  }
  if (members.some((member) => compiler.cFields.has(member))) {
    warnOfPadding(compiler, members, padLikeC(members, { ...options, abi: DEFAULT_ABI }).members);
  }
  return members;
}

/** The members of a struct until it is complete: they have no fixed size, so nothing is concluded from them. */
const UNDECIDED: readonly Member[] = [{ kind: "if", test: { kind: "boolean", value: true }, then: [], otherwise: [] }];

/** A struct's own name, or that of its typedef. */
export function structName(node: Syntax): Syntax | undefined {
  const alias = node.parent?.name === "Typedef" ? child(node.parent, "Declarator") : undefined;
  return alias?.children.length === 1 ? alias : child(node, "TypeName");
}

function parametersOf(node: Syntax): string[] {
  const names = new Set<string>();
  for (const parameter of child(node, "Arguments")?.children ?? []) {
    if (parameter.name !== "Variable") fail(parameter, "a parameter is just a name");
    if (names.has(parameter.text)) fail(parameter, `${parameter.text} is already a parameter`);
    names.add(parameter.text);
  }
  return [...names];
}

function summaryOf(compiler: Compiler, node: Syntax): Expr | undefined {
  const { parent } = node;
  const holders = [node, parent, parent && child(parent, "Declarator")];
  const summary = attributeNodes(...holders).find((attribute) => part(attribute, 0).text === "summary");
  if (!summary) return undefined;
  const args = child(summary, "Arguments");
  return args?.children.length === 1 ? compiler.expression(part(args, 0)) : fail(summary, "write summary(value)");
}

function orderOf({ endian, bitOrder }: Pick<Abi, "endian" | "bitOrder">): Member[] {
  return [
    { kind: "endian", value: { kind: "text", value: endian } },
    { kind: "bitOrder", value: bitOrder },
  ];
}

/** The order that a struct sets before its own members. The main layout's is the layout's `order`. */
function initialOrder(compiler: Compiler, node: Syntax): Member[] {
  const isImported = node.file !== undefined;
  if (!node.parent && !isImported) return [];
  const abi = isImported ? abiIn(compiler, node) : ownAbi(compiler, node);
  if (abi) return orderOf(abi);
  return node.parent ? [] : orderOf({ endian: "little", bitOrder: "msb" });
}

function checkOnDemand({ members }: StructDef): void {
  const all = flatMembers(members);
  const isOrder = ({ kind }: Member) => kind === "endian" || kind === "bitOrder";
  const changesOrder = all.slice(all.findIndex((member) => !isOrder(member))).some(isOrder);
  const own = new Set(members);
  for (const member of all.filter(isOnDemand)) {
    const { name, span = { from: 0, to: 0 } } = member;
    if (!own.has(member)) fail(span, `${name} cannot be on demand in a branch: write on_demand(condition) instead`);
    if (changesOrder && member.kind === "field")
      fail(span, `${name} may be read at any point, so endian and bitorder must come before all the fields and values`);
  }
}

/** Takes a `StructType` with a body, or the `Layout` of a file, whose top-level fields are a struct too. */
export function structOf(compiler: Compiler, node: Syntax): StructDef {
  const known = compiler.structs.get(node);
  if (known) return known;
  const isFile = node.name === "Layout";
  const name = isFile ? undefined : (structName(node) ?? part(node, 0));
  const def: { -readonly [Key in keyof StructDef]: StructDef[Key] } = {
    name: name?.text ?? importedTypeName(node.file ?? ""),
    isUnion: child(node, "StructKeyword")?.text === "union",
    parameters: parametersOf(node),
    members: UNDECIDED,
    ...(name && { span: spanOf(name) }),
    ...(node.parent?.doc && { doc: node.parent.doc }),
  };
  compiler.structs.set(node, def);
  const statements = (isFile ? node : child(node, "Block"))?.children ?? [];
  // A struct may contain itself through a typedef that is being followed.
  const { openAliases } = compiler;
  compiler.openAliases = new Set();
  try {
    const members = compiler.nested(node, () => compiler.statements(statements));
    const placed = placeMembers(
      compiler,
      node,
      members.filter((member) => !isOnDemand(member)),
      def,
    );
    def.members = initialOrder(compiler, node).concat(placed, members.filter(isOnDemand));
  } finally {
    compiler.openAliases = openAliases;
  }
  compiler.attempt(() => checkOnDemand(def));
  const summary = isFile ? undefined : summaryOf(compiler, node);
  if (summary) def.summary = summary;
  return def;
}
