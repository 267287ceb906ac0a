import type { Endian } from "../../bytes/order";
import type { FloatType, Type } from "../model";
import type { Abi } from "./abis";

export interface CScalar {
  readonly type: Type;
  readonly bytes: number;
  readonly align: number;
  /** Set for character types, whose arrays are text. */
  readonly encoding?: string;
  /** Set for pointers and handles. */
  readonly isAddress?: boolean;
}

type Rule = (abi: Abi) => CScalar;
type Size = number | "pointerBytes" | "intBytes" | "longBytes" | "wcharBytes";

/** The alignment of an integer or a float of 1, 2, 4, 8 or 16 bytes. */
export const naturalAlign = (bytes: number, abi: Abi): number =>
  bytes <= 8 || abi.wideAlign < 4 ? Math.min(bytes, abi.wideAlign) : bytes;

function integer(size: Size, signed: boolean, endian?: Endian): Rule {
  return (abi) => {
    const bytes = typeof size === "number" ? size : abi[size];
    const type: Type = { kind: "int", bits: bytes * 8, signed, ...(endian && { endian }) };
    return { type, bytes, align: naturalAlign(bytes, abi) };
  };
}

function float(format: FloatType["format"], bytes: number): Rule {
  return (abi) => ({ type: { kind: "float", format }, bytes, align: naturalAlign(bytes, abi) });
}

function character(size: Size): Rule {
  return (abi) => {
    const scalar = integer(size, size === 1 && abi.charIsSigned)(abi);
    return { ...scalar, encoding: scalar.bytes === 1 ? "latin1" : `utf${scalar.bytes * 8}` };
  };
}

const longDouble: Rule = ({ longDouble: { format, bytes, align } }) => {
  const inner: Type = { kind: "float", format };
  if (format === `f${bytes * 8}`) return { type: inner, bytes, align };
  const length = { kind: "size", bytes: { kind: "integer", value: bytes } } as const;
  return { type: { kind: "region", framing: { length }, inner }, bytes, align };
};

export const cPointer: Rule = (abi) => ({ ...integer("pointerBytes", false)(abi), isAddress: true });

const sizedIntegers = [8, 16, 32, 64].flatMap((n): [string, Rule][] => [
  [`int${n}_t int_least${n}_t __int${n}_t __s${n} s${n} i${n} INT${n}`, integer(n / 8, true)],
  [`uint${n}_t uint_least${n}_t __uint${n}_t u_int${n}_t __u${n} u${n} UINT${n}`, integer(n / 8, false)],
]);

const pinnedIntegers = [16, 32, 64].flatMap((n): [string, Rule][] => [
  [`__le${n} le${n}`, integer(n / 8, false, "little")],
  [`__be${n} be${n}`, integer(n / 8, false, "big")],
]);

