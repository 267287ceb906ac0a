/** The grammar of the body of a struct, a union or a class. */
import type { Field } from "../../model";
import { Failure } from "../../failure";
import { type Attributes, macroLength, passMacro } from "./attributes";
import type { Declarator, Grammar, Specifiers } from "./grammar";
import { commentText, isMacroLike, type Token } from "./lexer";
import { readDeclarators, readKeywordDeclaration } from "./names";
import { unknownValue } from "./operands";
import type { Body, Entry } from "./records";
import { type Complete, fieldType, type Tagged } from "./types";
import { type Unit, UnknownName } from "./unit";

const HEX = [{ name: "hex", args: [] }];
/** What may follow the parameters of a method. */
const METHOD_TAIL = /^([;,{=&]|&&|->|const|volatile|noexcept|throw|override|final|requires|try)$/;

/** Reads from after `{` to before `}`. */
export function readMembers(grammar: Grammar, owner: Tagged, startsPublic: boolean): Body {
  const reader = new MemberReader(grammar, owner, startsPublic);
  const { stream } = grammar.unit;
  while (!stream.at("}")) {
    if (stream.atEnd) throw stream.unexpected("}");
    if (!stream.take(";")) reader.readNext();
  }
  return reader;
}

class MemberReader implements Body {
  readonly entries: Entry[] = [];
  isPlain = true;
  isPlainForGcc = true;
  private readonly unit: Unit;

  constructor(
    private readonly grammar: Grammar,
    private readonly owner: Tagged,
    private isPublic: boolean,
  ) {
    this.unit = grammar.unit;
  }

  readNext(): void {
    const { grammar, unit } = this;
    const { stream } = unit;
    const from = stream.position;
    if (stream.at("public", "private", "protected") && stream.peek(1).text === ":") {
      unit.signsOfCpp.add("syntax");
      this.isPublic = stream.next().text === "public";
      stream.next();
    } else if (this.atSpecialMethod()) this.passMethod(from);
    else if (readKeywordDeclaration(grammar)) unit.declaration.methods.push([from, stream.position]);
    else if (unit.target.isCpp && stream.at("friend")) stream.skipDeclaration();
    else if (this.atMacroBeforeMethod()) passMacro(unit);
    else this.readDeclaration();
  }

  /** A constructor, a destructor or a conversion: the methods that start with no type. */
  private atSpecialMethod(): boolean {
    const { stream } = this.unit;
    const from = stream.position;
    if (this.unit.target.isCpp && stream.take("template")) stream.skipAngles();
    if (stream.at("[") || stream.at("__attribute__")) this.grammar.attributes({});
    while (stream.take("constexpr", "consteval", "inline"));
    const [first, second, third] = [stream.peek(), stream.peek(1), stream.peek(2)];
    stream.position = from;
    const isConstructor = first.text === this.owner.names[0] && second.text === "(" && third.text !== "*";
    return isConstructor || ["~", "explicit", "operator", "virtual"].includes(first.text);
  }

  /** As in `API int size() const;`. */
  private atMacroBeforeMethod(): boolean {
    const { unit, grammar } = this;
    const { stream } = unit;
    if (
      !unit.target.isCpp ||
      !isMacroLike(stream.peek()) ||
      grammar.atType() ||
      /^(__(attr|decl)|_Align)/.test(stream.peek().text)
    )
      return false;
    let ahead = macroLength(unit);
    if (!grammar.atType(ahead)) return false;
    while (stream.peek(ahead).kind === "word" || ["*", "&", "::"].includes(stream.peek(ahead).text)) ahead++;
    return (
      stream.peek(ahead).text === "(" && stream.peek(ahead + 1).text !== "*" && !isMacroLike(stream.peek(ahead - 1))
    );
  }

  /** Passes a method from its start. Some kinds of method make a class no longer plain. */
  private passMethod(from: number): void {
    const { unit } = this;
    const { stream } = unit;
    stream.position = from;
    const isTemplate = stream.take("template") !== undefined;
    if (isTemplate) stream.skipAngles();
    stream.skipDeclaration();
    unit.declaration.methods.push([from, stream.position]);
    unit.signsOfCpp.add("syntax");

    const tokens = stream.tokens.slice(from, stream.position);
    const body = tokens.findIndex(({ text }) => text === "{");
    const head = body < 0 ? tokens : tokens.slice(0, body);
    const virtual = head.find(({ text }) => text === "virtual");
    if (virtual) throw new Failure(virtual.span, "Virtual functions are not supported");
    const words = head.map(({ text }) => text);
    const own = this.owner.names[0];
    const operator = words.indexOf("operator");
    const parameters = operator < 0 ? [] : words.slice(operator + 2, words.indexOf(")", operator));
    const isAssignment =
      !isTemplate && words[operator + 1] === "=" && parameters.includes(own ?? "") && !parameters.includes("*");
    const isOwn = operator < 0 && words.some((word, index) => word === own && words[index + 1] === "(");
    if (!isAssignment && !isOwn) return;
    this.isPlain = false;
    const isDefaulted = ["default", "delete"].includes(words.at(-2) ?? "");
    if (!isDefaulted && !parameters.includes("&&")) this.isPlainForGcc = false;
  }

  private readDeclaration(): void {
    const { grammar, unit } = this;
    const { stream } = unit;
    const from = stream.position;
    const first = stream.peek();
    const specifiers = grammar.specifiers();
    const { words } = specifiers;
    if (words.has("static") || words.has("typedef")) {
      unit.signsOfCpp.add("syntax");
      readDeclarators(grammar, specifiers);
      if (stream.peek(-1).text === "}") unit.declaration.methods.push([from, stream.position]);
      return;
    }
    if (stream.take(";")) return this.addAnonymous(specifiers, first);
    for (;;) {
      const declarator = grammar.declarator(specifiers);
      const { name, type } = declarator;
      // An undefined macro that stands for members looks like a method that returns an unknown type.
      const isUnknown = specifiers.type.kind === "broken" && specifiers.type.fault instanceof UnknownName;
      if (isUnknown && (name ? type.kind === "function" && isMacroLike(name) : !stream.at(":")))
        throw new UnknownName(first, "macro");
      if (type.kind !== "function") {
        if (this.readField(declarator, first) !== ",") return;
        continue;
      }
      if (!name) throw new Failure(first.span, "This member has no name");
      this.checkMethod(name);
      if (!stream.take(",")) return this.passMethod(from);
    }
  }

  /** `uint8_t ALIGNED(4) data[3];` and `int FIELD(x);` look like methods too. */
  private checkMethod(name: Token): void {
    const { unit } = this;
    const next = unit.stream.peek();
    const isCertain = unit.target.isCpp ? METHOD_TAIL.test(next.text) || !isMacroLike(name) : !isMacroLike(name);
    if (!isCertain || (next.kind === "word" && !METHOD_TAIL.test(next.text) && !isMacroLike(next)))
      throw new UnknownName(name, "macro");
    const takesNothing = unit.stream.peek(-2).text === "(";
    if (isMacroLike(name) && next.text === ";" && !takesNothing)
      unit.doubt(
        name.span,
        `${name.text} is taken to be a method. If it is a macro that adds members, #define it above`,
      );
  }

  /** Gives the token that ends it. */
  private readField(declarator: Declarator, first: Token): string {
    const { grammar, unit } = this;
    const { stream } = unit;
    const { name, attributes } = declarator;
    const width = stream.take(":") && grammar.constant().value;
    grammar.attributes(attributes);
    if (!name && width === undefined) throw stream.unexpected("the member's name");
    const shape = unit.sized(declarator.type, first.span);
    const hasDefault = stream.at("=", "{");
    if (hasDefault) {
      unit.signsOfCpp.add("syntax");
      this.passDefault();
    }
    const end = stream.take(",", ";") ?? (stream.at("}") ? stream.peek(-1) : undefined);
    if (!end) throw missingEnd(unit);
    const doc = commentText(end.trailing ?? stream.peek(-2).trailing ?? name?.leading ?? first.leading);
    this.entries.push(entryOf(declarator, shape, width, doc, first));
    if (hasDefault || shape.isReference || (name && !this.isPublic)) this.isPlain = this.isPlainForGcc = false;
    if (name && unit.target.isCpp) {
      const fault = new Failure(name.span, `${name.text} is a member, not a constant`);
      unit.declare(name.text, { kind: "value", constant: unknownValue(shape, fault, unit) });
    }
    return end.text;
  }

  private passDefault(): void {
    const { stream } = this.unit;
    // A comma before anything but the next member's name is inside a template's arguments.
    do stream.skipTo(",", ";");
    while (stream.at(",") && stream.peek(2).text === ">" && stream.take(","));
  }

  /** `union { ... };` adds its members. So does `struct Tag { ... };` or `Name;`, but only in Microsoft's C. */
  private addAnonymous({ type, attributes }: Specifiers, first: Token): void {
    const { unit } = this;
    if (type.kind === "broken") throw type.fault instanceof UnknownName ? new UnknownName(first, "macro") : type.fault;
    if (type.kind !== "tagged") throw new Failure(first.span, "This member has no name");
    const [name] = type.names;
    if (type.keyword === "enum" || (name !== undefined && (unit.target.isCpp || !type.definition))) return;
    if (name !== undefined && unit.abi.rules !== "msvc")
      return unit.doubt(
        first.span,
        `${name} adds no member here, as in C++ and GCC's C. With -fms-extensions it would`,
      );
    if (name !== undefined) unit.otherwiseInCpp.add(unit.declaration);
    this.entries.push(anonymousEntry(unit.sized(type, first.span), type, attributes, first));
    if (!this.isPublic) this.isPlain = this.isPlainForGcc = false;
    if (unit.target.isCpp) for (const [member, entity] of unit.scopeOf(type).names) unit.declare(member, entity);
  }
}

function missingEnd({ stream }: Unit): Failure {
  const [before, token] = [stream.peek(-1), stream.peek()];
  if (token.kind === "word" && [";", "("].includes(stream.peek(1).text))
    return new UnknownName(isMacroLike(before) && !isMacroLike(token) ? before : token, "macro");
  return new Failure(before.span, `Expected ; after ${before.text.slice(0, 40)}`);
}

function anonymousEntry(shape: Complete, { keyword }: Tagged, { aligned }: Attributes, { span }: Token): Entry {
  const member: Field = { kind: "field", name: "", type: shape.type, typeName: keyword, anonymous: true, span };
  return { member, shape, aligned };
}

function entryOf(
  { name, attributes }: Declarator,
  shape: Complete,
  width: bigint | undefined,
  doc: string | undefined,
  first: Token,
): Entry {
  if (attributes.fault) throw attributes.fault;
  const { span } = name ?? first;
  let type = fieldType(shape);
  let typeName = shape.name;
  const bitWidth = width === undefined ? undefined : Number(width);
  if (bitWidth !== undefined) {
    const unit = shape.type;
    if (unit.kind !== "int" && unit.kind !== "bool") throw new Failure(span, "A bit-field must have an integer type");
    const least = name ? 1 : 0;
    if (bitWidth < least || bitWidth > unit.bits)
      throw new Failure(span, `A bit-field of ${typeName} has ${least} to ${unit.bits} bits, not ${bitWidth}`);
    type = { ...unit, bits: bitWidth };
    typeName = `${typeName} : ${bitWidth}`;
  }
  const member: Field | undefined = name && {
    kind: "field",
    name: name.text,
    type,
    typeName,
    span,
    ...(doc && { doc }),
    ...(shape.isAddress && { attributes: HEX }),
  };
  return { member, shape, bitWidth, packed: attributes.packed, aligned: attributes.aligned };
}
