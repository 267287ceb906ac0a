/** NumPy's names for single values, with the sizes of 64-bit Linux. */
import type { Endian } from "../../../bytes/order";
import { visibleText } from "../../../text/visible";
import type { Span } from "../../model";
import { closest } from "../../names";
import { Failure } from "../../failure";
import { BOOL, byteString, checkedSize, complex, type Element, numeric, paddedText, type Scalar } from "./record";

/** Each kind and size, with its other names. */
const SYNONYMS = {
  b1: "? bool bool_ bool8",
  i1: "b int8 byte",
  u1: "B uint8 ubyte",
  i2: "h int16 short",
  u2: "H uint16 ushort",
  i4: "i int32 intc",
  u4: "I uint32 uintc",
  i8: "l q p n int64 int int_ intp long longlong",
  u8: "L Q P N uint64 uint uintp ulong ulonglong",
  f2: "e float16 half",
  f4: "f float32 single",
  f8: "d float64 float float_ double",
  f16: "g float128 longdouble",
  c8: "F complex64 csingle",
  c16: "D complex128 complex complex_ cdouble",
  c32: "G complex256 clongdouble",
  S1: "c",
  S0: "S a bytes bytes_ string_",
  U0: "U str str_ unicode unicode_",
  V0: "V void",
  M8: "M datetime64",
  m8: "m timedelta64",
};
const CANONICAL = new Map(
  Object.entries(SYNONYMS).flatMap(([code, names]) => names.split(" ").map((name) => [name, code])),
);

function float(bytes: number, endian: Endian): Scalar | undefined {
  if (bytes === 16 && endian === "little")
    return { ...numeric("f", 16, endian), spelling: "f80{}", clause: "size(16)" };
  return [2, 4, 8].includes(bytes) ? numeric("f", bytes, endian) : undefined;
}

function elementOf(letter: string, size: number, endian: Endian, unit: string | undefined): Element | undefined {
  const time = size === 8 ? numeric("i", 8, endian) : undefined;
  switch (letter) {
    case "b":
      return size === 1 ? BOOL : undefined;
    case "i":
    case "u":
      return [1, 2, 4, 8].includes(size) ? numeric(letter, size, endian) : undefined;
    case "f":
      return float(size, endian);
    case "c": {
      const part = size > 4 ? float(size / 2, endian) : undefined;
      return part && complex(part);
    }
    case "S":
    case "a":
      return paddedText(size);
    case "U":
      return { ...byteString("text(utf32{}, pad: 0)", size * 4), align: 4, endian };
    case "V":
      return byteString("bytes", size);
    case "M":
      return (
        time && {
          ...time,
          ...(unit === "s" ? { clause: "[[time(unix)]]" } : unit && { note: `In ${unit} since 1970.` }),
        }
      );
    case "m":
      return time && { ...time, ...(unit && { note: `A duration in ${unit}.` }) };
    default:
      return undefined;
  }
}

/** Reads `<u4`, `float32`, `S8` or `M8[ms]`. `length` gives a size to a string type that has none. */
export function dtypeScalar(text: string, span: Span, length?: number): Element {
  const [, order, name = text, unit] = /^([<>=|!]?)([\w?]+)(?:\[(\w{1,20})\])?$/.exec(text) ?? [];
  if (/^(O\d*|object_?)$/.test(name))
    throw new Failure(span, "Python objects are pointers, so a file cannot hold them");
  const [, kind = "", digits] = /^([a-zA-Z])(\d+)$/.exec(CANONICAL.get(name) ?? name) ?? [];
  const size = checkedSize(Number(digits ?? 0) || (length ?? 0), span);
  const element = elementOf(kind, size, order === ">" || order === "!" ? "big" : "little", unit);
  if (element) return element;
  const near = closest(
    name,
    [...CANONICAL.keys()].filter((each) => each.length > 1),
  );
  const advice = near ? `; did you mean ${near}?` : ". Types look like <u4, >f8, int16 and S10";
  throw new Failure(span, `${visibleText(text.slice(0, 40)) || "An empty string"} is not a NumPy type${advice}`);
}
