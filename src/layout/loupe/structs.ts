import type { Abi } from "../abi/abis";
import type { Expr } from "../expression";
import type { Member, StructDef } from "../model";
import { flatMembers, isOnDemand } from "../walk";
import { abiIn, ownAbi, placeMembers } from "./abi";
import { attributeNodes } from "./clauses";
import type { Compiler } from "./compiler";
import { fail, spanOf } from "./failure";
import { importedTypeName } from "./module";
import { child, part, type Syntax } from "./syntax";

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
      def.isUnion,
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
