/** The operands of constant expressions that only a declaration can have: names, casts, `sizeof` and `offsetof`. */
import { cPointer } from "../../abi/scalars";
import type { Span } from "../../model";
import { attempt, Failure } from "../../failure";
import { type Constant, type ConstantContext, converted, literalUnits } from "./constant";
import type { Grammar } from "./grammar";
import type { Token } from "./lexer";
import { arrayOf, type Complete, type CType, scalarType } from "./types";
import { type Unit, UnknownName } from "./unit";

const CHARACTER_TYPES = new Map(Object.entries({ L: "wchar_t", u: "char16_t", U: "char32_t" }));
const CASTS = ["static_cast", "reinterpret_cast", "const_cast"];

export function pointerTo(pointee: CType, unit: Unit): Complete {
  return { ...scalarType(`${pointeeName(pointee)} *`, cPointer(unit.abi)), pointee };
}

function pointeeName(type: CType): string {
  if (type.kind === "complete") return type.name.slice(0, 80);
  if (type.kind === "tagged") return type.names[0] ?? type.keyword;
  if (type.kind === "function") return "function";
  return type.fault instanceof UnknownName ? type.fault.token.text : "void";
}

/** Something of a type, whose value is not known. */
export function unknownValue(type: CType | undefined, fault: Failure, unit: Unit): Constant {
  const zero: Constant = { value: 0n, bits: unit.abi.intBytes * 8, signed: true };
  const typed = type && attempt(() => castTo(zero, type, fault.span, unit));
  return { ...(typed && !(typed instanceof Failure) ? typed : zero), type, fault };
}

export function castTo(operand: Constant, type: CType, span: Span, unit: Unit): Constant {
  const { type: stored } = unit.sized(type, span);
  if (stored.kind !== "int" && stored.kind !== "bool")
    throw new Failure(span, "A constant can be cast only to an integer type");
  const intBits = unit.abi.intBytes * 8;
  const { value } = stored.kind === "int" ? converted(operand.value, stored) : { value: BigInt(operand.value !== 0n) };
  const kind = stored.kind === "int" && stored.bits >= intBits ? stored : { bits: intBits, signed: true };
  return { ...converted(value, kind), type, fault: operand.fault };
}

export function typeOf({ type, bits, signed }: Constant, unit: Unit): CType {
  return type ?? builtIn(`${signed ? "" : "u"}int${bits}_t`, unit);
}

function builtIn(spelling: string, unit: Unit): Complete {
  const type = unit.scalar(spelling);
  if (!type) throw new Failure(unit.stream.peek().span, `${spelling} is not a type`);
  return type;
}

export function checkInteger({ type, fault }: Constant, { span }: Token, unit: Unit): void {
  const shape = type && type.kind !== "tagged" && unit.sized(type, span);
  if (shape && (shape.pointee || (shape.type.kind !== "int" && shape.type.kind !== "bool")))
    throw fault ?? new Failure(span, "Only integers can be calculated with");
}

export class Operands implements ConstantContext {
  readonly intBits: number;
  readonly longBits: number;
  readonly sizeBits: number;
  readonly charIsSigned: boolean;
  readonly charType?: CType;
  readonly boolType?: CType;
  private readonly unit: Unit;

  constructor(private readonly grammar: Grammar) {
    this.unit = grammar.unit;
    const { abi, isCpp } = this.unit.target;
    this.intBits = abi.intBytes * 8;
    this.longBits = abi.longBytes * 8;
    this.sizeBits = abi.pointerBytes * 8;
    this.charIsSigned = abi.charIsSigned;
    if (isCpp) [this.charType, this.boolType] = [this.unit.scalar("char"), this.unit.scalar("bool")];
  }

  checkInteger(operand: Constant, operator: Token): void {
    checkInteger(operand, operator, this.unit);
  }