/** The names that a header may use without defining them, by what they stand for. */
const NAMES: readonly [names: string, rule: Rule][] = [
  ...sizedIntegers,
  ...pinnedIntegers,
  ["u_char uchar uint_fast8_t BYTE UCHAR BOOLEAN", integer(1, false)],
  ["int_fast8_t", integer(1, true)],
  ["u_short ushort sa_family_t __kernel_sa_family_t __sum16 WORD USHORT ATOM LANGID", integer(2, false)],
  ["SHORT", integer(2, true)],
  ["u_int uint", integer("intBytes", false)],
  ["uid_t gid_t mode_t socklen_t __kernel_uid32_t __kernel_gid32_t __wsum __poll_t", integer(4, false)],
  ["DWORD DWORD32 UINT ULONG ULONG32 COLORREF LCID FOURCC", integer(4, false)],
  ["pid_t key_t clockid_t __kernel_pid_t __kernel_key_t __kernel_clockid_t", integer(4, true)],
  ["INT LONG LONG32 BOOL HRESULT NTSTATUS FXPT2DOT30", integer(4, true)],
  ["uintmax_t dev_t uint_fast64_t QWORD DWORD64 DWORDLONG ULONG64 ULONGLONG ULARGE_INTEGER", integer(8, false)],
  ["intmax_t int_fast64_t off64_t loff_t __kernel_loff_t __kernel_time64_t", integer(8, true)],
  ["LONG64 LONGLONG LARGE_INTEGER", integer(8, true)],
  ["__uint128_t __u128", integer(16, false)],
  ["__int128_t __s128", integer(16, true)],
  ["u_long ulong ino_t __kernel_ulong_t", integer("longBytes", false)],
  [
    "off_t clock_t suseconds_t __kernel_long_t __kernel_off_t __kernel_old_time_t __kernel_clock_t",
    integer("longBytes", true),
  ],
  ["time_t", (abi) => integer(abi.rules === "msvc" ? 8 : "longBytes", true)(abi)],
  ["size_t uintptr_t __kernel_size_t SIZE_T UINT_PTR ULONG_PTR DWORD_PTR WPARAM", integer("pointerBytes", false)],
  ["ssize_t intptr_t ptrdiff_t __kernel_ssize_t SSIZE_T INT_PTR LONG_PTR LPARAM", integer("pointerBytes", true)],
  ["in_port_t", integer(2, false, "big")],
  ["in_addr_t", integer(4, false, "big")],
  ["__aligned_u64", (abi) => ({ ...integer(8, false)(abi), align: 8 })],
  ["__aligned_le64", (abi) => ({ ...integer(8, false, "little")(abi), align: 8 })],
  ["__aligned_be64", (abi) => ({ ...integer(8, false, "big")(abi), align: 8 })],
  ["caddr_t HANDLE HWND HMODULE HINSTANCE PVOID LPVOID LPCVOID LPBYTE PBYTE LPDWORD PDWORD", cPointer],
  ["PSTR LPSTR LPCSTR PWSTR LPWSTR LPCWSTR", cPointer],
  ["bool _Bool", () => ({ type: { kind: "bool", bits: 8 }, bytes: 1, align: 1 })],
  ["_Float16 __fp16", float("f16", 2)],
  ["__bf16", float("bf16", 2)],
  ["_Float32 float32_t f32 FLOAT", float("f32", 4)],
  ["_Float64 float64_t f64 DOUBLE", float("f64", 8)],
  ["_Float128 __float128", float("f128", 16)],
  ["CHAR", character(1)],
  ["char16_t WCHAR", character(2)],
  ["char32_t", character(4)],
  ["wchar_t", character("wcharBytes")],
];

const NAMED = new Map(NAMES.flatMap(([names, rule]) => names.split(" ").map((name) => [name, rule] as const)));

/** The keywords that give an integer its size, sorted, without `signed`, `unsigned` or a needless `int`. */
const INTEGER_SIZES = new Map<string, Size>([
  ["", "intBytes"],
  ["char", 1],
  ["short", 2],
  ["long", "longBytes"],
  ["long long", 8],
  ...[8, 16, 32, 64, 128].map((bits) => [`__int${bits}`, bits / 8] as const),
]);

const SIGNLESS = new Map<string, Rule>([
  ["char", character(1)],
  ["float", float("f32", 4)],
  ["double", (abi) => float(abi.doubleBytes === 4 ? "f32" : "f64", abi.doubleBytes)(abi)],
  ["double long", longDouble],
]);

export const C_TYPE_NAMES: readonly string[] = [...NAMED.keys()];

/** The keywords that combine to name a type. */
export const C_TYPE_WORDS: ReadonlySet<string> = new Set(
  "signed unsigned char short int long float double __int8 __int16 __int32 __int64 __int128".split(" "),
);

/** Looks up one name, or keywords in any order with spaces between: `uint32_t`, `long unsigned int`. */
export function cScalar(name: string, abi: Abi): CScalar | undefined {
  const words = name.split(" ").sort();
  const rule = NAMED.get(name) ?? SIGNLESS.get(words.join(" "));
  if (rule) return rule(abi);
  if (!words.every((word) => C_TYPE_WORDS.has(word))) return undefined;
  const rest = words.filter((word) => word !== "signed" && word !== "unsigned");
  if (words.length - rest.length > 1) return undefined;
  const size = INTEGER_SIZES.get(rest.join(" ").replace(/^int ?/, ""));
  return size === undefined ? undefined : integer(size, !words.includes("unsigned"))(abi);
}
