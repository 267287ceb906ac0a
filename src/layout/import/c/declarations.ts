/** The grammar of declarations: specifiers, then declarators. */
import { C_TYPE_WORDS, naturalAlign } from "../../abi/scalars";
import type { Span, StructDef } from "../../model";
import { attempt, Failure } from "../../failure";
import {
  atKeywordInMacro,
  atPackedMacro,
  type Attributes,
  macroLength,
  passMacro,
  readAttribute,
  takeAnnotation,
  takePackedMacro,
  undefinedMacro,
} from "./attributes";
import { type Constant, readExpression } from "./constant";
import { TAG_KEYWORDS } from "./doubts";
import type { Declarator, Grammar, Specifiers } from "./grammar";
import { isMacroLike, type Token } from "./lexer";
import { readKeywordDeclaration } from "./names";
import { checkInteger, Operands, pointerTo, typeOf } from "./operands";
import { readTagged } from "./tags";
import { instantiate } from "./templates";
import { arrayOf, broken, type Complete, type CType, scalarType } from "./types";
import { type Name, type Unit, UnknownName } from "./unit";

const QUALIFIERS = new Set(
  (
    "typedef static extern inline constexpr constinit consteval mutable register thread_local _Thread_local __thread " +
    "const volatile restrict _Atomic typename __extension__ _Complex __complex__ __const __const__ __volatile " +
    "__volatile__ __restrict __restrict__ __inline __inline__ __unaligned __w64 _Nullable _Nonnull"
  ).split(" "),
);
const TYPEOF = ["decltype", "typeof", "__typeof", "__typeof__"];
const LIBRARY_TEMPLATE = /^(::)?(std::|etl::|boost::)?(array|atomic|complex|underlying_type(_t)?)$/;

/** One step from the specifiers' type towards the declared one. */
type Derivation = (type: CType) => CType;

const typeWord = (text: string) => (text === "__signed__" || text === "__signed" ? "signed" : text);

/** Whether a word can start a declaration without being declared itself. */
export const isTypeKeyword = (text: string): boolean =>
  QUALIFIERS.has(text) ||
  C_TYPE_WORDS.has(typeWord(text)) ||
  TAG_KEYWORDS.includes(text) ||
  TYPEOF.includes(text) ||
  ["void", "auto"].includes(text);

/** A type with a fault stays broken, and is an error only where a value of it is needed. */
function derived(make: () => CType): CType {
  const type = attempt(make);
  return type instanceof Failure ? broken(type) : type;
}

export class Declarations implements Grammar {
  private readonly operands: Operands;

  constructor(readonly unit: Unit) {
    this.operands = new Operands(this);
  }

  expression(isInAngles = false): Constant {
    return readExpression(this.unit.stream, this.operands, isInAngles);
  }

  constant(isInAngles = false): Constant {
    const first = this.unit.stream.peek();
    const constant = this.expression(isInAngles);
    if (constant.fault) throw constant.fault;
    checkInteger(constant, first, this.unit);
    return constant;
  }

  attributes(into: Attributes): void {
    while (this.attribute(into) || takeAnnotation(this.unit, true));
  }

  private attribute(into: Attributes): boolean {
    return readAttribute(this.unit, into, () => {
      const { span } = this.unit.stream.peek();
      return this.atType() ? BigInt(this.unit.sized(this.typeName(), span).align) : this.constant().value;
    });
  }

  atType(ahead = 0): boolean {
    const { stream } = this.unit;
    if (isTypeKeyword(stream.peek(ahead).text)) return true;
    const name = this.unit.peekName("any", ahead);
    if (name?.entity?.kind === "template") return stream.peek(ahead + name.tokenCount).text === "<";
    if (!name || name.entity) return name?.entity?.kind === "type";
    return LIBRARY_TEMPLATE.test(name.token.text) && stream.peek(ahead + name.tokenCount).text === "<";
  }

  typeName(): CType {
    return this.unit.stream.nested(() => {
      const { name, type, attributes } = this.declarator(this.specifiers());
      if (name) throw new Failure(name.span, `Expected the end of the type, found ${name.text.slice(0, 40)}`);
      return attributes.fault ? broken(attributes.fault) : type;
    });
  }

