/** The grammar of C declarations: specifiers, then declarators. */
import { C_TYPE_WORDS, cPointer, cScalar } from "../../abi/scalars";
import type { Span, StructDef } from "../../model";
import { attempt, Fault } from "../fault";
import { atPackedMacro, type Attributes, readAttribute, takePackedMacro } from "./attributes";
import { type Constant, readConstant } from "./constant";
import type { Declarator, Grammar, Specifiers } from "./grammar";
import type { Token } from "./lexer";
import { declaredOperands } from "./operands";
import { type Scope, UnknownName } from "./scope";
import { readTagged, TAG_KEYWORDS } from "./tags";
import { arrayOf, broken, type Complete, complete, type CType, scalarType } from "./types";

const QUALIFIERS = new Set(
  (
    "typedef static extern inline constexpr mutable register const volatile restrict _Atomic __extension__ " +
    "__const __const__ __volatile__ __restrict __restrict__ __inline __inline__ __unaligned _Nullable _Nonnull"
  ).split(" "),
);
const COMPLEX = ["_Complex", "__complex__"];

/** One step from the specifiers' type towards the declared one. */
type Derivation = (type: CType) => CType;

const typeWord = (text: string) => (text === "__signed__" || text === "__signed" ? "signed" : text);

export class Declarations implements Grammar {
  constructor(readonly scope: Scope) {}

  constant(): Constant {
    return readConstant(this.scope.stream, declaredOperands(this));
  }

  attributes(into: Attributes): void {
    while (this.attribute(into));
  }

  private attribute(into: Attributes): boolean {
    return readAttribute(this.scope, into, () => {
      const { span } = this.scope.stream.peek();
      const type = this.typeName();
      return type ? BigInt(complete(type, span).align) : this.constant().value;
    });
  }

  typeName(ahead = 0): CType | undefined {
    const { stream } = this.scope;
    const { text } = stream.peek(ahead);
    const isKeyword = QUALIFIERS.has(text) || C_TYPE_WORDS.has(typeWord(text)) || TAG_KEYWORDS.includes(text);
    if (!isKeyword && text !== "void" && text !== "std" && !this.scope.typeNamed(text)) return undefined;
    stream.position += ahead;
    return stream.nested(() => this.declarator(this.specifiers()).type);
  }

  specifiers(): Specifiers {
    const { scope } = this;
    const { stream } = scope;
    const first = stream.peek();
    const [attributes, forTag]: [Attributes, Attributes] = [{}, {}];
    const words = new Set<string>();
    const keywords: string[] = [];
    let type: CType | undefined;
    for (;;) {
      const token = stream.peek();
      const isFirstType = !type && keywords.length === 0;
      if (this.attribute(token.text === "__declspec" && isFirstType ? forTag : attributes)) continue;
      if (token.kind !== "word") break;
      if (token.text === "_Atomic" && stream.peek(1).text === "(") type = this.atomic();
      else if (QUALIFIERS.has(token.text) || COMPLEX.includes(token.text)) words.add(stream.next().text);
      else if (token.text === "complex" && stream.peek(1).kind === "word" && !isFirstType)
        words.add(stream.next() && "_Complex");
      else if (!type && C_TYPE_WORDS.has(typeWord(token.text))) keywords.push(typeWord(stream.next().text));
      else if (!isFirstType) break;
      else if (TAG_KEYWORDS.includes(token.text))
        type = readTagged(this, { first, isTypedef: words.has("typedef"), attributes: forTag });
      else if (atPackedMacro(scope) && stream.peek(2).text !== ";") takePackedMacro(scope, forTag);
      else type = this.namedType();
    }
    if (stream.peek(-1).text !== "}" && type?.kind !== "tagged") Object.assign(attributes, forTag);
    type ??= this.keywordType(keywords, first.span);
    if (COMPLEX.some((word) => words.has(word))) type = complexOf(complete(type, first.span));
    return { type, attributes, words };
  }

  private keywordType(keywords: readonly string[], span: Span): CType {
    if (keywords.length === 0) throw this.scope.stream.unexpected("a type");
    const name = keywords.join(" ");
    const scalar = cScalar(name, this.scope.abi);
    if (!scalar) throw new Fault(span, `${name.slice(0, 80)} is not a type`);
    return scalarType(name, scalar);
  }

  private atomic(): CType {
    const { stream } = this.scope;
    const type = this.typeName(2);
    if (!type) throw new UnknownName(stream.peek(2), "type");
    stream.expect(")");
    return type;
  }

