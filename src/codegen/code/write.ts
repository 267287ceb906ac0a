/** The statements that write a value of a type. */
import type { ArrayType, BytesType, ChoiceType, RegionType, TextType, Type } from "../../layout/model";
import { fixedCount } from "../../layout/constant";
import { innerTypes } from "../../layout/walk";
import { atom, type Code, infix, operand } from "./code";
import { act, atPosition, type Context, method, withoutInput } from "./context";
import { caseCode, expressionCode, sizeCode, truthCode } from "./expression";
import { BYTES, isAlike, kindOf, SIZE, variantsOf } from "./kinds";
import { lengthFor, matchLength } from "./lengths";
import { isInPlace } from "./read";
import { framingBytes, isExact, needsNote, numberMethod, structArguments, transformed } from "./scalars";
import { asInteger, narrowed } from "./values";

/** The field being written, or one of its elements. */
export interface Subject {
  readonly value: Code;
  readonly name: string;
  readonly isElement: boolean;
}

const singular = (name: string) => (/\w\w[^s]s$/.test(name) ? name.replace(/ies$/, "ys").slice(0, -1) : "item");
const holdsStruct = (type: Type): boolean => type.kind === "struct" || innerTypes(type).some(holdsStruct);

export function writeLines(context: Context, type: Type, subject: Subject): string[] {
  const { dialect, program, body } = context;
  const kinds = variantsOf(kindOf(type));
  const value = narrowed(context, subject.value, (kind) => kinds.some((each) => isAlike(each, kind)));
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
