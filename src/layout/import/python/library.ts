/** What the functions of Python's own library do to a script's values: `struct`, `ctypes`, files and the built-ins. */
import type { Span } from "../../model";
import { Failure } from "../../failure";
import { Amount, FILE_SIZE, ONE, ZERO } from "./amount";
import { arrayOf, ctypeIn, POINTER } from "./ctypes";
import { Format } from "./format";
import { countIn, NUMPY_FUNCTIONS } from "./numpy";
import { type Element, innerElement, numeric, paddedText } from "./record";
import type { Call, Script } from "./script";
import {
  amountOf,
  type Bytes,
  constantOf,
  COUNT,
  endOf,
  itemsIn,
  numberValue,
  type Read,
  type Value,
  type ValueOf,
} from "./value";

type Handler = (script: Script, call: Call) => Value | undefined;

const AT_RUN_TIME = "This format is worked out when the program runs. Write it out as one string";
/** A `recv` of this many bytes asks for a packet, whatever its size. */
const PACKET_BYTES = 256;

export function formatOf(script: Script, value: Value | undefined, call: Span): Format {
  const text = value?.kind === "struct" ? value.format : value;
  if (text?.kind === "unknown" && text.name)
    throw new Failure(text.span, `${script.quote(text.span)} is not defined here. Paste its definition too`);
  if (text?.kind !== "string" || text.count) throw new Failure(text?.span ?? call, AT_RUN_TIME);
  script.spend(text.text.length, text.span);
  return new Format(text.text, text.span);
}

/** A format such as `'<%dH' % n`: one code, with a count that is no constant. */
function runOf(value: Value | undefined): { element: Element; count: Amount } | undefined {
  const text = value?.kind === "struct" ? value.format : value;
  if (text?.kind !== "string" || !text.count) return undefined;
  const [, order = "", code] = new RegExp(`^\\s*([@=<>!]?)\\s*${COUNT}([^\\dxp\\s])\\s*$`).exec(text.text) ?? [];
  const element =
    code === "s" ? { ...paddedText(1), dimensions: [] } : code && new Format(order + code, text.span).elementAt(0);
  return element ? { element, count: text.count } : undefined;
}

function unpack(script: Script, call: Call, mode: "exact" | "from" | "each"): Value {
  const [given, buffer, offset] = call.bind(script, mode === "from" ? "format buffer offset" : "format buffer");
  const { span } = call;
  const from = script.bytesOf(buffer);
  const moved = offset ? amountOf(offset) : ZERO;
  const start = (moved.isNegative ? from.end : from.start).plus(moved);
  const place = { family: "struct", source: from.source, start, span } as const;
  const run = runOf(given);
  if (run) {
    const isRest = mode === "exact" && !run.count.isStored;
    const shape = [isRest ? countIn(from, run.element.bytes) : run.count];
    const unknown = isRest && !shape[0] ? run.count.unknownSpan : undefined;
    if (unknown)
      script.warn(unknown, `${script.quote(unknown)} is not known here, so the values go on to the end of the file`);
    return { kind: "read", read: script.read({ ...place, element: run.element, shape, isPlaced: true }, from), span };
  }
  const format = formatOf(script, given, span);
  const length = from.end.minus(from.start).constant;
  if (mode === "exact" && buffer && length !== undefined && length !== format.bytes) {
    const hint = /^\s*[=<>!]/.test(format.text)
      ? ""
      : ". Without < or > a format has the sizes and the padding of 64-bit Linux";
    script.warn(span, `The format takes ${format.bytes} bytes but is given ${length}, which Python refuses${hint}`);
  }
  const shape = mode === "each" ? [countIn(from, format.bytes)] : [];
  const isPlaced = mode === "each" || offset !== undefined || from.isSliced;
  const read = script.read({ ...place, element: format.record, format, shape, isPlaced }, from);
  return mode === "each"
    ? { kind: "read", read, span }
    : { kind: "values", read, from: 0, to: format.valueCount, span };
}

/** `skipped` arguments come between the format and the values. */
function pack(script: Script, call: Call, skipped: number): Value {
  const format = formatOf(script, call.args[0], call.span);
  const labels = call.labels.slice(1 + skipped);
  if (labels.length === format.valueCount) labels.forEach((label, index) => format.name(index, 1, label));
  else if (labels.length === format.codes.length)
    format.codes.forEach(({ first, count }, index) => format.name(first, count, labels[index]));
  const offset = skipped ? call.args[2] : undefined;
  const value: Value = { kind: "packed", format, span: call.span };
  if (!offset) script.definitions.push(value);
  else {
    const { source, start } = script.bytesOf(call.args[1]);
    const place = { source, start: start.plus(amountOf(offset)), isPlaced: true, span: call.span };
    script.read({ ...place, family: "struct", element: format.record, format, shape: [] });
  }
  return value;
}

