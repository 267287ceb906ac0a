/** What the names in an expression stand for in generated code. */
import type { StructDef } from "../../layout/model";
import { refuse } from "../refusal";
import { declarationsIn } from "../structs";
import { atom, type Code, operand } from "./code";
import type { Context } from "./context";
import { isUnknown, isWide, join, type Kind, SIZE, UNKNOWN, variantsOf } from "./kinds";
import type { Need, Program } from "./program";

/** A field of a struct's value. */
export interface Reference {
  readonly owner: Code;
  readonly name: string;
}

const declares = (def: StructDef, name: string) => declarationsIn(def.members).has(name);
const structKind = (defs: readonly StructDef[]): Kind => join(...defs.map((def): Kind => ({ is: "struct", def })));

export const defsOf = (kind: Kind): StructDef[] =>
  variantsOf(kind).flatMap((each) => (each.is === "struct" ? [each.def] : []));

export const self = ({ body }: Context): Code => atom("v", structKind([body.def]));

export function needKind(program: Program, need: Need): Kind {
  if (need.kind === "index") return SIZE;
  return need.kind === "struct" ? structKind(need.defs) : program.parameterKind(need.defs, need.name);
}

/** Adds a parameter to the function, unless it has one for the same thing. */
function needed({ program, body }: Context, key: string, need: Need): Code {
  program.learnNeed(body.def, key, need);
  return atom(body.variable(key, need.name), needKind(program, need));
}

export function outerStruct(context: Context, test: (def: StructDef) => boolean, name?: string): Code | undefined {
  const { program, body } = context;
  const defs = program.structs.around(body.def, test);
  const types = defs.map((def) => program.of(def).type);
  if (defs.length === 0) return undefined;
  return needed(context, `struct ${types.join()}`, {
    kind: "struct",
    name: name ?? (types[1] ? "outer" : (types[0] ?? "")),
    defs,
    test,
  });
}

export function rootStruct(context: Context): Code {
  if (context.program.structs.hasUnsureRoot) refuse("$root where a struct has none, or is the root at only some uses");
  const isRoot = (def: StructDef) => context.program.structs.roots.has(def);
  return (isRoot(context.body.def) ? undefined : outerStruct(context, isRoot)) ?? self(context);
}

export function indexCode(context: Context): Code {
  if (context.index) return atom(context.index.use(), SIZE);
  if (context.body.def === context.program.structs.root) refuse("$index outside an array");
  return needed(context, "index", { kind: "index", name: "index" });
}

export function ownParameter({ program, body }: Context, name: string): Code {
  return atom(body.variable(`own ${name}`, name), program.parameterKind([body.def], name));
}

/** A field, or else the value of a parameter. */
export function lookUp(context: Context, name: string): Reference | Code {
  const { program, body } = context;
  const isOwn = declares(body.def, name);
  if (isOwn && (context.isDeferred || body.declared.has(name))) return { owner: self(context), name };
  if (body.def.parameters.includes(name)) return ownParameter(context, name);
  const test = (def: StructDef) => declares(def, name) || def.parameters.includes(name);
  const defs = program.structs.around(body.def, test);
  const fields = defs.filter((def) => declares(def, name));
  if (defs.length > 0 && fields.length === 0)
    return needed(context, `parameter ${name}`, { kind: "parameter", name, defs });
  if (fields.length < defs.length) refuse(`${name}, which is a field in one place and a parameter in another`);
  for (const def of fields) program.learn(def, "shared", name);
  return { owner: outerStruct(context, test) ?? self(context), name };
}

/** What a caller passes for a need of the struct that it reads or writes. */
export function argumentFor(context: Context, need: Need): Code {
  const { program, dialect } = context;
  if (need.kind === "index") return indexCode(context);
  const kind = needKind(program, need);
  const nothing = (text: string) => dialect.cast(atom(text, kind), "never");
  if (need.kind === "struct")
    return need.test(context.body.def) ? self(context) : (outerStruct(context, need.test) ?? nothing("{}"));
  const found = lookUp(context, need.name);
  return "owner" in found ? nothing(dialect.none) : found;
}

/** The key of a field, which is the same in each struct that the owner may be. */
export function keyOf({ program }: Context, { owner, name }: Reference): string {
  const def = defsOf(owner.kind).find((each) => declares(each, name));
  return def ? program.of(def).key(name) : name;
}

/** The value of a field. Unless it `isRequired`, one that is absent gives the language's own null. */
export function valueOf(context: Context, reference: Reference, isRequired = false): Code {
  const { program, dialect } = context;
  const { owner, name } = reference;
  if (isUnknown(owner.kind)) return atom(owner.text, UNKNOWN);
  const all = defsOf(owner.kind);
  const defs = all.filter((def) => declares(def, name));
  if (defs.length === 0)
    refuse(
      all.some((def) => def.parameters.includes(name))
        ? `the parameter ${name} of another struct`
        : `the name ${name}, which is never present here`,
    );
  const isNarrowed = defs.length < variantsOf(owner.kind).length;
  const holder = isNarrowed ? dialect.cast(owner, program.typeText(structKind(defs))) : owner;
  const mayBeAbsent = isNarrowed || defs.some((def) => declarationsIn(def.members).get(name)?.isOptional);
  const kinds = defs.map((def) => program.fieldKind(def, name));
  const code = anyOf(
    context,
    dialect.access(operand(holder), keyOf(context, reference), mayBeAbsent && !isRequired),
    kinds,
  );
  return mayBeAbsent ? { ...dialect.cast(code, program.typeText(code.kind)), mayBeAbsent } : code;
}

/** A value of one of the kinds. If some are wide integers, the others become so too. */
export function anyOf({ dialect }: Context, text: string, kinds: readonly Kind[]): Code {
  const kind = join(...kinds);
  const isUneven = dialect.hasBigInt && isWide(kind) && !kinds.every(isWide);
  return atom(isUneven ? `BigInt(${text} ?? 0)` : text, kind);
}
