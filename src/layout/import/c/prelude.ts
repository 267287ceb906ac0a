/** What a header may take for granted from its compiler, and from `stdint.h` and `limits.h`, which are not read. */
import { type Abi, ABIS } from "../../abi/abis";
import type { Span } from "../../model";

/** The file name in the spans of built-in tokens. */
export const PRELUDE_FILE = "<built in>";

/** The place of a warning that has none in the text. */
export const NOWHERE: Span = { from: 0, to: 0, file: PRELUDE_FILE };

type Definition = readonly [names: string, value: string | number];

/** The limits of an integer type, under the prefixes of its signed and its unsigned form. */
function limits(signed: string, unsigned: string, bytes: number, abi: Abi): Definition[] {
  const suffix = bytes <= abi.intBytes ? "" : bytes === abi.longBytes ? "L" : "LL";
  const max = (1n << BigInt(bytes * 8 - 1)) - 1n;
  const named = (prefixes: string, end: string) => prefixes.replace(/\S+/g, `$&_${end}`);
  return [
    [named(signed, "MAX"), `${max}${suffix}`],
    [named(signed, "MIN"), `(-${max}${suffix} - 1)`],
    [named(unsigned, "MAX"), `${max * 2n + 1n}${bytes < abi.intBytes ? "" : "U"}${suffix}`],
  ];
}

function sizedIntegers(abi: Abi): Definition[] {
  return [8, 16, 32, 64].flatMap((bits): Definition[] => {
    const suffix = bits <= abi.intBytes * 8 ? "" : bits === abi.longBytes * 8 ? "L" : "LL";
    const names = `INT${bits} INT_LEAST${bits}${bits === 64 ? " INTMAX" : ""}`;
    const unsignedSuffix = bits < abi.intBytes * 8 ? "" : `U${suffix}`;
    return [
      ...limits(names, names.replaceAll("INT", "UINT"), bits / 8, abi),
      [`INT${bits}_C(n)${bits === 64 ? " INTMAX_C(n)" : ""}`, suffix ? `n ## ${suffix}` : "n"],
      [`UINT${bits}_C(n)${bits === 64 ? " UINTMAX_C(n)" : ""}`, unsignedSuffix ? `n ## ${unsignedSuffix}` : "n"],
      [`__INT${bits}_TYPE__`, `__int${bits}_t`],
      [`__UINT${bits}_TYPE__`, `__uint${bits}_t`],
    ];
  });
}