  private namedType(): CType {
    const { stream } = this.scope;
    let token = stream.next();
    while (stream.take("::")) token = stream.next();
    if (token.text === "void") return broken(new Fault(token.span, "void has no size"));
    if (token.text === "array" && stream.at("<")) return this.standardArray();
    if (stream.at("<")) throw new Fault(token.span, "Templates other than std::array are not supported");
    return this.scope.typeNamed(token.text) ?? broken(new UnknownName(token, "type"));
  }

  private standardArray(): CType {
    const { stream } = this.scope;
    const { span } = stream.peek(1);
    const element = this.typeName(1);
    if (!element) throw new UnknownName(stream.peek(1), "type");
    stream.expect(",");
    const { value } = readConstant(stream, { ...declaredOperands(this), closer: ">" });
    stream.expect(">");
    return arrayOf(complete(element, span), value, span);
  }

  declarator(specifiers: Specifiers): Declarator {
    const attributes = { ...specifiers.attributes };
    const { name, derivations } = this.derivations(attributes);
    return { name, attributes, type: derivations.reduce((type, derive) => derive(type), specifiers.type) };
  }

  private derivations(attributes: Attributes): { name?: Token; derivations: Derivation[] } {
    const { scope } = this;
    const { stream } = scope;
    let isPointer = false;
    for (;;) {
      if (stream.take("*", "&")) isPointer = true;
      else if (QUALIFIERS.has(stream.peek().text)) stream.next();
      else if (!this.attribute(attributes)) break;
    }
    let inner: { name?: Token; derivations: Derivation[] } = { derivations: [] };
    if (stream.peek().kind === "word") inner.name = stream.next();
    else if (stream.at("(") && this.atInnerDeclarator()) {
      stream.next();
      inner = stream.nested(() => this.derivations(attributes));
      stream.expect(")");
    }
    const suffixes: Derivation[] = [];
    for (;;) {
      if (this.attribute(attributes) || takePackedMacro(scope, attributes)) continue;
      if (stream.at("[")) suffixes.push(this.dimension(attributes));
      else if (stream.at("(")) {
        stream.skip();
        suffixes.push(() => ({ kind: "function" }));
      } else break;
    }
    const pointer: Derivation[] = isPointer
      ? [(type) => scalarType(`${pointeeName(type)} *`, cPointer(scope.abi))]
      : [];
    return { name: inner.name, derivations: [...pointer, ...suffixes.reverse(), ...inner.derivations] };
  }

  /** Tells `(*name)` and `(name)` from a list of parameters. */
  private atInnerDeclarator(): boolean {
    const { stream } = this.scope;
    const [first, second] = [stream.peek(1), stream.peek(2)];
    if (["*", "(", "__attribute__"].includes(first.text)) return true;
    const isName =
      first.kind === "word" &&
      first.text !== "void" &&
      !C_TYPE_WORDS.has(first.text) &&
      !this.scope.typeNamed(first.text);
    return isName && second.text === ")" && ["(", "["].includes(stream.peek(3).text);
  }

  private dimension(attributes: Attributes): Derivation {
    const { stream } = this.scope;
    const open = stream.position;
    const { span } = stream.next();
    const count = attempt(() => {
      const value = stream.at("]") ? undefined : this.constant().value;
      stream.expect("]");
      return value;
    });
    if (count instanceof Fault) {
      stream.position = open;
      stream.skip();
      return () => broken(count);
    }
    return (element) => {
      const array = attempt(() => arrayOf(complete(element, span), count, span, attributes.countedBy));
      return array instanceof Fault ? broken(array) : array;
    };
  }
}

function pointeeName(type: CType): string {
  if (type.kind === "complete") return type.name.slice(0, 80);
  if (type.kind === "tagged") return type.names[0] ?? type.keyword;
  if (type.kind === "function") return "function";
  return type.fault instanceof UnknownName ? type.fault.token.text : "void";
}

function complexOf(part: Complete): Complete {
  const name = `${part.name} _Complex`;
  const members = ["real", "imag"].map(
    (name) => ({ kind: "field", name, type: part.type, typeName: part.name }) as const,
  );
  const def: StructDef = { name, isUnion: false, parameters: [], members };
  return scalarType(name, { type: { kind: "struct", def, args: [] }, bytes: part.bytes * 2, align: part.align });
}
