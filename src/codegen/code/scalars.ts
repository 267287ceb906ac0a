/** What readers and writers share: the methods for numbers, the bytes of terminators, and transforms. */
import type {
  BoolType,
  FloatType,
  Framing,
  IntType,
  StructType,
  Transform,
  Type,
  VarintType,
} from "../../layout/model";
import { innerTypes } from "../../layout/walk";
import { refuse } from "../refusal";
import { call, type Context, keyLiteral, method } from "./context";
import { codeAs, expressionCode, sizeCode } from "./expression";
import { BYTES, isWide, kindOf } from "./kinds";
import { argumentFor, needKind } from "./names";
import { asSize, coerced } from "./values";

type NumberType = IntType | FloatType | BoolType | VarintType;

/** A stream's method for the type, and its arguments after the value. */
export function numberMethod({ dialect, body }: Context, type: NumberType): [string, ...(string | undefined)[]] {
  const literal = (word: string | undefined) => word && dialect.string(word);
  switch (type.kind) {
    case "bool":
      return type.bits > 1
        ? ["flag", String(type.bits), literal(type.bitOrder)]
        : ["uint", "1", undefined, literal(type.bitOrder)];
    case "int": {
      const isBig = !body.isWriting && dialect.hasBigInt && isWide(kindOf(type));
      const name = isBig ? (type.signed ? "bigSint" : "bigUint") : type.signed ? "sint" : "uint";
      return [name, String(type.bits), literal(type.endian), literal(type.bitOrder)];
    }
    case "varint":
      return [type.format.replace(/_(.)/g, (_, letter: string) => letter.toUpperCase())];
    case "float":
      if (type.format === "f80" || type.format === "f128") refuse(type.format);
      return type.format === "bf16"
        ? ["bfloat", literal(type.endian)]
        : [...dialect.floatArguments(type.format), literal(type.endian)];
  }
}

/** The terminator and the padding as bytes. A space is the encoding's own, which in EBCDIC is not 0x20. */
export function framingBytes(context: Context, framing: Framing, encoding = "latin1"): (string | undefined)[] {
  const { dialect, program } = context;
  const unitBytes = Number(/^utf(16|32)/.exec(encoding)?.[1] ?? 8) / 8;
  return [framing.terminator?.unit, framing.pad].map((unit) => {
    if (unit === undefined) return undefined;
    const isPlain = unit === 0 || (unitBytes === 1 && (unit !== 0x20 || dialect.encoding(encoding)));
    if (isPlain) return dialect.bytes(new Uint8Array(unitBytes).fill(unit));
    if (unit > 0x10ffff) refuse("a terminator that is no character");
    return method(context, "encode", dialect.string(String.fromCodePoint(unit)), program.encoding(encoding));
  });
}

/** Whether an encoding stores each text in one way only. */
export const isExact = (encoding: string): boolean => /^(ascii|latin1|utf8|utf\d\d[lb]e)$/.test(encoding);

/** Whether a type's bytes may hold more than its value, leaving aside the fields of a struct in it. */
export function needsNote(type: Type): boolean {
  switch (type.kind) {
    case "int":
    case "struct":
      return false;
    case "bool":
      return type.bits > 1;
    case "float":
    case "varint":
    case "digits":
    case "region":
      return true;
    case "bytes":
    case "text": {
      const { length, terminator, pad } = type.framing;
      if (type.kind === "text" ? !isExact(type.encoding) : type.via) return true;
      if (length.kind === "terminated") return terminator?.optional === true;
      return terminator !== undefined || pad !== undefined || (length.kind === "prefix" && needsNote(length.type));
    }
    case "array":
      return type.repeat.kind === "resync" || needsNote(type.element);
    case "choice":
      return innerTypes(type).some(needsNote);
  }
}

/** The arguments that name a note of the struct: a field's, or else a new one. */
export function noteArguments(context: Context, name?: string): string[] {
  const { program, body, dialect } = context;
  program.learn(program.structs.root, "keeps");
  return ["v", name === undefined ? dialect.string(body.noteKey()) : keyLiteral(context, name)];
}

/** `data` through a transform, or for a writer back through it. */
export function transformed(context: Context, data: string, via: Transform | undefined): string {
  const { isWriting } = context.body;
  if (!via) return data;
  if (via.kind === "rotate")
    return call(
      context,
      "rotated",
      data,
      isWriting ? `-(${sizeCode(context, via.bits)})` : sizeCode(context, via.bits),
    );
  if (via.kind !== "xor") return method(context, isWriting ? "deflate" : "inflate", data, `"${via.kind}"`);
  const key = expressionCode(context, via.key);
  return call(
    context,
    "xorWith",
    data,
    (key.kind.is === "int" ? asSize(context, key) : codeAs(context, via.key, BYTES)).text,
  );
}

/** What the functions of a struct take after the stream and the value. */
export function structArguments(context: Context, { def, args, parent }: StructType): string[] {
  const { program } = context;
  if (parent && parent !== "none") refuse("a parent other than the containing struct");
  const own = def.parameters.map((name, at) => {
    const code = expressionCode(context, args[at] ?? refuse(`a missing argument for ${name}`));
    program.learnParameter(def, name, code.kind);
    return coerced(context, code, program.parameterKind([def], name)).text;
  });
  const needs = [...program.of(def).needs.values()];
  return [...own, ...needs.map((need) => coerced(context, argumentFor(context, need), needKind(program, need)).text)];
}