export const STRUCT_FUNCTIONS: Readonly<Record<string, Handler>> = {
  unpack: (script, call) => unpack(script, call, "exact"),
  unpack_from: (script, call) => unpack(script, call, "from"),
  iter_unpack: (script, call) => unpack(script, call, "each"),
  pack: (script, call) => pack(script, call, 0),
  pack_into: (script, call) => pack(script, call, 2),
  calcsize(script, { args: [given], span }) {
    const run = runOf(given);
    if (run) return numberValue(run.count.times(run.element.bytes), span);
    const format = formatOf(script, given, span);
    script.definitions.push({ kind: "packed", format, span });
    return numberValue(format.bytes, span);
  },
};

/** A `ctypes` value over some bytes. */
export function overlay(script: Script, element: Element, from: Bytes, offset: Value | undefined, span: Span): Value {
  const inner = innerElement(element);
  const shape = inner ? [Amount.of(element.dimensions[0] ?? 0)] : [];
  const start = offset ? from.start.plus(amountOf(offset)) : from.start;
  const isPlaced = inner !== undefined || offset !== undefined || from.isSliced;
  const read = script.read(
    { family: "ctypes", source: from.source, start, element: inner ?? element, shape, isPlaced, span },
    from,
  );
  return { kind: "read", read, span };
}

const elementIn = (value: Value | undefined) =>
  value?.kind === "instance" ? value.element : value?.kind === "read" ? value.read.element : ctypeIn(value);

function lengthOf(script: Script, value: Value): Amount | undefined {
  const items = itemsIn(value);
  if (items) return Amount.of(items.length);
  if (value.kind === "string") return value.count ? undefined : Amount.of(value.text.length);
  if (value.kind === "packed") return Amount.of(value.format.bytes);
  if (value.kind === "values") return Amount.of(value.to - value.from);
  if (value.kind === "read") return value.read.shape[0];
  if (value.kind !== "bytes" && value.kind !== "unknown") return undefined;
  const { start, end } = script.bytesOf(value);
  return end.minus(start);
}

function range(_: Script, { args, span }: Call): Value {
  const amounts = args.map(amountOf);
  const [start = ZERO, stop = ZERO, step = ONE] = amounts.length === 1 ? [ZERO, ...amounts] : amounts;
  const count = stop
    .minus(start)
    .plus(step)
    .minus(Amount.of(step.isNegative ? -1 : 1))
    .over(step);
  return {
    kind: "range",
    start,
    step,
    count: stop.equals(FILE_SIZE) ? undefined : count.isNegative ? ZERO : count,
    span,
  };
}

/** One of Python's own arrays, or a cast memoryview. */
export function filledArray(script: Script, element: Element, from: Bytes, span: Span): Value {
  const { source, start } = from;
  const shape = [countIn(from, element.bytes)];
  return {
    kind: "read",
    read: script.read({ family: "struct", source, start, element, shape, isPlaced: true, span }, from),
    span,
  };
}

/** `frombytes` and `fromfile` of an empty `array`. */
export function fillArray(
  script: Script,
  element: Element,
  name: string,
  { args: [data, count], span }: Call,
): Value | undefined {
  if (name === "frombytes" || name === "fromstring") return filledArray(script, element, script.bytesOf(data), span);
  if (name !== "fromfile" || !count || (data?.kind !== "file" && data?.kind !== "unknown")) return undefined;
  const size = numberValue(amountOf(count).times(element.bytes), span);
  return filledArray(script, element, readBytes(script, script.fileOf(data), size, span), span);
}

const first: Handler = (_, { args, keywords }) => (args.length === 1 && keywords.size === 0 ? args[0] : undefined);
const sameBytes: Handler = (_, { args: [value] }) =>
  value?.kind === "bytes" || value?.kind === "unknown" ? value : undefined;
const openFile: Handler = (script, { args, keywords, span }) =>
  script.open(script.sourceOf(args[0] ?? keywords.get("file")), ZERO, span);

function inMemory(script: Script, { args: [data], span }: Call): Value {
  const { source, start, raw } = script.bytesOf(data);
  if (raw) raw.isReplaced = true;
  return script.open(source, start, span);
}

function namedTuple(script: Script, { args: [name, given], span }: Call): Value | undefined {
  const texts =
    given?.kind === "string"
      ? given.text.match(/[^\s,]+/g)
      : itemsIn(given)?.map((item) => (item.kind === "string" ? item.text : "_"));
  if (!texts || name?.kind !== "string") return undefined;
  return { kind: "class", name: name.text, scope: { id: script.identity() }, fields: texts, bases: [], span };
}