  specifiers(): Specifiers {
    const { unit } = this;
    const { stream } = unit;
    const first = stream.peek();
    const [attributes, forTag]: [Attributes, Attributes] = [{}, {}];
    const words = new Set<string>();
    const keywords: string[] = [];
    let type: CType | undefined;
    for (;;) {
      const token = stream.peek();
      const isFirstType = !type && keywords.length === 0;
      if (this.attribute(token.text === "__declspec" && isFirstType ? forTag : attributes)) continue;
      if (takeAnnotation(unit, !isFirstType)) continue;
      if (token.kind !== "word" && !(token.text === "::" && isFirstType)) break;
      if (token.text === "_Atomic" && stream.peek(1).text === "(") {
        words.add(stream.next().text);
        type = this.typeOfOperand();
      } else if (QUALIFIERS.has(token.text)) words.add(stream.next().text);
      else if (token.text === "complex" && stream.peek(1).kind === "word" && !isFirstType) {
        stream.next();
        words.add("_Complex");
      } else if (!type && C_TYPE_WORDS.has(typeWord(token.text))) keywords.push(typeWord(stream.next().text));
      else if (!isFirstType) break;
      else if (stream.take(...TYPEOF)) type = this.typeOfOperand();
      else if (TAG_KEYWORDS.includes(token.text)) {
        if (attributes.packed && stream.peek(1).text !== ";")
          unit.doubt(
            token.span,
            `Compilers ignore packed before ${token.text}, and so does this. Put it after the word`,
          );
        type = readTagged(this, { first, isTypedef: words.has("typedef"), attributes: forTag });
      } else if (atKeywordInMacro(unit)) {
        if (!takePackedMacro(unit, forTag)) unit.doubt(token.span, undefinedMacro(stream.next().text));
        stream.next();
        type = readTagged(this, { first, isTypedef: words.has("typedef"), attributes: forTag, isInBrackets: true });
      } else if (atPackedMacro(unit) && stream.peek(2).text !== ";") takePackedMacro(unit, forTag);
      else if (this.atMacroBeforeTag()) passMacro(unit);
      else {
        if (token.text === "auto") words.add("auto");
        type = this.namedType();
      }
    }
    const isDefinition = type?.kind === "tagged" && type.declaration === unit.declaration;
    if (!isDefinition) Object.assign(attributes, forTag);
    let whole = type ?? this.keywordType(keywords, first.span);
    if (words.has("_Complex") || words.has("__complex__")) whole = complexOf(unit.sized(whole, first.span));
    if (words.has("_Atomic")) whole = this.atomic(whole, first.span);
    return { type: whole, attributes, words };
  }

  private atMacroBeforeTag(): boolean {
    const { unit } = this;
    return !unit.isDeclared() && TAG_KEYWORDS.slice(0, 3).includes(unit.stream.peek(macroLength(unit)).text);
  }

  private keywordType(keywords: readonly string[], span: Span): CType {
    if (keywords.length === 0) throw this.unit.stream.unexpected("a type");
    const name = keywords.join(" ");
    const scalar = this.unit.scalar(name);
    if (!scalar) throw new Failure(span, `${name.slice(0, 80)} is not a type`);
    return scalar;
  }

  private typeOfOperand(): CType {
    const { stream } = this.unit;
    stream.expect("(");
    const type = this.atType() ? this.typeName() : typeOf(this.expression(), this.unit);
    stream.expect(")");
    return type;
  }

  /** An atomic number is aligned to its size, which on i386 is more than the plain one's. */
  private atomic(type: CType, span: Span): CType {
    return derived(() => {
      const shape = this.unit.sized(type, span);
      if (shape.type.kind !== "int" && shape.type.kind !== "bool" && shape.type.kind !== "float")
        throw new Failure(span, "Only numbers and pointers are supported as atomic types");
      return this.unit.abi.wideAlign === 4 ? { ...shape, align: shape.bytes } : shape;
    });
  }

  private namedType(): CType {
    const { unit } = this;
    const { stream } = unit;
    const name = unit.peekName("type");
    if (!name) throw stream.unexpected("a type");
    const { token, entity } = name;
    unit.takeName(name);
    if (token.text === "void" || token.text === "auto")
      return broken(new Failure(token.span, `${token.text} has no size`));
    if (stream.at("<")) return this.templateType(name);
    return entity?.kind === "type" ? entity.type : broken(new UnknownName(token, "type"));
  }

  private templateType({ token, last, entity, doubt }: Name): CType {
    const { stream } = this.unit;
    const open = stream.position;
    const isLibrary = (!entity || doubt) && LIBRARY_TEMPLATE.test(token.text);
    const template = entity?.kind === "template" ? entity.template : undefined;
    const type = attempt(() => {
      if (isLibrary) return this.libraryType(last);
      if (template) return instantiate(this, template, token, () => readKeywordDeclaration(this) || this.specifiers());
      const name = token.text.slice(0, 80);
      throw new Failure(token.span, `The template ${name} is not supported`);
    });
    if (!(type instanceof Failure)) return type;
    stream.position = open;
    stream.skipAngles();
    while (stream.at("::") && stream.peek(1).kind === "word") stream.position += 2;
    return broken(type);
  }

  private libraryType(template: string): CType {
    const { unit } = this;
    const { stream } = unit;
    stream.expect("<");
    const { span } = stream.peek();
    const argument = unit.sized(this.typeName(), span);
    if (template === "array") {
      stream.expect(",");
      const { value } = this.constant(true);
      stream.expect(">");
      if (value === 0n) throw new Failure(span, "The size of an empty std::array depends on the library");
      return arrayOf(argument, value, span);
    }
    stream.expect(">");
    if (template === "atomic") return this.atomic(argument, span);
    if (template === "complex") return complexOf(argument);
    if (template === "underlying_type") for (const text of ["::", "type"]) stream.expect(text);
    return argument.type.kind === "int" ? { ...argument, type: { ...argument.type, enum: undefined } } : argument;
  }

