/** What all rewrites share: they change as little text as they can, and never leave a layout that fails to compile. */
import { analyse, type PresetText } from "../loupe/compile";
import type { Compiler } from "../loupe/compiler";
import { child, childrenNamed, nodeAt, type Syntax, typeOf } from "../loupe/syntax";
import type { Span } from "../model";
import { applyEdits, type LayoutSource, type TextEdit } from "../source";

/** Its message tells the user why the text was left as it is. */
export class Refusal extends Error {}

type Rewritten = { readonly text: string } | { readonly refusal: string };

export interface Subject {
  readonly text: string;
  readonly syntax: Syntax;
  readonly compiler: Compiler;
}

export interface Rewrite {
  edits(subject: Subject): TextEdit[];
  /** Sees the result, once it compiles, and may still refuse. */
  verify?(before: Subject, after: Subject): void;
}

async function subjectOf(source: LayoutSource, presetText: PresetText, explain: (error: string) => string) {
  const { compilation, compiler } = await analyse(source, presetText);
  const error = compilation.diagnostics.find(({ severity }) => severity === "error");
  if (error || !compiler) throw new Refusal(explain(error?.message ?? ""));
  return { text: source.text, syntax: compiler.moduleOf({ from: 0, to: 0 }).syntax, compiler };
}

export async function rewriteLayout(
  source: LayoutSource,
  presetText: PresetText,
  rewrite: Rewrite,
): Promise<Rewritten> {
  try {
    if (source.language !== "loupe") throw new Refusal("Only a layout in Byteloupe's own language can be rewritten.");
    const before = await subjectOf(source, presetText, (error) => `Mend the layout first: ${error}`);
    const text = applyEdits(source.text, rewrite.edits(before));
    const after = await subjectOf({ ...source, text }, presetText, (error) => error);
    rewrite.verify?.(before, after);
    return { text };
  } catch (error) {
    if (error instanceof Refusal) return { refusal: error.message };
    throw error;
  }
}

export interface Declared {
  readonly declaration: Syntax;
  readonly type: Syntax;
  readonly declarator: Syntax;
  readonly name: Syntax;
}

/** The declaration of the field whose name is at `span`. */
export function declaredAt(syntax: Syntax, span: Span): Declared {
  if (span.file !== undefined) throw new Refusal(`This field is declared in the import ${span.file}.`);
  const name = nodeAt(syntax, span.from);
  const declarator = name.parent;
  const declaration = declarator?.parent;
  const type = declaration && typeOf(declaration);
  if (name.name !== "FieldName" || !declarator || declaration?.name !== "Declaration" || !type) {
    throw new Refusal("This field has no declaration of its own in the layout.");
  }
  return { declaration, type, declarator, name };
}

/** What parts a statement from the next: a new line with its indent, or a space where it shares its line. */
export function separatorAt(text: string, offset: number): string {
  const before = text.slice(text.lastIndexOf("\n", offset - 1) + 1, offset);
  return before.trim() === "" ? `\n${before}` : " ";
}

/** Puts statements in the place of one, with braces where only one could stand. */
export function replaceStatement(text: string, statement: Syntax, statements: readonly string[]): TextEdit {
  const { from, to } = statement;
  const needsBraces = statement.parent?.name === "If" && statements.length !== 1;
  return { from, to, insert: needsBraces ? `{ ${statements.join(" ")} }` : statements.join(separatorAt(text, from)) };
}

/** Gives one declarator a new type and text, splitting its declaration if it shares one. */
export function redeclare(text: string, field: Declared, type: string, declarator: string): TextEdit[] {
  const { declaration } = field;
  const all = childrenNamed(declaration, "Declarator");
  if (all.length === 1 || type === field.type.text) {
    return [
      { from: field.type.from, to: field.type.to, insert: type },
      { from: field.declarator.from, to: field.declarator.to, insert: declarator },
    ];
  }
  return [restate(text, field, { own: `${type} ${declarator}` })];
}

/** Takes one declarator out of its declaration. In its place come `own`, which keeps the attributes, and `others`. */
export function restate(
  text: string,
  field: Declared,
  { own, others = [] }: { own?: string; others?: readonly string[] },
): TextEdit {
  const { declaration } = field;
  const all = childrenNamed(declaration, "Declarator");
  if (all.length > 1 && (child(field.type, "Block") ?? child(field.type, "EnumBody"))) {
    throw new Refusal("Several fields share this inline type. Give it a name first.");
  }
  const declared = (rest: string) => `${text.slice(declaration.from, field.type.from)}${rest};`;
  const index = all.indexOf(field.declarator);
  const unchanged = (group: Syntax[]): string[] =>
    group.length > 0 ? [declared(`${field.type.text} ${group.map((each) => each.text).join(", ")}`)] : [];
  return replaceStatement(text, declaration, [
    ...unchanged(all.slice(0, index)),
    ...(own === undefined ? [] : [declared(own)]),
    ...others,
    ...unchanged(all.slice(index + 1)),
  ]);
}

export function checkName(name: string): void {
  if (/^[\p{L}_][\p{L}\d_]*$/u.test(name)) return;
  throw new Refusal("A name has only letters, digits and _, and does not start with a digit.");
}

/** `char[8]` as its type and its brackets. */
export function splitType(spelling: string): { readonly type: string; readonly brackets: string } {
  const trimmed = spelling.trim();
  const [, type, brackets = ""] = /^([\p{L}_][\p{L}\d_ ]*(?:\([^;]*?\))?)\s*(\[[^;]*\])?$/u.exec(trimmed) ?? [];
  if (type === undefined) throw new Refusal("Write a type such as u32, f64be or char[8].");
  return { type: type.trim(), brackets };
}
