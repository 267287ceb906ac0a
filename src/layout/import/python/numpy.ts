/** What NumPy's functions and methods read, and how they see it. */
import type { Endian } from "../../../bytes/order";
import type { Span } from "../../model";
import { Failure } from "../../failure";
import { Amount, FILE_SIZE, ONE, ZERO } from "./amount";
import { dtypeOf } from "./dtype";
import { type Element, partsOf, reordered } from "./record";
import type { Call, Script } from "./script";
import { amountOf, type Bytes, constantOf, countOf, endOf, itemsIn, numberValue, type Read, type Value } from "./value";

type Handler = (script: Script, call: Call) => Value;

const MAX_DIMENSIONS = 16;
const PATH_NAME = /path|name|^fn$|^p$|^$/i;
const UNCHANGING = /^(?:copy|tolist|squeeze|flush|close)$/;

const typeOf = (type: Value | undefined, fallback: string, span: Span) =>
  dtypeOf(type ?? { kind: "string", text: fallback, span });

/** How many elements of a size fill the bytes. Absent if they reach the end of the file. */
export function countIn({ start, end }: Pick<Bytes, "start" | "end">, bytes: number): Amount | undefined {
  return end.equals(FILE_SIZE) ? undefined : end.minus(start).over(Amount.of(bytes || 1));
}

function arrayIn(
  script: Script,
  from: Bytes,
  element: Element,
  offset: Value | undefined,
  shape: Read["shape"] | undefined,
  span: Span,
): Read {
  const start = offset ? from.start.plus(amountOf(offset)) : from.start;
  const filling = [countIn({ start, end: from.end }, element.bytes)];
  return script.read(
    { family: "dtype", source: from.source, start, element, shape: shape ?? filling, isPlaced: true, span },
    from,
  );
}

/** A negative count means all. */
const counted = (count: Value | undefined) => (count && !amountOf(count).isNegative ? [amountOf(count)] : undefined);

function shapeOf(script: Script, shape: Value | undefined, order: Value | undefined): Amount[] | undefined {
  const counts = shape && (itemsIn(shape) ?? [shape]).map(amountOf);
  if (shape && counts && counts.length > MAX_DIMENSIONS)
    throw new Failure(shape.span, `This has more than the limit of ${MAX_DIMENSIONS} dimensions`);
  if (!order || !counts || counts.length < 2 || (order.kind === "string" && /^[CA]$/i.test(order.text))) return counts;
  const isFortran = order.kind === "string" && /^F$/i.test(order.text);
  const result = isFortran
    ? "the layout has the indices in reverse order"
    : "the layout has the elements as they are stored";
  script.warn(order.span, `The order ${script.quote(order.span)} is not applied: ${result}`);
  return isFortran ? counts.reverse() : counts;
}

function fromFile(script: Script, call: Call, path: Value | undefined, read: (from: Bytes) => Read): Value {
  const isGuessed = path?.kind === "unknown" && !PATH_NAME.test(path.name);
  const mayBeFile = path?.kind === "file" || path?.kind === "unknown";
  const file = mayBeFile && (script.isUsedAsFile(path) || isGuessed) ? script.fileOf(path) : undefined;
  const start = file ? script.tell(file) : ZERO;
  const source = file && path && script.isUsedAsFile(path) ? file.source : script.sourceOf(path);
  const made = read({ source, start, end: FILE_SIZE });
  if (file) script.seek(file, endOf(made));
  return { kind: "read", read: made, span: call.span };
}

function refuseText(separator: Value | undefined): void {
  if (separator && !(separator.kind === "string" && separator.text === ""))
    throw new Failure(separator.span, "With sep, NumPy reads numbers written as text, which a layout does not");
}

const fromBuffer: Handler = (script, call) => {
  const [buffer, type, count, offset] = call.bind(script, "buffer dtype count offset like");
  const { span } = call;
  return {
    kind: "read",
    read: arrayIn(script, script.bytesOf(buffer), typeOf(type, "f8", span), offset, counted(count), span),
    span,
  };
};

/** `numpy.rec` describes a record by its parts. */
function recordReader(isFile: boolean): Handler {
  return (script, call) => {
    const names = `${isFile ? "fd" : "datastring"} dtype shape offset formats names titles aligned byteorder`;
    const [data, type, shape, offset, formats, labels, , aligned, order] = call.bind(script, names);
    const { span } = call;
    const listed = itemsIn(formats)?.map((item): Value => ({
      kind: "tuple",
      items: [{ kind: "string", text: "", span }, item],
      span,
    }));
    const described = dtypeOf(
      type ?? (listed && { kind: "list", items: listed, span }) ?? formats ?? { kind: "none", span },
      aligned,
    );
    const texts =
      labels?.kind === "string"
        ? labels.text.split(",")
        : (itemsIn(labels) ?? []).map((item) => (item.kind === "string" ? item.text : ""));
    const renamed =
      "columns" in described
        ? {
            ...described,
            columns: described.columns.map((column, index) => ({
              ...column,
              name: texts[index]?.trim() || column.name,
            })),
          }
        : described;
    const element = order && !type ? inOrder(renamed, order) : renamed;
    const read = (from: Bytes) => arrayIn(script, from, element, offset, shapeOf(script, shape, undefined), span);
    return isFile ? fromFile(script, call, data, read) : { kind: "read", read: read(script.bytesOf(data)), span };
  };
}