  declarator(specifiers: Specifiers): Declarator {
    const attributes = { ...specifiers.attributes };
    const { name, derivations } = this.derivations(attributes);
    const type = derivations.reduce((inner, derive) => derive(inner), specifiers.type);
    const { modeBytes } = attributes;
    if (!modeBytes || !name) return { name, attributes, type };
    if (type.kind !== "complete" || type.type.kind !== "int")
      return {
        name,
        attributes,
        type: broken(new Failure(name.span, "The attribute mode is supported only on integers")),
      };
    const resized = { type: { ...type.type, bits: modeBytes * 8 }, bytes: modeBytes };
    return {
      name,
      attributes,
      type: scalarType(type.name, { ...resized, align: naturalAlign(modeBytes, this.unit.abi) }),
    };
  }

  private derivations(attributes: Attributes): { name?: Token; derivations: Derivation[] } {
    const { unit } = this;
    const { stream } = unit;
    const pointers: Derivation[] = [];
    for (;;) {
      if (stream.take("*")) pointers.push((type) => pointerTo(type, unit));
      else if (stream.take("&", "&&")) pointers.push((type) => ({ ...pointerTo(type, unit), isReference: true }));
      else if (QUALIFIERS.has(stream.peek().text)) stream.next();
      else if (stream.peek(1).text === "::" && stream.peek(2).text === "*") {
        const fault = new Failure(stream.peek().span, "Pointers to members are not supported");
        stream.position += 3;
        pointers.push(() => broken(fault));
      } else if (!this.attribute(attributes) && !takeAnnotation(unit, true)) break;
    }
    let inner: { name?: Token; derivations: Derivation[] } = { derivations: [] };
    if (stream.peek().kind === "word" && !stream.at("struct", "union", "enum", "typedef")) inner.name = stream.next();
    else if (stream.at("(") && this.atInnerDeclarator()) {
      stream.next();
      // A calling convention, such as `(APICALL *callback)`.
      if (isMacroLike(stream.peek()) && stream.peek(1).text === "*" && !takeAnnotation(unit, true)) passMacro(unit);
      inner = stream.nested(() => this.derivations(attributes));
      stream.expect(")");
    }
    if (inner.name?.text === "operator" && unit.target.isCpp) {
      if (stream.at("(")) stream.skip();
      while (!stream.atEnd && !stream.at("(", ";")) stream.next();
    }
    const suffixes: Derivation[] = [];
    for (;;) {
      if (this.attribute(attributes) || takePackedMacro(unit, attributes) || takeAnnotation(unit, false)) continue;
      if (stream.at("[")) suffixes.push(this.dimension(attributes));
      else if (stream.at("(") && !this.atInitializer(inner.name)) {
        stream.skip();
        if (inner.derivations.length > 0) while (stream.take("const", "noexcept"));
        suffixes.push(() => ({ kind: "function" }));
      } else break;
    }
    return { name: inner.name, derivations: [...pointers, ...suffixes.reverse(), ...inner.derivations] };
  }

  /** Tells `N(4)` from a list of parameters. */
  private atInitializer(name: Token | undefined): boolean {
    const { kind, text } = this.unit.stream.peek(1);
    if (!name || this.unit.isInRecord) return false;
    return kind === "number" || text === "sizeof" || this.unit.peekName("any", 1)?.entity?.kind === "value";
  }

  /** Tells `(*name)` and `(name)` from a list of parameters. */
  private atInnerDeclarator(): boolean {
    const { stream } = this.unit;
    const [first, second] = [stream.peek(1), stream.peek(2)];
    if (["*", "&", "(", "__attribute__"].includes(first.text)) return true;
    if (second.text === "::" && stream.peek(3).text === "*") return true;
    if (first.kind !== "word" || this.atType(1)) return false;
    if (second.text === "*" || (second.kind === "word" && isMacroLike(first))) return true;
    return second.text === ")" && ["(", "["].includes(stream.peek(3).text);
  }

  private dimension(attributes: Attributes): Derivation {
    const { unit } = this;
    const { stream } = unit;
    const open = stream.position;
    const { span } = stream.next();
    const count = attempt(() => {
      const value = stream.at("]") ? undefined : this.constant().value;
      stream.expect("]");
      return value;
    });
    if (count instanceof Failure) {
      stream.position = open;
      stream.skip();
      return () => broken(count);
    }
    return (element) => derived(() => arrayOf(unit.sized(element, span), count, span, attributes.countedBy));
  }
}

function complexOf(part: Complete): Complete {
  const name = `${part.name} _Complex`;
  const members = ["real", "imag"].map(
    (name) => ({ kind: "field", name, type: part.type, typeName: part.name }) as const,
  );
  const def: StructDef = { name, isUnion: false, parameters: [], members };
  return scalarType(name, { type: { kind: "struct", def, args: [] }, bytes: part.bytes * 2, align: part.align });
}
