/** The operands of constant expressions that only a declaration can have: enumerators, casts and `sizeof`. */
import { Fault } from "../fault";
import { type Constant, type ConstantContext, literalUnits } from "./constant";
import type { Grammar } from "./grammar";
import { UnknownName } from "./scope";
import { complete } from "./types";

const MEASURES = new Map<string, "bytes" | "align">([
  ["sizeof", "bytes"],
  ...["_Alignof", "alignof", "__alignof", "__alignof__"].map((word) => [word, "align"] as const),
]);

export function declaredOperands(grammar: Grammar): ConstantContext {
  const { stream, abi, constants } = grammar.scope;

  function bracketedType() {
    const { span } = stream.peek(1);
    const type = stream.at("(") ? grammar.typeName(1) : undefined;
    if (!type) return undefined;
    stream.expect(")");
    return complete(type, span);
  }

  function measure(property: "bytes" | "align"): number {
    const type = bracketedType();
    if (type) return type[property];
    const isBracketed = stream.take("(");
    const operand = stream.next();
    if (operand.kind === "word" && isBracketed && stream.at(")")) throw new UnknownName(operand, "type");
    if (!operand.text.startsWith('"')) throw new Fault(operand.span, "Only a type or a string can be measured");
    if (isBracketed) stream.expect(")");
    return property === "bytes" ? literalUnits(operand).length + 1 : 1;
  }

  function word(): Constant {
    let token = stream.next();
    while (stream.take("::")) token = stream.next();
    const property = MEASURES.get(token.text);
    if (property) return { value: BigInt(measure(property)), bits: abi.pointerBytes * 8, signed: false };
    const constant = constants.get(token.text) ?? new UnknownName(token, "constant");
    if (constant instanceof Fault) throw constant;
    return constant;
  }

  function cast() {
    const { span, text } = stream.peek(1);
    const type = constants.has(text) ? undefined : bracketedType()?.type;
    if (type && type.kind !== "int") throw new Fault(span, "A constant can be cast only to an integer type");
    return type && { bits: type.bits, signed: type.signed };
  }

  return { intBits: 32, longBits: abi.longBytes * 8, word, cast };
}
