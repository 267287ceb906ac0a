/** The types of `ctypes`, laid out as CPython up to 3.13 does on 64-bit Linux. Those of `wintypes` are as on Windows. */
import type { Endian } from "../../../bytes/order";
import { visibleText } from "../../../text/visible";
import type { Span } from "../../model";
import { closest } from "../../names";
import { Failure } from "../../failure";
import { dtypeScalar } from "./dtype-scalar";
import {
  byteString,
  checkedSize,
  type Column,
  type Compound,
  type Element,
  numeric,
  partsOf,
  reordered,
  repeat,
  roundUp,
  type Scalar,
} from "./record";
import { constantOf, isInteger, itemsIn, type Value } from "./value";

/** By their NumPy codes. */
const NUMBERS = {
  b1: "c_bool",
  i1: "c_byte c_int8",
  u1: "c_ubyte c_uint8 BYTE BOOLEAN",
  i2: "c_short c_int16 SHORT",
  u2: "c_ushort c_uint16 WORD USHORT ATOM LANGID",
  i4: "c_int c_int32 INT LONG BOOL",
  u4: "c_uint c_uint32 UINT ULONG DWORD COLORREF LCID",
  i8: "c_long c_longlong c_int64 c_ssize_t c_time_t LARGE_INTEGER LPARAM",
  u8: "c_ulong c_ulonglong c_uint64 c_size_t ULARGE_INTEGER WPARAM",
  f4: "c_float FLOAT",
  f8: "c_double DOUBLE",
  f16: "c_longdouble",
};
const POINTERS =
  "c_void_p c_voidp c_char_p c_wchar_p HANDLE HWND HMODULE HINSTANCE LPVOID LPCVOID LPSTR LPCSTR LPWSTR LPCWSTR";

export const POINTER: Scalar = { ...numeric("u", 8, "little"), clause: "[[hex]]" };
const CHAR = byteString("char", 1);
const wide = (bytes: number): Scalar => ({
  ...byteString(`text(utf${bytes * 8}{})`, bytes),
  align: bytes,
  endian: "little",
});
const [WCHAR_T, WCHAR] = [wide(4), wide(2)];

const named = (names: string, element: Element) => names.split(" ").map((name) => [name, element] as const);
const SIMPLE = new Map([
  ...Object.entries(NUMBERS).flatMap(([code, names]) => named(names, dtypeScalar(code, { from: 0, to: 0 }))),
  ...named(POINTERS, POINTER),
  ...named("c_char CHAR", CHAR),
  ...named("c_wchar", WCHAR_T),
  ...named("WCHAR", WCHAR),
]);

export const ctypeNamed = (name: string): Element | undefined => SIMPLE.get(name);

export function ctypeIn(value: Value | undefined): Element | undefined {
  if (value?.kind === "unknown") return SIMPLE.get(value.name);
  return value?.kind === "ctype" ? value.element : undefined;
}

function needCtype(value: Value): Element {
  const element = ctypeIn(value);
  if (element) return element;
  const name = value.kind === "unknown" || value.kind === "class" ? value.name : "";
  if (!name) throw new Failure(value.span, "Expected a ctypes type, such as c_uint16 or c_char * 8");
  const near = closest(name, SIMPLE.keys());
  const advice = near ? `; did you mean ${near}?` : ". Paste its definition too";
  throw new Failure(value.span, `${visibleText(name.slice(0, 40))} is not a ctypes type that is known here${advice}`);
}

/** `type * count`. An array of characters is text. */
export function arrayOf(element: Element, count: Value, span: Span): Element {
  const length = constantOf(count);
  if (length === undefined)
    throw new Failure(count.span, "This length is not known before the program runs. Write it out");
  if (element !== CHAR && element !== WCHAR_T && element !== WCHAR) return repeat(element, [length], span);
  const bytes = checkedSize(element.bytes * length, span);
  return { ...element, bytes, dimensions: [bytes] };
}

export interface Definition {
  readonly name: string;
  /** `Structure`, `BigEndianUnion` and so on. */
  readonly root: string;
  /** The class that it extends, whose fields come first. */
  readonly base?: Element;
  readonly fields: Value;
  attribute(name: string): Value | undefined;
}

export const ROOT_CLASS = /^(?:(?:Big|Little)Endian)?(?:Structure|Union)$/;

interface Field {
  readonly name: string;
  readonly element: Element;
  readonly bits?: number;
  readonly span: Span;
}

function fieldOf(value: Value, endian: Endian): Field {
  const [name, type, width, extra] = itemsIn(value) ?? [];
  if (name?.kind !== "string" || !type || extra)
    throw new Failure(value.span, "Expected a field, such as ('x', c_int)");
  const declared = needCtype(type);
  // A nested structure keeps its own order.
  const element = "columns" in declared || endian === "little" ? declared : reordered(declared, endian);
  const bits = constantOf(width);
  if (width && !isInteger(element))
    throw new Failure(type.span, "Only integers can be bit fields that ctypes reads rightly. Use c_uint8 for a flag");
  if (width && !(bits && bits > 0 && bits <= element.bytes * 8))
    throw new Failure(width.span, `Expected a number of bits from 1 to ${element.bytes * 8}`);
  return { name: name.text, element, bits, span: name.span };
}