const FUNCTIONS: Readonly<Record<string, Handler>> = {
  ...STRUCT_FUNCTIONS,
  ...NUMPY_FUNCTIONS,
  Struct(script, call) {
    const [format] = call.bind(script, "format");
    const value: Value | undefined = format && { kind: "struct", format, span: call.span };
    if (value) script.definitions.push(value);
    return value;
  },
  from_bytes(script, call) {
    const [data, order, signed] = call.bind(script, "bytes byteorder signed");
    const from = script.bytesOf(data);
    const bytes = from.end.minus(from.start).constant;
    const endian = !order
      ? "big"
      : order.kind === "string"
        ? order.text
        : order.kind === "unknown" && order.name === "byteorder"
          ? "little"
          : "";
    const isSigned = signed ? constantOf(signed) : 0;
    if (!bytes || bytes > 128 || bytes < 0 || (endian !== "big" && endian !== "little") || isSigned === undefined) {
      script.warn(call.span, `${script.quote(call.span)} is left out, since its size, order or sign is not known here`);
      return script.unknown(call.span);
    }
    const element = numeric(isSigned ? "i" : "u", bytes, endian);
    const { span } = call;
    const read = script.read(
      { family: "struct", source: from.source, start: from.start, element, shape: [], isPlaced: from.isSliced, span },
      from,
    );
    return { kind: "part", read, term: `#${read.id}`, element, span };
  },

  sizeof(_, { args: [type], span }) {
    const element = elementIn(type);
    return element && numberValue(element.bytes, span);
  },
  POINTER: (_, { args: [type], span }) => ({ kind: "ctype", element: POINTER, target: ctypeIn(type), span }),
  CFUNCTYPE: (_, { span }) => ({ kind: "ctype", element: POINTER, span }),
  WINFUNCTYPE: (_, { span }) => ({ kind: "ctype", element: POINTER, span }),
  ARRAY(_, { args: [type, count], span }) {
    const element = ctypeIn(type);
    return element && count && { kind: "ctype", element: arrayOf(element, count, span), span };
  },
  cast: (script, { args: [data, type], span }) =>
    type?.kind === "ctype" && type.target
      ? overlay(script, type.target, script.bytesOf(data), undefined, span)
      : undefined,
  memmove: (script, { args: [target, data], span }) =>
    target?.kind === "instance" ? overlay(script, target.element, script.bytesOf(data), undefined, span) : undefined,
  addressof: first,
  byref: first,
  pointer: first,
  create_string_buffer: sameBytes,
  c_char_p: sameBytes,

  open: openFile,
  BytesIO: inMemory,
  StringIO: inMemory,
  mmap(script, { args: [file], keywords, span }) {
    const offset = keywords.get("offset");
    return {
      kind: "bytes",
      source: script.sourceOf(file),
      start: offset ? amountOf(offset) : ZERO,
      end: FILE_SIZE,
      span,
    };
  },
  getsize: (_, { span }) => numberValue(FILE_SIZE, span),
  Path: first,
  bytes: sameBytes,
  bytearray: sameBytes,
  memoryview: sameBytes,
  list: first,
  tuple: first,
  array(script, call) {
    const [code, data] = call.args;
    if (code?.kind !== "string" || code.text.length !== 1) return first(script, call);
    const element = formatOf(script, code, call.span).elementAt(0);
    if (!element || !data || itemsIn(data)) return element && { kind: "dtype", element, span: call.span };
    return filledArray(script, element, script.bytesOf(data), call.span);
  },
  asarray: first,
  tqdm: (_, { args }) => args[0],
  int: first,
  str: (_, { args: [value], span }) => value && textOf(value, span),
  len(script, { args: [value], span }) {
    const length = value && lengthOf(script, value);
    return length && numberValue(length, span);
  },
  prod(_, { args: [value], span }) {
    const product = itemsIn(value)?.reduce((sum, item) => (sum.isUsable ? sum.times(amountOf(item)) : sum), ONE);
    return product?.isUsable ? numberValue(product, span) : undefined;
  },
  range,
  xrange: range,
  enumerate: (_, { args: [of, start], span }) =>
    of && { kind: "enumerated", of, start: start ? amountOf(start) : ZERO, span },
  iter: (_, { args: [callee, sentinel], span }) => (callee && sentinel ? { kind: "calls", callee, span } : callee),
  partial: (_, { args: [callee, ...args], span }) => callee && { kind: "partial", callee, args, span },
  namedtuple: namedTuple,
  dict: (_, { args, keywords, span }) => (args.length === 0 ? { kind: "dict", entries: keywords, span } : undefined),
  zip(script, { args, span }) {
    const [names, values] = [itemsIn(args[0]), args[1]];
    if (names && values?.kind === "values" && names.length === values.to - values.from)
      names.forEach((name, index) =>
        values.read.format?.name(values.from + index, 1, name.kind === "string" ? name.text : undefined),
      );
    const lists = args.map(itemsIn);
    if (!names || lists.some((list) => list?.length !== names.length)) return undefined;
    script.spend(names.length * lists.length, span);
    const items = names.map((_, index): Value => ({
      kind: "tuple",
      items: lists.flatMap((list) => list?.[index] ?? []),
      span,
    }));
    return { kind: "list", items, span };
  },
};

