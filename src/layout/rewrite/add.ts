import { hexOffset } from "../../bytes/hex";
import type { Order } from "../../bytes/order";
import { abiIn } from "../loupe/structs";
import { isBuiltInType } from "../loupe/vocabulary";
import { recordTypeNames } from "../loupe/compile";
import { child, descendants, nodeAt, ownerOf, type Syntax } from "../loupe/syntax";
import type { Span } from "../model";
import type { LayoutSource, TextEdit } from "../source";
import { flatMembers } from "../walk";
import { occurrencesOf } from "./rename";
import {
  checkName,
  declaredAt,
  Refusal,
  replaceStatement,
  type Rewrite,
  separatorAt,
  splitType,
  type Subject,
} from "./text";

/** What the layout makes of the bits where a field is to go. `before` counts from the start of that room. */
export type Room =
  /** Past the last field of the top level, or of the struct named at `struct`. */
  | { readonly kind: "end"; readonly struct?: Span; readonly before: number }
  | { readonly kind: "skip"; readonly statement: Span; readonly before: number; readonly bits: number }
  /** Inside a field of plain bytes. Without `bits`, it runs to the end of its region. */
  | { readonly kind: "bytes"; readonly name: Span; readonly before: number; readonly bits?: number }
  | { readonly kind: "taken" };

export interface NewField {
  readonly name: string;
  /** With its brackets. */
  readonly type: string;
  readonly bits: number;
  readonly room: Room;
  /** Its place in the file; absent for bits inside a `via`. */
  readonly bitOffset?: number;
}

export function skipOf(bits: number): string[] {
  if (bits === 0) return [];
  return [bits % 8 === 0 ? `skip(${bits / 8});` : `skip(bits: ${bits});`];
}

function declarationOf({ name, type: spelling }: NewField, clause = ""): string {
  const { type, brackets } = splitType(spelling);
  return `${type} ${name}${brackets}${clause};`;
}

function appendToLayout({ text, syntax, compiler }: Subject, statements: readonly string[]): TextEdit {
  const hasFields = flatMembers(compiler.structs.get(syntax)?.members ?? []).some(({ kind }) => kind === "field");
  const record = hasFields ? undefined : (compiler.source.type ?? recordTypeNames(compiler.moduleOf(syntax)).at(-1));
  // The first top-level field ends the repeating of the last struct, so that has to be written out.
  const lines = record === undefined ? statements : [`${record} records[];`, ...statements];
  const opening = text === "" || text.endsWith("\n") ? "" : "\n";
  return { from: text.length, to: text.length, insert: `${opening}${lines.join("\n")}\n` };
}

function appendToStruct(text: string, body: Syntax, statements: readonly string[]): TextEdit {
  const last = body.children.at(-1);
  const separator = last ? separatorAt(text, last.from) : " ";
  const end = text.slice(0, body.to - 1).trimEnd().length;
  const followsComment = /\/\/.*$/.test(text.slice(last?.to ?? body.from, end));
  const insert = statements.map((each) => (followsComment && separator === " " ? "\n" : separator) + each).join("");
  return { from: end, to: end, insert };
}

/** The struct whose name, typedef or keyword is at a span. */
function structAt(syntax: Syntax, span: Span): Syntax | undefined {
  const { parent } = nodeAt(syntax, span.from);
  return parent?.name === "Declarator" && parent.parent ? child(parent.parent, "StructType") : parent;
}

function atEnd(subject: Subject, field: NewField, room: Room & { kind: "end" }): TextEdit | undefined {
  const { text, syntax, compiler } = subject;
  const owner = room.struct ? structAt(syntax, room.struct) : syntax;
  if (!owner || abiIn(compiler, owner)) return undefined;
  const statements = [...skipOf(room.before), declarationOf(field)];
  const body = room.struct && child(owner, "Block");
  if (body) return appendToStruct(text, body, statements);
  // A gap may hold positioned fields, and is then no padding.
  const mayHoldFields = room.before > 0 && descendants(syntax).some(({ name }) => name === "At");
  return mayHoldFields && (field.bitOffset ?? 0) % 8 === 0 ? undefined : appendToLayout(subject, statements);
}

/** Splits `bytes data[n];` around the field, unless something depends on its being whole. */
function inBytes(subject: Subject, field: NewField, room: Room & { kind: "bytes" }): TextEdit | undefined {
  const { declaration, name } = declaredAt(subject.syntax, room.name);
  const after = (room.bits ?? Infinity) - room.before - field.bits;
  const isPlain = /^bytes\s+\S+\s*\[\w*\]\s*;$/.test(declaration.text) && occurrencesOf(subject, name).length === 1;
  if (!isPlain || after < 0 || room.before % 8 !== 0 || field.bits % 8 !== 0) return undefined;
  const taken = [...subject.compiler.moduleOf(name).declarations.keys(), field.name];
  const restName = room.before > 0 ? freeName(name.text, taken) : name.text;
  return replaceStatement(subject.text, declaration, [
    ...(room.before > 0 ? [`bytes ${name.text}[${room.before / 8}];`] : []),
    declarationOf(field),
    ...(after > 0 ? [`bytes ${restName}[${after === Infinity ? "" : after / 8}];`] : []),
  ]);
}

function inPlace(subject: Subject, field: NewField): TextEdit | undefined {
  const { room } = field;
  switch (room.kind) {
    case "end":
      return atEnd(subject, field, room);
    case "bytes":
      return inBytes(subject, field, room);
    case "skip": {
      const word = nodeAt(subject.syntax, room.statement.from);
      const statement = word.parent?.parent;
      const after = room.bits - room.before - field.bits;
      if (!statement || after < 0 || abiIn(subject.compiler, ownerOf(word))) return undefined;
      return replaceStatement(subject.text, statement, [
        ...skipOf(room.before),
        declarationOf(field),
        ...skipOf(after),
      ]);
    }
    case "taken":
      return undefined;
  }
}

/** `name`, or else `name_2`, `name_3` and so on. */
export function freeName(name: string, taken: Iterable<string>): string {
  const names = new Set(taken);
  const stem = name.replace(/_[2-9]$/, "");
  let free = name;
  for (let count = 2; names.has(free); count++) free = `${stem}_${count}`;
  return free;
}

/** No other field moves: the new one takes its turn among them where there is room, and else gets an offset. */
export function addField(field: NewField): Rewrite {
  return {
    edits(subject) {
      checkName(field.name);
      const edit = inPlace(subject, field);
      if (edit) return [edit];
      const { bitOffset } = field;
      if (bitOffset === undefined) throw new Refusal("Other fields already describe these transformed bytes.");
      if (bitOffset % 8 !== 0) throw new Refusal("A field that overlaps another must start on a whole byte.");
      return [appendToLayout(subject, [declarationOf(field, ` @ ${hexOffset(bitOffset / 8)}`)])];
    },
  };
}

/** A layout whose last field is of one type, at one place. It knows the types of the user's own layout. */
export function trialSource(own: LayoutSource, spelling: string, bitOffset: number, order: Order): LayoutSource {
  const { type, brackets } = splitType(spelling);
  const ownName = "this layout";
  const opening = isBuiltInType(type.replace(/\(.*/, "")) ? "" : `import "${ownName}";`;
  const text = `${opening} skip(bits: ${bitOffset}); ${type} value${brackets};`;
  return { language: "loupe", text, ...order, imports: { ...own.imports, [ownName]: own.text } };
}
