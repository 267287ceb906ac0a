import type { Endian } from "../../bytes/order";
import { resolveEncoding } from "../../text/encodings";
import { Failure } from "../loupe/failure";
import { primitiveType } from "../loupe/primitives";
import { child, childrenNamed, ownerOf, parse, part, type Syntax } from "../loupe/syntax";
import { baseType } from "../loupe/types";
import type { Span, Type } from "../model";
import type { TextEdit } from "../source";
import { coreOf, flatMembers } from "../walk";
import { applyEdits } from "./edits";
import { declaredAt, type Declared, redeclare, Refusal, type Rewrite, splitType, type Subject } from "./text";

const SUFFIX = { little: "le", big: "be" } as const;
const opposite = (endian: Endian): Endian => (endian === "big" ? "little" : "big");

function shapeEnd({ declarator, name }: Declared): number {
  return (childrenNamed(declarator, "Dimension").at(-1) ?? child(declarator, "BitWidth") ?? name).to;
}

/** A field's type with its brackets, as `retype` takes it: `char[8]`. */
export function writtenType(text: string, span: Span): string | undefined {
  try {
    const field = declaredAt(parse(text), span);
    const brackets = childrenNamed(field.declarator, "Dimension").map((dimension) => dimension.text);
    return field.type.text.includes("{") ? undefined : field.type.text + brackets.join("");
  } catch (error) {
    if (error instanceof Failure || error instanceof Refusal) return undefined;
    throw error;
  }
}

/** The new type replaces the brackets too. Clauses and attributes stay. */
export function retype(span: Span, spelling: string): Rewrite {
  return {
    edits({ text, syntax }) {
      const field = declaredAt(syntax, span);
      if (field.type.text === "let") throw new Refusal("A computed value has no type to change.");
      const { type, brackets } = splitType(spelling);
      return redeclare(
        text,
        field,
        type,
        field.name.text + brackets + text.slice(shapeEnd(field), field.declarator.to),
      );
    },
  };
}

function modelType({ compiler }: Subject, { name }: Declared): Type | undefined {
  const members = flatMembers(compiler.structs.get(ownerOf(name))?.members ?? []);
  const field = members.find((member) => member.kind === "field" && member.span?.from === name.from);
  return field?.kind === "field" ? coreOf(field.type) : undefined;
}

/** `u32` or `utf16` with the other order's suffix, or with none where that is the order in force. */
function flipped(word: string, inForce: Endian, mayUnpin: boolean): string {
  const pin = word.endsWith("le") ? "little" : word.endsWith("be") ? "big" : undefined;
  const wanted = opposite(pin ?? inForce);
  return (pin ? word.slice(0, -2) : word) + (mayUnpin && wanted === inForce ? "" : SUFFIX[wanted]);
}

function hasOrder(type: Type | undefined): boolean {
  return type?.kind === "float" || (type?.kind === "int" && type.bits > 8 && type.bits % 8 === 0);
}

/** Edits, relative to the type's text, for the wide encoding and the prefix in `text(utf16, prefix: u16)`. */
function flippedArguments(type: Syntax, inForce: Endian): TextEdit[] {
  return (child(type, "Arguments")?.children ?? []).flatMap((arg) => {
    const value = arg.name === "NamedArgument" ? part(arg, 1) : arg;
    const encoding = value === arg ? resolveEncoding(value.text.replaceAll('"', "")) : undefined;
    const place = { from: value.from - type.from, to: value.to - type.from };
    if (encoding && /^utf(16|32)/.test(encoding)) return { ...place, insert: flipped(encoding, inForce, false) };
    return hasOrder(primitiveType(value.text)) ? { ...place, insert: flipped(value.text, inForce, true) } : [];
  });
}

function endianClause({ declarator }: Declared): Syntax | undefined {
  return childrenNamed(declarator, "Clause").find((clause) => part(clause, 0).text === "endian");
}

/** An enum, a typedef or a C type takes no suffix, so its field has an `endian(...)` clause instead. */
function flippedClause({ text, compiler }: Subject, field: Declared, current: Endian, inForce: Endian): TextEdit {
  const wanted = opposite(current);
  const unpinned = baseType(compiler, field.type);
  const isNeeded = wanted !== (("endian" in unpinned && unpinned.endian) || inForce);
  const { from, to } = endianClause(field) ?? { from: field.declarator.to, to: field.declarator.to };
  return { from: text.slice(0, from).trimEnd().length, to, insert: isNeeded ? ` endian(${wanted})` : "" };
}

/** Reads one field in the other byte order. `inForce` is the order that it would follow if it were not pinned. */
export function flipOrder(span: Span, inForce: Endian): Rewrite {
  return {
    edits(subject) {
      const field = declaredAt(subject.syntax, span);
      const { type, declarator } = field;
      const model = modelType(subject, field);
      if (model && hasOrder(model) && (endianClause(field) ?? !primitiveType(type.text))) {
        return [flippedClause(subject, field, ("endian" in model && model.endian) || inForce, inForce)];
      }
      const isFramed = model?.kind === "text" || model?.kind === "bytes";
      const spelling = hasOrder(model)
        ? flipped(type.text, inForce, true)
        : applyEdits(type.text, isFramed ? flippedArguments(type, inForce) : []);
      if (spelling === type.text) throw new Refusal(`${field.name.text} has no byte order of its own.`);
      return redeclare(subject.text, field, spelling, declarator.text);
    },
  };
}
