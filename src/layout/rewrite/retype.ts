import type { Endian } from "../../bytes/order";
import { resolveEncoding } from "../../text/encodings";
import { Failure } from "../failure";
import { child, childrenNamed, clauseNamed, ownerOf, parse, part, type Syntax } from "../loupe/syntax";
import { baseType } from "../loupe/types";
import { primitiveType } from "../loupe/vocabulary";
import type { Span, Type } from "../model";
import { applyEdits, type TextEdit } from "../source";
import { coreOf, flatMembers } from "../walk";
import { skipOf } from "./add";
import { type Declared, declaredAt, redeclare, Refusal, restate, type Rewrite, splitType, type Subject } from "./text";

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
function retyped(text: string, field: Declared, spelling: string): { type: string; declarator: string } {
  if (field.type.text === "let") throw new Refusal("A computed value has no type to change.");
  const { type, brackets } = splitType(spelling);
  return { type, declarator: field.name.text + brackets + text.slice(shapeEnd(field), field.declarator.to) };
}

export function retype(span: Span, spelling: string): Rewrite {
  return {
    edits({ text, syntax }) {
      const field = declaredAt(syntax, span);
      const { type, declarator } = retyped(text, field, spelling);
      return redeclare(text, field, type, declarator);
    },
  };
}

/** A plain `skip(n);` that comes straight after a field. */
function skipAfter({ declaration, declarator }: Declared): { statement: Syntax; bits: number } | undefined {
  const siblings = declaration.parent?.name === "If" ? [] : (declaration.parent?.children ?? []);
  const statement = siblings[siblings.indexOf(declaration) + 1];
  const [, inBits, count] = /^skip\((bits: *)?(\d+)\);$/.exec(statement?.text ?? "") ?? [];
  if (!statement || count === undefined || declaration.children.at(-1) !== declarator) return undefined;
  return { statement, bits: Number(count) * (inBits ? 1 : 8) };
}

/** Takes a statement out, with its lines and their comments where it has them to itself. */
function deletion(text: string, { from, to }: Span): TextEdit {
  const lineStart = (offset: number) => (offset === 0 ? 0 : text.lastIndexOf("\n", offset - 1) + 1);
  const rest = /^[ \t]*(\/\/.*)?(\r?\n|$)/.exec(text.slice(to))?.[0];
  let start = lineStart(from);
  if (rest === undefined) return { from, to: text.length - text.slice(to).trimStart().length, insert: "" };
  if (text.slice(start, from).trim() !== "") return { from: text.slice(0, from).trimEnd().length, to, insert: "" };
  while (
    start > 0 &&
    text
      .slice(lineStart(start - 1), start)
      .trimStart()
      .startsWith("///")
  )
    start = lineStart(start - 1);
  return { from: start, to: to + rest.length, insert: "" };
}

/** Puts `own` in a field's place, and then so many bits of padding more, or fewer, than follow it at present. */
function withPadding(text: string, field: Declared, own: string | undefined, bits: number): TextEdit[] {
  const skip = bits === 0 ? undefined : skipAfter(field);
  const others = skipOf(bits + (skip?.bits ?? 0));
  if (skip && others[0]) return [...withPadding(text, field, own, 0), { ...skip.statement, insert: others[0] }];
  const edit = restate(text, field, { own, others });
  if (edit.insert === "") return [deletion(text, field.declaration)];
  if (skip) return [edit, deletion(text, skip.statement)];
  // A comment at the end of the line stays with the field.
  const comment = own !== undefined && edit.insert.includes("\n") ? /^[ \t]*\/\/.*/.exec(text.slice(edit.to))?.[0] : "";
  return [
    {
      ...edit,
      to: edit.to + (comment?.length ?? 0),
      insert: edit.insert.replace(/\n(?!.*\n)/s, (end) => (comment ?? "") + end),
    },
  ];
}

/** In bits: the field's size as it is, and how much further its end would lie with the new type. */
export interface Resizing {
  readonly bits: number;
  readonly growth: number;
  readonly isByteAligned: boolean;
}

/**
 * Retypes a field so that no later one moves. A shorter field leaves padding. A longer one takes the padding after it,
 * or else is given an offset, and overlaps its neighbours.
 */
export function retypeInPlace(span: Span, spelling: string, { bits, growth, isByteAligned }: Resizing): Rewrite {
  return {
    edits({ text, syntax }) {
      const field = declaredAt(syntax, span);
      const { type, declarator } = retyped(text, field, spelling);
      if (growth <= (skipAfter(field)?.bits ?? 0)) return withPadding(text, field, `${type} ${declarator}`, -growth);
      if (!isByteAligned) throw new Refusal("A field that overlaps another must start on a whole byte.");
      return withPadding(text, field, `${type} ${declarator} @ $pos`, bits);
    },
  };
}

/** Removes a field's declaration, and leaves so many bits of padding in its place. */
export function remove(span: Span, bits: number): Rewrite {
  return {
    edits({ text, syntax, compiler }) {
      const field = declaredAt(syntax, span);
      const { declarator, name } = field;
      const [use] =
        [...compiler.references].find(
          ([at, targets]) =>
            (at < declarator.from || at >= declarator.to) &&
            targets.some(({ file, from }) => file === undefined && from === name.from),
        ) ?? [];
      if (use === undefined) return withPadding(text, field, undefined, bits);
      throw new Refusal(
        `${name.text} cannot be removed while line ${text.slice(0, use).split("\n").length} of the layout uses it.`,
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

/** An enum, a typedef or a C type takes no suffix, so its field has an `endian(...)` clause instead. */
function flippedClause({ text, compiler }: Subject, field: Declared, current: Endian, inForce: Endian): TextEdit {
  const wanted = opposite(current);
  const unpinned = baseType(compiler, field.type);
  const isNeeded = wanted !== (("endian" in unpinned && unpinned.endian) || inForce);
  const { from, to } = clauseNamed(field.declarator, "endian") ?? {
    from: field.declarator.to,
    to: field.declarator.to,
  };
  return { from: text.slice(0, from).trimEnd().length, to, insert: isNeeded ? ` endian(${wanted})` : "" };
}

/** Reads one field in the other byte order. `inForce` is the order that it would follow if it were not pinned. */
export function flipOrder(span: Span, inForce: Endian): Rewrite {
  return {
    edits(subject) {
      const field = declaredAt(subject.syntax, span);
      const { type, declarator } = field;
      const model = modelType(subject, field);
      if (model && hasOrder(model) && (clauseNamed(field.declarator, "endian") ?? !primitiveType(type.text))) {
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