export function compilerMacros(abi: Abi, isCpp: boolean): string {
  const order = abi.endian.toUpperCase();
  const pointerSized = abi.pointerBytes === abi.intBytes ? "int" : abi.rules === "msvc" ? "long long" : "long";
  const definitions: Definition[] = [
    isCpp ? ["__cplusplus", "201703L"] : ["__STDC_VERSION__", "201710L"],
    ["__STDC__", 1],
    ["__ORDER_LITTLE_ENDIAN__", 1234],
    ["__ORDER_BIG_ENDIAN__", 4321],
    [`__BYTE_ORDER__ __BYTE_ORDER BYTE_ORDER __FLOAT_WORD_ORDER __${order}_ENDIAN`, `__ORDER_${order}_ENDIAN__`],
    [[...abi.macros, `__${order}_ENDIAN__`, `__${order}_ENDIAN_BITFIELD`].join(" "), 1],
    abi.rules === "msvc" ? ["_MSC_VER", 1930] : ["__GNUC__", 12],
    abi.rules === "msvc" ? ["_MSC_EXTENSIONS", 1] : ["__GNUC_MINOR__ __GNUC_PATCHLEVEL__", 0],
    ["__CHAR_BIT__ CHAR_BIT __SIZEOF_LONG_LONG__", 8],
    ["__SIZEOF_SHORT__", 2],
    ["__SIZEOF_FLOAT__", 4],
    ["__SIZEOF_INT__", abi.intBytes],
    ["__SIZEOF_LONG__", abi.longBytes],
    ["__SIZEOF_DOUBLE__", abi.doubleBytes],
    ["__SIZEOF_LONG_DOUBLE__", abi.longDouble.bytes],
    ["__SIZEOF_WCHAR_T__", abi.wcharBytes],
    ["__SIZEOF_POINTER__ __SIZEOF_SIZE_T__ __SIZEOF_PTRDIFF_T__", abi.pointerBytes],
    ["__WORDSIZE", abi.pointerBytes * 8],
    ["__BITS_PER_LONG BITS_PER_LONG", abi.longBytes * 8],
    ["__SIZE_TYPE__ __UINTPTR_TYPE__", `unsigned ${pointerSized}`],
    ["__PTRDIFF_TYPE__ __INTPTR_TYPE__", pointerSized],
    ...sizedIntegers(abi),
    ...limits("SCHAR", "UCHAR", 1, abi),
    ...limits("SHRT", "USHRT", 2, abi),
    ...limits("INT", "UINT", abi.intBytes, abi),
    ...limits("LONG", "ULONG", abi.longBytes, abi),
    ...limits("LLONG", "ULLONG", 8, abi),
    ...limits("INTPTR PTRDIFF", "UINTPTR SIZE", abi.pointerBytes, abi),
    ["CHAR_MAX", abi.charIsSigned ? 127 : 255],
    ["CHAR_MIN", abi.charIsSigned ? "(-128)" : 0],
    ["__SCHAR_MAX__", 127],
    ["__SHRT_MAX__", 32767],
    ["__INT_MAX__", "INT_MAX"],
    ["__LONG_MAX__", "LONG_MAX"],
    ["__LONG_LONG_MAX__", "LLONG_MAX"],
  ];
  if (abi.name === "riscv32") definitions.push(["__riscv_xlen", 32]);
  return definitions.flatMap(([names, value]) => names.split(" ").map((name) => `#define ${name} ${value}\n`)).join("");
}

const SETTLED = new Set([
  ...ABIS.flatMap(({ macros }) => macros),
  ...(
    "__cplusplus __STDC_VERSION__ __GNUC__ _MSC_VER __clang__ __ICCARM__ __IAR_SYSTEMS_ICC__ __CC_ARM __ARMCC_VERSION " +
    "__TASKING__ __TI_COMPILER_VERSION__ __BORLANDC__ __WATCOMC__ __INTEL_COMPILER __MINGW32__ __MINGW64__ __CYGWIN__ " +
    "__ASSEMBLER__ __ASSEMBLY__ __CHECKER__ __OBJC__ RC_INVOKED __midl __WIDL__ DOXYGEN __DOXYGEN__ SWIG " +
    "__LITTLE_ENDIAN__ __BIG_ENDIAN__ __LITTLE_ENDIAN_BITFIELD __BIG_ENDIAN_BITFIELD __LITTLE_ENDIAN __BIG_ENDIAN " +
    "__ARMEB__ __AARCH64EB__ __powerpc64__ __mips__ __sparc__ __s390__ __s390x__ __ia64__ __alpha__ __hppa__ __m68k__ " +
    "_M_ARM _M_ARM64 _M_IA64 PACK_STRUCT_USE_INCLUDES"
  ).split(" "),
]);

/** Whether the choice of ABI and language says if this macro is defined, so that its absence is no gap in what we know. */
export const isSettledMacro = (name: string): boolean => SETTLED.has(name);

/** Windows headers whose whole job is one pragma. */
export function builtInHeader(name: string): string | undefined {
  const [, pack] = /^pshpack(1|2|4|8|16)\.h$/i.exec(name) ?? [];
  if (pack) return `#pragma pack(push, ${pack})`;
  return name.toLowerCase() === "poppack.h" ? "#pragma pack(pop)" : undefined;
}

/** Headers that are never looked for, since all that they have for a layout is built in. */
export const isStandardHeader = (name: string): boolean =>
  /^c?(std(int|def|bool|io|lib|align|arg)|inttypes|string|limits|wchar|uchar|assert|math)(\.h)?$/.test(name);
