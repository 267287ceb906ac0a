/** What a header may take for granted from its compiler and from system headers, which are not read. */
import type { Abi } from "../../abi/abis";

/** Words that say nothing about layout. */
const EMPTY =
  "__user __force __iomem __bitwise __rcu __nonstring __maybe_unused __deprecated __IO __I __O __IM __OM " +
  "__IOM FAR NEAR UNALIGNED WINAPI CALLBACK APIENTRY NTAPI __cdecl __stdcall __fastcall DUMMYUNIONNAME DUMMYSTRUCTNAME";

const MACROS = `
#define __STDC__ 1
#define __STDC_VERSION__ 201710L
#define __CHAR_BIT__ 8
#define CHAR_BIT 8
#define MAX_PATH 260
#define ANYSIZE_ARRAY 1
#define __flexarr []
#define __SIZE_TYPE__ size_t
#define CONST const
#define VOID void
#define __aligned(n) __attribute__((aligned(n)))
#define __ALIGNED(n) __attribute__((aligned(n)))
#define DECLSPEC_ALIGN(n) __declspec(align(n))
#define __counted_by(n) __attribute__((counted_by(n)))
#define __counted_by_le(n) __counted_by(n)
#define __counted_by_be(n) __counted_by(n)
#define __DECLARE_FLEX_ARRAY(type, name) type name[]
#define __struct_group(tag, name, attributes, members...) \\
  union { struct { members } attributes; struct tag { members } attributes name; } attributes
#define BIT(n) (1UL << (n))
#define UINT8_C(n) n
#define UINT16_C(n) n
#define UINT32_C(n) n ## U
#define UINT64_C(n) n ## ULL
#define INT32_C(n) n
#define INT64_C(n) n ## LL
#define UINT8_MAX 0xff
#define UINT16_MAX 0xffff
#define UINT32_MAX 0xffffffffU
#define UINT64_MAX 0xffffffffffffffffULL
#define UINT_MAX UINT32_MAX
#define INT8_MAX 0x7f
#define INT16_MAX 0x7fff
#define INT32_MAX 0x7fffffff
#define INT_MAX INT32_MAX
`;

const TYPES = `
typedef struct _GUID { DWORD Data1; WORD Data2, Data3; BYTE Data4[8]; } GUID, CLSID, IID;
typedef struct _FILETIME { DWORD dwLowDateTime, dwHighDateTime; } FILETIME;
typedef struct _SYSTEMTIME { WORD wYear, wMonth, wDayOfWeek, wDay, wHour, wMinute, wSecond, wMilliseconds; } SYSTEMTIME;
typedef struct tagPOINT { LONG x, y; } POINT;
typedef struct tagRECT { LONG left, top, right, bottom; } RECT;
struct timespec { time_t tv_sec; long tv_nsec; };
struct in_addr { in_addr_t s_addr; };
struct in6_addr { uint8_t s6_addr[16]; } __attribute__((aligned(4)));
struct sockaddr { sa_family_t sa_family; uint8_t sa_data[14]; };
struct sockaddr_in { sa_family_t sin_family; in_port_t sin_port; struct in_addr sin_addr; uint8_t sin_zero[8]; };
struct timeval { long tv_sec, tv_usec; };
`;

/** The file name in the spans of the prelude's tokens. */
export const PRELUDE_FILE = "<built in>";

export function preludeText(abi: Abi): string {
  const order = abi.endian.toUpperCase();
  const orders = [
    ["__ORDER_LITTLE_ENDIAN__ __LITTLE_ENDIAN LITTLE_ENDIAN", 1234],
    ["__ORDER_BIG_ENDIAN__ __BIG_ENDIAN BIG_ENDIAN", 4321],
    ["__BYTE_ORDER__ __BYTE_ORDER BYTE_ORDER __FLOAT_WORD_ORDER", `__ORDER_${order}_ENDIAN__`],
  ] as const;
  const values: (readonly [names: string, value: string | number])[] = [
    ...orders,
    [EMPTY, ""],
    [[...abi.macros, `__${order}_ENDIAN__`, `__${order}_ENDIAN_BITFIELD`].join(" "), 1],
    abi.rules === "msvc" ? ["_MSC_VER", 1930] : ["__GNUC__", 12],
    ["__SIZEOF_POINTER__ __SIZEOF_SIZE_T__", abi.pointerBytes],
    ["__SIZEOF_LONG__", abi.longBytes],
    ["__WORDSIZE", abi.pointerBytes * 8],
    ["__BITS_PER_LONG BITS_PER_LONG", abi.longBytes * 8],
    ["UINTPTR_MAX SIZE_MAX", `UINT${abi.pointerBytes * 8}_MAX`],
    ["ULONG_MAX", `UINT${abi.longBytes * 8}_MAX`],
  ];
  const defines = values.flatMap(([names, value]) => names.split(" ").map((name) => `#define ${name} ${value}\n`));
  return defines.join("") + MACROS + TYPES;
}

/** Windows headers whose whole job is one pragma. */
export function builtInHeader(name: string): string | undefined {
  const [, pack] = /^pshpack(1|2|4|8|16)\.h$/i.exec(name) ?? [];
  if (pack) return `#pragma pack(push, ${pack})`;
  return name.toLowerCase() === "poppack.h" ? "#pragma pack(pop)" : undefined;
}

/** Headers whose types are built in, so that nobody is asked for them. */
export const isStandardHeader = (name: string): boolean =>
  /^c?(std(int|def|bool|io|lib|align|arg)|inttypes|string|limits|wchar|uchar|assert|math)(\.h)?$/.test(name);