/** `classic` is ctypes' own rule up to Python 3.13; later versions follow the C compilers. */
type Rule = "classic" | "gcc-sysv" | "ms";

/** Each field's offset, and the end of the last, in bits. */
function place(fields: readonly Field[], start: number, pack: number, rule: Rule): number[] {
  let [end, unitStart, unitBits, used] = [start * 8, 0, 0, 0];
  const offsets = fields.map(({ element, bits }) => {
    const size = element.bytes * 8;
    const align = Math.min(pack, element.align) * 8;
    if (bits && rule === "gcc-sysv") {
      const offset = (end % size) + bits > size ? roundUp(end, size) : end;
      end = offset + bits;
      return offset;
    }
    const room = rule === "classic" ? Math.max(size, unitBits) : size === unitBits ? size : 0;
    if (bits && unitBits && used + bits <= room) unitBits = room;
    else [unitStart, unitBits, used] = [roundUp(end, align), bits ? size : 0, 0];
    end = unitStart + (bits ? unitBits : size);
    used += bits ?? 0;
    return unitStart + used - (bits ?? 0);
  });
  return [...offsets, end];
}

function settingOf({ attribute }: Definition, name: string): number | undefined {
  const value = attribute(name);
  const number = constantOf(value);
  if (value && (number === undefined || number < 0)) throw new Failure(value.span, `Expected a number for ${name}`);
  return number || undefined;
}

function ruleOf({ attribute }: Definition): Rule {
  const value = attribute("_layout_");
  if (!value) return "classic";
  if (value.kind === "string" && (value.text === "ms" || value.text === "gcc-sysv")) return value.text;
  throw new Failure(value.span, "Expected 'ms' or 'gcc-sysv' for _layout_");
}

export function structureOf(definition: Definition, warn: (span: Span, message: string) => void): Compound {
  const { name: title, root, base } = definition;
  const { span } = definition.fields;
  const endian = root.startsWith("Big") || definition.attribute("_swappedbytes_") ? "big" : "little";
  const isUnion = root.endsWith("Union");
  const fields = itemsIn(definition.fields)?.map((item) => fieldOf(item, endian));
  if (!fields) throw new Failure(span, "Expected a list of fields that is known before the program runs");
  const pack = settingOf(definition, "_pack_") ?? Infinity;
  const least = Math.max(base?.align ?? 1, settingOf(definition, "_align_") ?? 1);
  const align = fields.reduce((most, { element }) => Math.max(most, Math.min(pack, element.align)), least);
  const start = base?.bytes ?? 0;
  const layOut = (rule: Rule) => {
    const longest = fields.reduce((most, { element }) => Math.max(most, element.bytes), start);
    const offsets = isUnion ? [...fields.map(() => 0), longest * 8] : place(fields, start, pack, rule);
    return [...offsets.slice(0, -1), roundUp(offsets.at(-1) ?? 0, align * 8)];
  };
  const rule = ruleOf(definition);
  const offsets = layOut(rule);
  const bytes = checkedSize((offsets.at(-1) ?? 0) / 8, span);

  const later = layOut(rule !== "classic" ? rule : pack === Infinity ? "gcc-sysv" : "ms");
  const moved = offsets.findIndex((offset, index) => offset !== later[index]);
  // Beside another type, or in a union, ctypes takes a bit field from the wrong bytes.
  const doubtful =
    fields.find(({ bits, element }, index) => {
      const before = fields[index - 1];
      if (rule !== "classic" || !bits || !before?.bits) return false;
      const isJoined = offsets[index] === (offsets[index - 1] ?? 0) + before.bits;
      return isUnion || (before.element.bytes !== element.bytes && isJoined);
    }) ?? (moved < 0 ? undefined : (fields[moved] ?? fields.at(-1)));
  if (doubtful) {
    const name = visibleText(doubtful.name.slice(0, 40));
    const advice = "Give neighbouring bit fields one type, and fill it, or paste the C header";
    warn(
      doubtful.span,
      `Where ${name} is, and what follows it, depends on the version of Python and the system. ${advice}`,
    );
  }

  const own = fields.map(({ name, element, bits }, index): Column => {
    const offset = (offsets[index] ?? 0) / 8;
    if (!bits || !("spelling" in element)) return { name, offset, element };
    const narrow = numeric(element.spelling.startsWith("i") ? "i" : "u", bits / 8, endian);
    const isWholeBytes = bits % 8 === 0;
    return {
      name,
      offset,
      element: isWholeBytes ? narrow : { ...narrow, spelling: narrow.spelling.replace("{}", ""), endian: undefined },
    };
  });
  const inherited = base && "columns" in base ? base : undefined;
  const ownOrder = endian === "big" ? "msb" : "lsb";
  const bitOrder = fields.some(({ bits }) => bits) ? ownOrder : inherited?.bitOrder;
  const columns = [...(inherited?.columns ?? []), ...own];
  const structure: Compound = { columns, bytes, recordBytes: bytes, align, dimensions: [], title, isUnion, bitOrder };
  partsOf(structure, span);
  return structure;
}