export const NUMPY_FUNCTIONS: Readonly<Record<string, Handler>> = {
  dtype(script, call) {
    const [type, align] = call.bind(script, "dtype align copy metadata");
    if (!type) throw new Failure(call.span, "Expected a type inside dtype(...)");
    const value: Value = { kind: "dtype", element: dtypeOf(type, align), span: call.span };
    script.definitions.push(value);
    return value;
  },
  fromfile(script, call) {
    const [path, type, count, separator, offset] = call.bind(script, "file dtype count sep offset like");
    refuseText(separator);
    const element = typeOf(type, "f8", call.span);
    return fromFile(script, call, path, (from) => arrayIn(script, from, element, offset, counted(count), call.span));
  },
  frombuffer: fromBuffer,
  fromstring(script, call) {
    const [buffer, type, count, separator] = call.bind(script, "string dtype count sep like");
    refuseText(separator);
    const { span } = call;
    return {
      kind: "read",
      read: arrayIn(script, script.bytesOf(buffer), typeOf(type, "f8", span), undefined, counted(count), span),
      span,
    };
  },
  memmap(script, call) {
    const [path, type, , offset, shape, order] = call.bind(script, "filename dtype mode offset shape order");
    const { span } = call;
    const from = { source: script.sourceOf(path), start: ZERO, end: FILE_SIZE };
    return {
      kind: "read",
      read: arrayIn(script, from, typeOf(type, "u1", span), offset, shapeOf(script, shape, order), span),
      span,
    };
  },
  ndarray(script, call) {
    const [shape, type, buffer, offset, strides, order] = call.bind(script, "shape dtype buffer offset strides order");
    const { span } = call;
    const element = typeOf(type, "f8", span);
    if (strides) script.warn(strides.span, "The strides are not applied: the layout has the elements side by side");
    if (buffer)
      return {
        kind: "read",
        read: arrayIn(script, script.bytesOf(buffer), element, offset, shapeOf(script, shape, order), span),
        span,
      };
    script.definitions.push({ kind: "dtype", element, span });
    return script.unknown(span);
  },
  "rec.fromfile": recordReader(true),
  "rec.fromstring": recordReader(false),
};

const ORDERS: Readonly<Record<string, Endian | "swap">> = {
  s: "swap",
  "<": "little",
  l: "little",
  "=": "little",
  n: "little",
  ">": "big",
  b: "big",
};

function inOrder(element: Element, order: Value | undefined): Element {
  const letter = !order ? "s" : order.kind === "string" ? order.text.charAt(0).toLowerCase() : "";
  if (letter === "|" || letter === "i") return element;
  const endian = ORDERS[letter];
  if (order && !endian)
    throw new Failure(order.span, "Expected a byte order that is written out: '<', '>', '=' or 'S'");
  return reordered(element, endian ?? "swap");
}

export function newByteOrder(script: Script, element: Element, call: Call): Value {
  const [order] = call.bind(script, "new_order");
  const value: Value = { kind: "dtype", element: inOrder(element, order), span: call.span };
  // It takes the place of the dtype that it is made from.
  const old = script.definitions.findLastIndex((each) => each.kind === "dtype" && each.element === element);
  if (old >= 0) script.definitions.splice(old, 1);
  script.definitions.push(value);
  return value;
}

/** Another view of an array. One that `isKept` takes the place of those that it comes from. */
function derive(script: Script, base: Read, changes: Partial<Read>, span: Span, isKept: boolean): Value {
  const read = script.draft({ ...base, isReplaced: false, base, ...changes });
  if (!isKept) return { kind: "read", read, span };
  let place = script.steps.length;
  for (let each: Read | undefined = base; each; each = each.base) {
    script.spend(script.steps.length, span);
    each.isReplaced = true;
    const at = script.steps.findLastIndex((step) => step === each || (step.kind === "read" && step.base === each));
    if (at >= 0 && place === script.steps.length) place = at + 1;
  }
  script.steps.splice(place, 0, read);
  return { kind: "read", read, span };
}

const isWanted = (script: Script, read: Read) => script.replaced !== null || script.isInHand(read);

