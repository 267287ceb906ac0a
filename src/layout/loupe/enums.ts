import { exact, integerRange } from "../../bytes/integer";
import { constantInteger } from "../constant";
import type { Expr } from "../expression";
import type { EnumDef, IntType, VarintType } from "../model";
import type { Compiler, EnumeratedType } from "./compiler";
import { fail } from "../failure";
import { findType } from "./module";
import { child, part, type Syntax, typeOf } from "./syntax";

type EnumMember = EnumDef["members"][number];

const writtenLabels = new WeakMap<Syntax, Set<string>>();

function baseOf(compiler: Compiler, node: Syntax): IntType | VarintType {
  const written = typeOf(node);
  if (!written) return { kind: "int", bits: 32, signed: /=\s*-/.test(node.text) };
  const base = compiler.typeArgument(written);
  if (base.kind === "int" || base.kind === "varint") return base;
  if (written.text === "char") return { kind: "int", bits: 8, signed: false };
  return fail(written, `an enum is stored as an integer, and ${written.text} is not one`);
}

/** The integer type that an `EnumType` with a body defines. */
export function enumType(compiler: Compiler, node: Syntax): EnumeratedType {
  const known = compiler.enums.get(node);
  if (known) return known;
  const alias = node.parent?.name === "Typedef" ? child(node.parent, "Declarator") : undefined;
  const members: EnumMember[] = [];
  const byLabel = new Map<string, EnumMember>();
  const def = { name: (child(node, "TypeName") ?? alias)?.text ?? "enum", doc: node.parent?.doc, members };
  const type = { ...baseOf(compiler, node), enum: def };
  const range = type.kind === "int" ? integerRange(type.bits, type.signed) : undefined;
  compiler.enums.set(node, type);
  compiler.labels.set(def, byLabel);

  let next = 0n;
  for (const member of child(node, "EnumBody")?.children ?? []) {
    compiler.attempt(() => {
      const { text: label } = part(member, 0);
      const written = member.children[1];
      const value = written ? constantInteger(compiler.expression(written)) : next;
      if (value === undefined) fail(written ?? member, `the value of ${label} must be a constant integer`);
      if (byLabel.has(label)) fail(part(member, 0), `${def.name} already has the label ${label}`);
      if (range && (value < range.min || value > range.max)) {
        fail(written ?? member, `${label}: ${value} does not fit this enum (${range.min} to ${range.max})`);
      }
      const entry = { label, value: exact(value), ...(member.doc && { doc: member.doc }) };
      members.push(entry);
      byLabel.set(label, entry);
      next = value + 1n;
    });
  }
  return type;
}

export function labelsOf(node: Syntax): ReadonlySet<string> {
  const labels =
    writtenLabels.get(node) ?? new Set(child(node, "EnumBody")?.children.map((each) => part(each, 0).text));
  writtenLabels.set(node, labels);
  return labels;
}

/** The value of the label that `name` spells, in an enum that has it. */
export function labelValue(compiler: Compiler, definition: Syntax, name: Syntax): Expr {
  const def = enumType(compiler, definition).enum;
  const member = compiler.labels.get(def)?.get(name.text) ?? fail(name, `${name.text} has no value yet at this point`);
  return { kind: "enum", def, value: { kind: "integer", value: member.value } };
}

/** The definition of the enum that a type, or a type's name, stands for, through any typedefs. */
export function enumBehind(compiler: Compiler, type: Syntax | undefined): Syntax | undefined {
  const seen = new Set<Syntax>();
  for (let node = type; node && !seen.has(node);) {
    if (child(node, "EnumBody")) return node;
    seen.add(node);
    if (node.name === "Declarator") node = node.parent && typeOf(node.parent);
    else node = findType(compiler.moduleOf(node), (child(node, "TypeName") ?? child(node, "Directive") ?? node).text);
  }
  return undefined;
}