  operand(unary: () => Constant): Constant | undefined {
    const { grammar, unit } = this;
    const { stream } = unit;
    const token = stream.peek();
    if (token.kind === "string") return this.text();
    if (stream.take("*")) return this.target(unary(), 0n, token);
    if (stream.take("&")) return this.addressOf(unary(), token);
    if (stream.take("sizeof", "_Alignof", "alignof", "__alignof", "__alignof__")) return this.measure(token, unary);
    if (stream.take("__builtin_offsetof")) return this.offsetOf();
    if (stream.take("__extension__")) return unary();
    if (stream.take(...CASTS)) {
      stream.expect("<");
      const type = grammar.typeName();
      stream.expect(">");
      return castTo(this.argument(), type, token.span, unit);
    }
    if (this.atBracketedType()) {
      const type = this.bracketedType();
      return castTo(unary(), type, token.span, unit);
    }
    return token.kind === "word" || token.text === "::" ? this.named() : undefined;
  }

  postfix(first: Constant): Constant {
    const { stream } = this.unit;
    let operand = first;
    for (;;) {
      const token = stream.take(".", "->", "[");
      if (!token) return operand;
      if (token.text !== "[") operand = this.member(token.text === "." ? operand : this.target(operand, 0n, token));
      else {
        operand = this.target(operand, this.grammar.constant().value, token);
        stream.expect("]");
      }
    }
  }

  /** `(T)` is a cast, but `(T(1) + 2)` is not. */
  private atBracketedType(): boolean {
    const { stream } = this.unit;
    if (!stream.at("(") || !this.grammar.atType(1)) return false;
    const name = this.unit.peekName("any", 1);
    const at = 1 + (name?.tokenCount ?? 1);
    const isCall = stream.peek(at).text === "(" && stream.peek(at + 1).text !== "*";
    const isTag = /^(struct|union|enum|decltype|_*typeof_*)$/.test(name?.last ?? "");
    return isTag || !(isCall || stream.peek(at).text === "{");
  }

  private bracketedType(): CType {
    this.unit.stream.expect("(");
    const type = this.grammar.typeName();
    this.unit.stream.expect(")");
    return type;
  }

  private argument(): Constant {
    const { stream } = this.unit;
    const close = stream.take("{") ? "}" : ")";
    if (close === ")") stream.expect("(");
    const value = stream.at(close) ? converted(0n, { bits: this.intBits, signed: true }) : this.grammar.expression();
    stream.expect(close);
    return value;
  }

  private size(bytes: number | bigint): Constant {
    return converted(BigInt(bytes), { bits: this.unit.abi.pointerBytes * 8, signed: false });
  }

  private measure({ text, span }: Token, unary: () => Constant): Constant {
    const { unit } = this;
    const { stream } = unit;
    const name = stream.at("(") ? unit.peekName("any", 1) : undefined;
    const isType = this.atBracketedType();
    const isUnknown = name && !name.entity && !/^(true|false|nullptr)$/.test(name.last);
    if (isUnknown && !isType && stream.peek(1 + name.tokenCount).text === ")")
      throw new UnknownName(name.token, "type");
    const shape = unit.sized(isType ? this.bracketedType() : typeOf(unary(), unit), span);
    if (shape.isReference) throw new Failure(span, "A reference cannot be measured");
    if (text === "sizeof") return this.size(shape.bytes);
    // GNU's spelling gives the alignment outside a struct, which on i386 is more for 8-byte numbers.
    const isWide = text.startsWith("__") && unit.abi.wideAlign === 4 && shape.depth === 0 && shape.bytes === 8;
    return this.size(isWide ? 8 : shape.align);
  }

  private offsetOf(): Constant {
    const { stream } = this.unit;
    const { span } = stream.expect("(");
    const type = this.grammar.typeName();
    stream.expect(",");
    const { address } = this.postfix(this.member({ ...this.size(0), type, address: 0n }));
    stream.expect(")");
    if (address === undefined) throw new Failure(span, "This member has no fixed offset");
    return this.size(address);
  }

