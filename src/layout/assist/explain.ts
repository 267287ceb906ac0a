/** What the word at a place in layout text means, and where it is defined. */
import type { Analysis } from "../loupe/compile";
import type { Compiler } from "../loupe/compiler";
import { enumType } from "../loupe/enums";
import { Failure, spanOf } from "../failure";
import { directiveOf, findType } from "../loupe/module";
import { child, enclosing, nodeAt, ownerOf, type Syntax } from "../loupe/syntax";
import { baseType } from "../loupe/types";
import * as words from "../loupe/vocabulary";
import type { Member, Span, StructDef, Type } from "../model";
import { bitsAfter, fixedBits } from "../constant";
import { flatMembers } from "../walk";
import { describeType, sizeInWords } from "./describe";

export interface Explanation {
  readonly span: Span;
  /** A line of code. */
  readonly title: string;
  readonly notes: readonly string[];
  /** The name in the declaration of the field or type that the word means. */
  readonly definition?: Span;
  readonly isField?: boolean;
}

type Meaning = Omit<Explanation, "span">;

const LONGEST_TITLE = 100;

const TABLES: Partial<Record<string, Readonly<Record<string, words.Word>>>> = {
  ClauseKeyword: words.CLAUSES,
  Directive: words.DIRECTIVES,
  AttributeName: words.ATTRIBUTES,
  ArgumentName: words.FRAMING_OPTIONS,
  Context: words.CONTEXTS,
  Variable: words.TRANSFORMS,
  FunctionName: words.TRANSFORMS,
};

function oneLine(code: string): string {
  const line = code.replace(/\{[^]*\}/, "{ … }").replace(/\s+/g, " ");
  return line.length > LONGEST_TITLE ? `${line.slice(0, LONGEST_TITLE)}…` : line;
}

function builtIn({ name, text }: Syntax): Meaning | undefined {
  if (name === "FunctionName" && words.isIn(words.FUNCTIONS, text)) {
    const { parameters, doc } = words.FUNCTIONS[text];
    return { title: `${text}(${parameters.join(", ")})`, notes: [doc] };
  }
  const table = TABLES[name] ?? (name.endsWith("Keyword") ? words.KEYWORDS : {});
  const [, word] = Object.entries<words.Word>(table).find(([key]) => key === text.replace("$", "")) ?? [];
  return word && { title: oneLine(word.form.replace(/\$\{(.*?)\}/g, "$1")), notes: [word.doc] };
}

function offsetIn(def: StructDef, target: Member): number | undefined {
  let position: number | undefined = 0;
  for (const member of def.members) {
    if (member === target) return def.isUnion ? 0 : position;
    position = position === undefined ? undefined : bitsAfter(member, position);
  }
  return undefined;
}

function sizeNote(type: Type): string {
  const bits = fixedBits(type);
  return bits === undefined ? "Size depends on the file" : `Size ${sizeInWords(bits)}`;
}

function declaredField(compiler: Compiler, definition: Span): Meaning | undefined {
  const name = nodeAt(compiler.moduleOf(definition).syntax, definition.from);
  const def = compiler.structs.get(ownerOf(name));
  const member = flatMembers(def?.members ?? []).find((each) => "name" in each && each.span?.from === name.from);
  if (!def || (member?.kind !== "field" && member?.kind !== "computed")) return undefined;
  const title = oneLine(`${member.kind === "field" ? (member.typeName ?? "union") : "let"} ${name.parent?.text}`);
  const notes = member.doc ? [member.doc] : [];
  if (member.kind === "computed") return { title, notes, definition, isField: true };
  const offset = member.at ? undefined : offsetIn(def, member);
  const within = def.span ? ` in its ${def.isUnion ? "union" : "struct"}` : "";
  const place = offset === undefined ? "" : `, offset ${offset % 8 ? `${offset} bits` : offset / 8}${within}`;
  return {
    title,
    notes: [...notes, describeType(member.type), `${sizeNote(member.type)}${place}.`],
    definition,
    isField: true,
  };
}

function namedType(compiler: Compiler, word: Syntax): Meaning | undefined {
  const written = word.name === "Variable" ? word : word.parent;
  const definition = findType(compiler.moduleOf(word), word.text);
  if (!written || (written === word && !definition)) return undefined;
  const type = baseType(compiler, written);
  const name = definition && (child(definition, "TypeName") ?? child(definition, "FieldName"));
  const doc = definition?.parent?.doc;
  const facts =
    type.kind === "unsized"
      ? ["The last bracket gives its size in bytes."]
      : [describeType(type), `${sizeNote(type)}.`];
  return { title: oneLine(written.text), notes: [...(doc ? [doc] : []), ...facts], definition: name && spanOf(name) };
}

function label(compiler: Compiler, word: Syntax): Meaning | undefined {
  const owner = word.name === "MemberName" ? word.parent?.children[0]?.text : undefined;
  const own = word.name === "Label" ? enclosing(word, "EnumType") : undefined;
  for (const node of own ? [own] : [...compiler.moduleOf(word).reach].flatMap(({ enums }) => enums)) {
    const definition = child(node, "EnumBody")?.children.find((member) => member.children[0]?.text === word.text);
    const def = definition && enumType(compiler, node).enum;
    const member = def?.members.find((each) => each.label === word.text);
    if (!definition || !def || !member || (owner !== undefined && owner !== def.name)) continue;
    const title = `${def.name}.${word.text} = ${member.value}`;
    return { title, notes: member.doc ? [member.doc] : [], definition: spanOf(definition) };
  }
  return undefined;
}

function meaningOf(compiler: Compiler, word: Syntax): Meaning | undefined {
  const [target] = compiler.references.get(word.from) ?? [];
  if (target) return declaredField(compiler, target);
  const statement = enclosing(word, "Declaration");
  const isOwnType = word.name === "Directive" && statement && !directiveOf(statement, compiler.moduleOf(word));
  if (word.name === "FieldName") return declaredField(compiler, spanOf(word));
  if (word.name === "TypeName" || word.name === "CWord" || isOwnType) return namedType(compiler, word);
  return builtIn(word) ?? label(compiler, word) ?? (word.name === "Variable" ? namedType(compiler, word) : undefined);
}

export function explainAt({ compiler }: Analysis, offset: number): Explanation | undefined {
  if (!compiler) return undefined;
  const { syntax } = compiler.moduleOf({ from: 0, to: 0 });
  const word = [nodeAt(syntax, offset), nodeAt(syntax, offset - 1)].find(({ text }) =>
    /^\$?[\p{L}_][\p{L}\d_]*$/u.test(text),
  );
  try {
    const meaning = word && meaningOf(compiler, word);
    return meaning && { ...meaning, span: spanOf(word) };
  } catch (error) {
    // The word has an error of its own, which the editor already shows.
    if (error instanceof Failure) return undefined;
    throw error;
  }
}
