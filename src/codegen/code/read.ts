/** The expression that reads a value of a type. */
import type { ArrayType, BytesType, ChoiceType, RegionType, TextType, Type } from "../../layout/model";
import { refuse } from "../refusal";
import { atom, type Code, LEVEL } from "./code";
import { call, type Context, method } from "./context";
import { caseCode, expressionCode, sizeCode, truthCode } from "./expression";
import { ANY_INTEGER, kindOf, unsigned } from "./kinds";
import { framingBytes, isExact, numberMethod, structArguments, transformed } from "./scalars";
import { asSize, coerced } from "./values";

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
export const isInPlace = ({ via, framing }: RegionType): boolean =>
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
