/** The code that reads a value of each type, and the code that writes it. */
import { fixedCount } from "../layout/constant";
import type {
  ArrayType,
  BoolType,
  BytesType,
  ChoiceType,
  FloatType,
  Framing,
  IntType,
  RegionType,
  StructType,
  TextType,
  Transform,
  Type,
  VarintType,
} from "../layout/model";
import { innerTypes } from "../layout/walk";
import { atom, type Code, infix, LEVEL, operand } from "./dialect";
import { caseCode, codeAs, expressionCode, lengthFor, matchLength, sizeCode, truthCode } from "./expression";
import { ANY_INTEGER, BYTES, isWide, kindOf, SIZE, unsigned } from "./kinds";
import { act, atPosition, call, type Context, keyLiteral, method, withoutInput } from "./program";
import { refuse } from "./structs";
import { argumentFor, asInteger, asSize, asType, coerced, needKind } from "./values";

type NumberType = IntType | FloatType | BoolType | VarintType;

/** A stream's method for the type, and its arguments after the value. */
function numberMethod({ dialect, body }: Context, type: NumberType): [string, ...(string | undefined)[]] {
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
function framingBytes(context: Context, framing: Framing, encoding = "latin1"): (string | undefined)[] {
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
const isExact = (encoding: string): boolean => /^(ascii|latin1|utf8|utf\d\d[lb]e)$/.test(encoding);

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
function transformed(context: Context, data: string, via: Transform | undefined): string {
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
function structArguments(context: Context, { def, args, parent }: StructType): string[] {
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

/** `name` is the field's, unless the type is that of an element. */
export function readCode(context: Context, type: Type, name?: string): Code {
  const { dialect, program } = context;
  const kind = kindOf(type);
  switch (type.kind) {
    case "int":
    case "varint": {
      const text = method(context, ...numberMethod(context, type));
      const labels = type.enum && program.enumOf(type.enum).name;
      return atom(labels && dialect.hasEnums ? call(context, "labelled", labels, text) : text, kind);
    }
    case "float":
      return atom(method(context, ...numberMethod(context, type)), kind);
    case "bool":
      return dialect.truth(atom(method(context, ...numberMethod(context, type)), unsigned(type.bits)));
    case "digits":
      return dialect.convert(
        atom(method(context, "digits", sizeCode(context, type.size), String(type.base)), ANY_INTEGER),
        kind,
      );
    case "bytes":
      if (type.unsupported) refuse(type.unsupported);
      return atom(transformed(context, content(context, type), type.via), kind);
    case "text":
      return atom(
        method(
          context,
          isExact(type.encoding) ? "decode" : "text",
          content(context, type),
          program.encoding(type.encoding),
        ),
        kind,
      );
    case "struct":
      return atom(
        `${program.of(type.def).read}(${[context.stream, ...structArguments(context, type)].join(", ")})`,
        kind,
      );
    case "array":
      return atom(readArray(context, type, name), kind);
    case "region":
      return atom(readRegion(context, type, name), kind);
    case "choice":
      return readChoice(context, type, name);
  }
}

/** The size of an extent that is known before its bytes are read. */
function knownSize(
  context: Context,
  { framing: { length }, ...type }: BytesType | TextType | RegionType,
): string | undefined {
  if (length.kind === "size") return sizeCode(context, length.bytes);
  if (length.kind === "prefix") return asSize(context, readCode(context, length.type)).text;
  const isCompressed = "via" in type && type.via && type.via.kind !== "xor" && type.via.kind !== "rotate";
  return length.kind === "rest" || (length.kind === "transform" && !isCompressed)
    ? method(context, "remaining")
    : undefined;
}

/** The bytes of an extent, without terminator or padding. */
function content(context: Context, type: BytesType | TextType | RegionType): string {
  const { dialect, program } = context;
  const { length, terminator: { include, leave, optional } = {} } = type.framing;
  const encoding = type.kind === "text" ? type.encoding : "latin1";
  const [terminator, pad] = framingBytes(context, type.framing, encoding);
  const flags = [include, leave, optional];
  if (length.kind === "highBit") return method(context, "takeHighBit");
  if (length.kind === "terminated")
    return method(
      context,
      "takeUntil",
      terminator,
      ...flags.slice(0, flags.lastIndexOf(true) + 1).map((flag) => dialect.boolean(flag ?? false)),
    );
  const size = knownSize(context, type);
  let data = method(context, "take", size);
  if (length.kind === "chars")
    data = method(context, "takeChars", sizeCode(context, length.count), program.encoding(encoding));
  else if (size === undefined && type.kind !== "text") data = method(context, "takeCompressed", `"${type.via?.kind}"`);
  return (terminator ?? pad)
    ? method(context, "trim", data, terminator, pad, include ? dialect.boolean(true) : undefined)
    : data;
}

/** Whether a region's bytes are read and written where they lie, not as a stream of their own. */
const isInPlace = ({ via, framing }: RegionType): boolean =>
  !via && !framing.terminator && framing.pad === undefined && ["size", "rest", "prefix"].includes(framing.length.kind);

function readRegion(context: Context, type: RegionType, name: string | undefined): string {
  const { dialect, body } = context;
  if (isInPlace(type)) {
    const inner = readCode(context, type.inner, type.inner.kind === "array" ? name : undefined).text;
    return method(context, "region", knownSize(context, type), dialect.lambda([], inner));
  }
  const stream = body.local("inner");
  const inner = readCode({ ...context, stream }, type.inner).text;
  return method(
    context,
    "within",
    transformed(context, content(context, type), type.via),
    dialect.lambda([stream], inner),
  );
}

function readArray(context: Context, { element, repeat }: ArrayType, name: string | undefined): string {
  const { dialect, body, program } = context;
  const indexed = (parameters: string[], make: (context: Context) => string) => {
    const index = body.lazy("index");
    const text = make({ ...context, index, position: undefined });
    return dialect.lambda([...parameters, index.name], text);
  };
  const read = indexed([], (inside) => readCode(inside, element).text);
  // An element may name those before it, so the array is in the struct from the start.
  const isShared = name !== undefined && program.knows(body.def, "shared", name);
  const items = isShared ? dialect.idioms.newList("v", program.of(body.def).key(name)) : undefined;
  switch (repeat.kind) {
    case "count":
      return method(context, "array", sizeCode(context, repeat.count), read, items);
    case "rest":
      return method(context, "rest", read, items);
    case "resync":
      return method(context, "resync", read, items);
    case "while":
      return method(
        context,
        "repeatWhile",
        read,
        indexed([], (inside) => truthCode(inside, repeat.test).text),
        items,
      );
    case "until": {
      const it = atom(body.local("it"), kindOf(element));
      const test = indexed([it.text], (inside) => truthCode({ ...inside, it, itName: undefined }, repeat.test).text);
      return method(context, "until", read, test, items);
    }
  }
}

function readChoice(context: Context, type: ChoiceType, name: string | undefined): Code {
  const { dialect } = context;
  const kind = kindOf(type);
  const on = expressionCode(context, type.on);
  const arm = (chosen: Type) => coerced(context, readCode(context, chosen, name), kind);
  return type.cases.reduceRight(
    (otherwise: Code, each) => ({
      text: dialect.conditional(caseCode(context, on, each.values), arm(each.arm), otherwise),
      kind,
      level: LEVEL.loose,
    }),
    type.otherwise ? arm(type.otherwise) : dialect.cast(atom(dialect.none, kind), "never"),
  );
}

/** The field being written, or one of its elements. */
interface Subject {
  readonly value: Code;
  readonly name: string;
  readonly isElement: boolean;
}

const singular = (name: string) => (/\w\w[^s]s$/.test(name) ? name.replace(/ies$/, "ys").slice(0, -1) : "item");
const holdsStruct = (type: Type): boolean => type.kind === "struct" || innerTypes(type).some(holdsStruct);

export function writeLines(context: Context, type: Type, subject: Subject): string[] {
  const { dialect, program, body } = context;
  const value = asType(context, subject.value, type);
  switch (type.kind) {
    case "int":
    case "varint":
    case "float":
    case "bool": {
      const [name, ...args] = numberMethod(context, type);
      return [act(context, name, (type.kind === "bool" ? asInteger(context, value) : value).text, ...args)];
    }
    case "digits":
      return [
        act(
          context,
          "digits",
          value.text,
          String(type.base),
          withoutInput(() => sizeCode(context, type.size)),
        ),
      ];
    case "bytes":
      return writeFramed(context, type, transformed(context, value.text, type.via), {
        ...subject,
        value,
      });
    case "text":
      return writeFramed(
        context,
        type,
        method(context, isExact(type.encoding) ? "encode" : "text", value.text, program.encoding(type.encoding)),
        {
          ...subject,
          value,
        },
      );
    case "struct":
      return [
        dialect.statement(
          `${program.of(type.def).write}(${[context.stream, value.text, ...structArguments(context, type)].join(", ")})`,
        ),
      ];
    case "array":
      return writeArray(context, type, { ...subject, value });
    case "choice":
      return writeChoice(context, type, { ...subject, value });
    case "region": {
      if (isInPlace(type)) return atPosition(context, (inside) => writeRegion(inside, type, { ...subject, value }));
      program.movesStructs ||= !type.via && holdsStruct(type.inner);
      const inside = { ...context, stream: body.local("inner") };
      const lines = writeLines(inside, type.inner, { ...subject, value, isElement: true });
      const data = transformed(context, method(inside, "captured"), type.via);
      return [
        dialect.declare(inside.stream, method(context, "capture")),
        ...lines,
        ...writeFramed(context, type, data, subject),
      ];
    }
  }
}

/** Writes `content` with its length, its terminator or its padding. */
function writeFramed(
  context: Context,
  type: BytesType | TextType | RegionType,
  trimmed: string,
  subject: Subject,
): string[] {
  const { dialect, body } = context;
  const { length, terminator: flags } = type.framing;
  const [terminator, pad] = framingBytes(context, type.framing, type.kind === "text" ? type.encoding : undefined);
  const label = dialect.string(subject.name);
  const keepsTerminator = !flags?.include && (length.kind !== "size" || length.bytes.kind !== "integer");
  const isTrimmed = (terminator ?? pad) && length.kind !== "terminated" && length.kind !== "highBit";
  const content = isTrimmed ? method(context, "untrimmed", trimmed, keepsTerminator ? terminator : undefined) : trimmed;
  /** Gives the content a variable, where it is worked out and `make` uses it more than once. */
  const using = (make: (data: string, size: Code) => string[]) => {
    const data = /\(/.test(content) || content.includes(" as ") ? body.local("data") : content;
    const lines = make(data, atom(dialect.idioms.length(operand(atom(data, BYTES))), SIZE));
    return data === content ? lines : [dialect.declare(data, content), ...lines];
  };
  switch (length.kind) {
    case "rest":
    case "transform":
      return [act(context, "put", content)];
    case "highBit":
      return [act(context, "putHighBit", content)];
    case "terminated":
      return [
        flags?.include || flags?.leave
          ? act(context, "put", content)
          : act(context, flags?.optional ? "putOptionallyTerminated" : "putTerminated", content, terminator),
      ];
    case "chars": {
      const count = atom(dialect.idioms.characters(operand(subject.value)), SIZE);
      return [...matchLength(context, length.count, count, label), act(context, "put", content)];
    }
    case "prefix":
      return using((data, value) => [
        ...writeLines(context, length.type, { ...subject, value }),
        act(context, "put", data),
      ]);
    case "size": {
      if (!terminator && !pad)
        return using((data, size) => [...matchLength(context, length.bytes, size, label), act(context, "put", data)]);
      const put = (data: string, size: string) =>
        act(context, "putPadded", label, data, size, flags?.include ? undefined : terminator, pad);
      if (length.bytes.kind === "integer") return [put(content, sizeCode(context, length.bytes))];
      return using((data, size) => {
        const { lines, wanted = size.text } = lengthFor(context, length.bytes, size, true);
        if (subject.isElement || fixedCount(length.bytes) !== undefined) return [...lines, put(data, wanted)];
        const exact = matchLength(context, length.bytes, size, label);
        const test = method(context, "wasTight", flags?.include ? undefined : terminator);
        return [...(exact.length > 0 ? dialect.branches([{ test, lines: exact }]) : []), ...lines, put(data, wanted)];
      });
    }
  }
}

function writeRegion(context: Context, { framing: { length }, inner }: RegionType, subject: Subject): string[] {
  const { dialect, body } = context;
  const [region, size] = [body.local("region"), body.lazy("size")];
  const opening = [
    dialect.declare(region, method(context, "region")),
    ...writeLines({ ...context, position: undefined }, inner, { ...subject, isElement: true }),
  ];
  const fill = (wanted: string, isStored = false) =>
    act(context, "fill", dialect.string(subject.name), region, wanted, isStored ? dialect.boolean(true) : undefined);
  if (length.kind === "prefix") {
    const slot = body.local("prefix");
    return [
      dialect.declare(slot, method(context, "slot")),
      ...writeLines(context, length.type, { ...subject, value: atom(dialect.access(slot, "size"), SIZE) }),
      ...opening,
      act(context, "settle", slot, '"size"', method(context, "measure", region)),
    ];
  }
  if (length.kind === "size" && length.bytes.kind === "integer")
    return [...opening, fill(sizeCode(context, length.bytes))];
  // Elements share one size, so each is padded to the largest.
  const found =
    length.kind === "size" ? lengthFor(context, length.bytes, atom(size.use(), SIZE), subject.isElement) : undefined;
  if (found?.wanted === undefined) return [...opening, act(context, "measure", region)];
  const isStored = length.kind === "size" && fixedCount(length.bytes) === undefined && !subject.isElement;
  if (found.lines.length === 0) return [...opening, fill(found.wanted, isStored)];
  const measured = dialect.declare(size.use(), method(context, subject.isElement ? "reach" : "measure", region));
  return [...opening, measured, ...found.lines, ...(found.isExact ? [] : [fill(found.wanted)])];
}

function writeArray(context: Context, { element, repeat }: ArrayType, { value, name, isElement }: Subject): string[] {
  const { dialect, body } = context;
  const count = atom(dialect.idioms.length(operand(value)), SIZE);
  const before = repeat.kind === "count" ? matchLength(context, repeat.count, count, dialect.string(name)) : [];
  const [item, index] = [atom(body.local(isElement ? "item" : singular(name)), kindOf(element)), body.lazy("index")];
  const inside = { ...context, index, position: undefined };
  const lines = writeLines(inside, element, { value: item, name, isElement: true });
  const ends =
    repeat.kind === "until"
      ? withoutInput(() => truthCode({ ...inside, it: item, itName: undefined }, repeat.test))
      : undefined;
  if (ends) {
    const isLast = infix(atom(index.use(), SIZE), "+", atom("1", SIZE), SIZE);
    const holds = dialect.equal(ends, dialect.equal(isLast, count, false), false).text;
    lines.push(act(context, "verify", dialect.string(name), holds, '"its last element, and no other, ends it"'));
  }
  const isNumbered = repeat.kind === "resync" || needsNote(element);
  const items = isNumbered ? method(context, "each", value.text) : index.name ? operand(value) : value.text;
  return [...before, ...dialect.loop({ items, isNumbered }, item.text, index.name, lines)];
}

function writeChoice(context: Context, type: ChoiceType, subject: Subject): string[] {
  const on = expressionCode(context, type.on);
  const otherwise = type.otherwise ? writeLines(context, type.otherwise, subject) : [];
  const arms = type.cases.map((each) => ({
    test: caseCode(context, on, each.values).text,
    lines: writeLines(context, each.arm, subject),
  }));
  return arms.length === 0
    ? otherwise
    : context.dialect.branches(type.otherwise ? [...arms, { lines: otherwise }] : arms);
}