  private object(type: CType, address: bigint | undefined, { text, span }: Token): Constant {
    const fault = new Failure(span, `${text.slice(0, 80)} does not give a constant`);
    return { ...unknownValue(type, fault, this.unit), address };
  }

  private member(operand: Constant): Constant {
    const { unit } = this;
    const name = unit.stream.next();
    const { record, element, bytes, name: owner } = unit.sized(typeOf(operand, unit), name.span);
    if (element?.bytes && name.text === "size" && unit.stream.at("(")) {
      unit.stream.skip();
      return this.size(bytes / element.bytes);
    }
    const member = record?.members.get(name.text);
    if (!member) throw new Failure(name.span, `${owner} has no member ${name.text.slice(0, 80)}`);
    const address =
      operand.address === undefined ? undefined : operand.address + BigInt(Math.floor(member.bitOffset / 8));
    return this.object(member.shape, address, name);
  }

  /** The object at an index of a pointer or an array. */
  private target(operand: Constant, index: bigint, token: Token): Constant {
    const { element, pointee } = this.unit.sized(typeOf(operand, this.unit), token.span);
    const type = element ?? pointee;
    if (!type) throw new Failure(token.span, `${token.text} needs a pointer or an array`);
    const start = element ? operand.address : operand.fault ? undefined : operand.value;
    const { bytes } = this.unit.sized(type, token.span);
    return this.object(type, start === undefined ? undefined : start + index * BigInt(bytes), token);
  }

  private addressOf(operand: Constant, token: Token): Constant {
    const type = pointerTo(typeOf(operand, this.unit), this.unit);
    return operand.address === undefined
      ? this.object(type, undefined, token)
      : { ...this.size(operand.address), type };
  }

  /** Strings side by side are one. */
  private text(): Constant {
    const { unit } = this;
    const first = unit.stream.peek();
    const pieces: Token[] = [];
    while (unit.stream.peek().kind === "string") pieces.push(unit.stream.next());
    const wide = pieces.map(({ text }) => CHARACTER_TYPES.get(/^([LuU])R?"/.exec(text)?.[1] ?? "")).find(Boolean);
    const character = builtIn(wide ?? "char", unit);
    const count = pieces.reduce((sum, piece) => sum + literalUnits(piece, character.bytes).length, 1);
    return this.object(arrayOf(character, BigInt(count), first.span), undefined, first);
  }

  private named(): Constant {
    const { grammar, unit } = this;
    const { stream } = unit;
    const name = unit.peekName("any");
    if (!name) throw stream.unexpected("a constant");
    const { token, entity } = name;
    if (grammar.atType()) {
      const { type } = grammar.specifiers();
      return castTo(this.argument(), type, token.span, unit);
    }
    unit.takeName(name);
    if (entity?.kind === "value") return entity.constant;
    if (entity) throw new Failure(token.span, `${token.text} is a ${entity.kind}, which cannot be worked out`);
    if (token.text === "true" || token.text === "false")
      return { value: BigInt(token.text === "true"), bits: this.intBits, signed: true, type: this.boolType };
    return this.libraryCall(token);
  }

  /** The few functions of the standard library that sizes are written with. */
  private libraryCall(token: Token): Constant {
    const { grammar, unit } = this;
    const { stream } = unit;
    switch (token.text) {
      case "nullptr":
        return this.size(0);
      case "std::to_underlying":
        return this.argument();
      case "std::size": {
        const { bytes, element } = unit.sized(typeOf(this.argument(), unit), token.span);
        if (!element?.bytes) throw new Failure(token.span, "std::size needs an array");
        return this.size(bytes / element.bytes);
      }
      case "std::min":
      case "std::max": {
        stream.expect("(");
        const left = grammar.constant();
        stream.expect(",");
        const right = grammar.constant();
        stream.expect(")");
        return left.value < right.value === (token.text === "std::min") ? left : right;
      }
      default:
        throw new UnknownName(token, "constant");
    }
  }
}