export function reshape(
  script: Script,
  read: Read,
  shape: Value | undefined,
  order: Value | undefined,
  span: Span,
  isKept: boolean,
): Value {
  const counts = shapeOf(script, shape, order) ?? [];
  const unknown = counts.find((count) => count.unknownSpan)?.unknownSpan;
  if (unknown) {
    if (isKept) script.warn(unknown, `${script.quote(unknown)} is not known here, so the array is not reshaped`);
    return { kind: "read", read, span };
  }
  const free = counts.findIndex((count) => count.isNegative);
  const others = countOf(counts.filter((_, index) => index !== free)) ?? ONE;
  const total = countOf(read.shape);
  if (total?.constant !== undefined && others.constant !== undefined) {
    const fits = free < 0 ? total.constant === others.constant : total.constant % others.constant === 0;
    if (!fits) throw new Failure(span, `${total.constant} elements do not fit this shape`);
  }
  const all = total ?? FILE_SIZE.minus(read.start).over(Amount.of(read.element.bytes || 1));
  const rest = free === 0 && !total ? undefined : all.over(others);
  return derive(script, read, { shape: counts.map((count, index) => (index === free ? rest : count)) }, span, isKept);
}

export function view(script: Script, read: Read, type: Value, span: Span, isKept: boolean): Value {
  if (type.kind === "unknown" && /^(?:recarray|ndarray|matrix)$/.test(type.name)) return { kind: "read", read, span };
  const element = dtypeOf(type);
  const sizes = (of: Element) =>
    partsOf(of, span)
      .map(({ bytes, align }) => `${bytes} ${align}`)
      .join();
  if (read.isSwapped && sizes(element) !== sizes(read.element))
    throw new Failure(
      span,
      "A view of another size after byteswap cannot be a layout. Give the dtype its byte order instead",
    );
  const last = read.shape
    .at(-1)
    ?.times(read.element.bytes)
    .over(Amount.of(element.bytes || 1));
  return derive(script, read, { element, shape: [...read.shape.slice(0, -1), last] }, span, isKept);
}

/** Undefined for a method that is not followed. */
export function arrayMethod(script: Script, read: Read, name: string, call: Call): Value | undefined {
  const { span } = call;
  const isKept = isWanted(script, read);
  const argument = (parameters: string) => call.bind(script, parameters)[0];
  if (UNCHANGING.test(name)) return { kind: "read", read, span };
  switch (name) {
    case "reshape": {
      const [first, second] = call.args;
      const shape: Value | undefined =
        second && second.kind !== "string" ? { kind: "tuple", items: call.args, span } : first;
      const given = shape ?? call.keywords.get("shape") ?? call.keywords.get("newshape");
      return reshape(
        script,
        read,
        given,
        call.keywords.get("order") ?? (second?.kind === "string" ? second : undefined),
        call.ownSpan,
        isKept,
      );
    }
    case "flatten":
    case "ravel":
      return argument("order")
        ? undefined
        : derive(script, read, { shape: [countOf(read.shape)] }, span, script.isInHand(read));
    case "view": {
      const type = argument("dtype type");
      return type ? view(script, read, type, span, isKept) : { kind: "read", read, span };
    }
    case "newbyteorder":
      return derive(script, read, { element: inOrder(read.element, argument("new_order")) }, span, isKept);
    case "byteswap":
      return derive(script, read, { isSwapped: !read.isSwapped }, span, isKept || isInPlace(read, name, call));
    case "tobytes":
    case "tostring":
      return { kind: "bytes", ...script.bytesOf({ kind: "read", read, span }), span };
    case "item":
      return call.args.length === 0 ? numberValue(amountOf({ kind: "read", read, span }), span) : undefined;
    default:
      return undefined;
  }
}

/** The `byteswap` of Python's own `array` always is. */
export const isInPlace = (read: Read, method: string, call: Call): boolean =>
  method === "byteswap" &&
  (read.family === "struct" || Boolean(constantOf(call.args[0] ?? call.keywords.get("inplace"))));

/** The bounds of a slice with no step, in a sequence of that length. */
export function boundsOf(slice: Value, length: Amount): [Amount, Amount] | undefined {
  if (slice.kind !== "slice") return undefined;
  const [from, to, step] = slice.items.map((item) => (item.kind === "none" ? undefined : amountOf(item)));
  if (step && step.constant !== 1) return undefined;
  const placed = (bound: Amount) => {
    const at = bound.isNegative ? length.plus(bound) : bound;
    if (at.constant === undefined || length.constant === undefined) return at;
    return Amount.of(Math.max(0, Math.min(at.constant, length.constant)));
  };
  const [start, end] = [placed(from ?? ZERO), to ? placed(to) : length];
  return [start, end.minus(start).isNegative ? start : end];
}

/** Some rows of an array. Undefined for an index that is no plain slice. */
export function sliceArray(script: Script, read: Read, slice: Value, span: Span): Value | undefined {
  const [count, ...inner] = read.shape;
  const rowBytes = (countOf(inner) ?? ONE).times(read.element.bytes);
  const length = count ?? FILE_SIZE.minus(read.start).over(rowBytes);
  const [from, to] = (read.shape.length > 0 && boundsOf(slice, length)) || [];
  if (!from || !to) return undefined;
  const shape = [!count && to.equals(length) ? undefined : to.minus(from), ...inner];
  const isKept = script.isInHand(read) && script.steps.includes(read);
  return derive(script, read, { start: read.start.plus(from.times(rowBytes)), shape }, span, isKept);
}