/** Undefined for a function that is not followed. */
export function callLibrary(script: Script, name: string, call: Call): Value | undefined {
  return Object.hasOwn(FUNCTIONS, name) ? FUNCTIONS[name]?.(script, call) : undefined;
}

/** A value as it is put into a string. */
export function textOf(value: Value, span: Span): Value | undefined {
  if (value.kind === "string") return value;
  if (value.kind !== "number" && value.kind !== "part" && value.kind !== "unknown") return undefined;
  const count = amountOf(value);
  return count.constant === undefined
    ? { kind: "string", text: COUNT, count, span }
    : { kind: "string", text: count.text, span };
}

function readBytes(script: Script, file: ValueOf<"file">, size: Value | undefined, span: Span): Value & Bytes {
  const { source } = file;
  const start = script.tell(file);
  const count = size && size.kind !== "none" && !amountOf(size).isNegative ? amountOf(size) : undefined;
  const raw = script.take(source, start, count, span);
  script.seek(file, endOf(raw));
  return { kind: "bytes", source, start, end: endOf(raw), raw, span };
}

function write(script: Script, file: ValueOf<"file">, data: Value | undefined, span: Span): void {
  const start = script.tell(file);
  const place = { source: file.source, start, shape: [], span };
  let read: Read | undefined;
  if (data?.kind === "packed")
    read = script.read({ ...place, family: "struct", element: data.format.record, format: data.format });
  if (data?.kind === "instance") read = script.read({ ...place, family: "ctypes", element: data.element });
  const length = data?.kind === "string" ? lengthOf(script, data) : undefined;
  script.seek(file, read ? endOf(read) : start.plus(length ?? Amount.unknown(span)));
}

const WHENCE: Readonly<Record<string, number>> = { SEEK_SET: 0, SEEK_CUR: 1, SEEK_END: 2 };

/** Undefined for a method that is not followed. */
export function fileMethod(script: Script, file: ValueOf<"file">, name: string, call: Call): Value | undefined {
  const { span } = call;
  const [argument, second = call.keywords.get("whence")] = call.args;
  const { source } = file;
  switch (name) {
    case "recv":
    case "read":
    case "readexactly": {
      const size = argument ?? call.keywords.get("size");
      const isPacket = name === "recv" && (constantOf(size) ?? 0) >= PACKET_BYTES;
      return isPacket ? script.unknown(span) : readBytes(script, file, size, span);
    }
    case "read_bytes":
      return { kind: "bytes", source, start: ZERO, end: FILE_SIZE, span };
    case "readline": {
      if (argument) return undefined;
      const element = { spelling: "text(latin1, end: '\\n')", bytes: 0, align: 1, dimensions: [] };
      const read = script.read({
        family: "raw",
        source,
        start: script.tell(file),
        element,
        shape: [],
        name: "line",
        span,
      });
      script.seek(file, endOf(read));
      return script.unknown(span, "", span);
    }
    case "readinto": {
      const element =
        argument?.kind === "instance" || (argument?.kind === "read" && argument.read.shape.length === 0)
          ? elementIn(argument)
          : undefined;
      return (
        element &&
        overlay(script, element, readBytes(script, file, numberValue(element.bytes, span), span), undefined, span)
      );
    }
    case "seek": {
      const whence = !second ? 0 : second.kind === "unknown" ? WHENCE[second.name] : constantOf(second);
      const base = [file.origin ?? ZERO, script.tell(file), FILE_SIZE][whence ?? -1];
      if (!argument || !base) return undefined;
      script.seek(file, base.plus(amountOf(argument)));
      return numberValue(script.tell(file).minus(file.origin ?? ZERO), span);
    }
    case "tell":
      return numberValue(script.tell(file).minus(file.origin ?? ZERO), span);
    case "write":
      write(script, file, argument, span);
      return { kind: "none", span };
    case "fileno":
    case "close":
    case "flush":
      return file;
    default:
      return undefined;
  }
}

export const FILE_METHODS = /^(?:read|readexactly|recv|read_bytes|readline|readinto|seek|tell|write|fileno)$/;
