/**
 * What the headers of common SDKs and C libraries define, for a header that comes without them. Every macro and type here
 * gives way to the header's own of the same name.
 */
import type { Abi } from "../../abi/abis";

interface Sdk {
  /** Matches the headers that this entry stands in for. They change no packing, and nobody is asked for them. */
  readonly headers: RegExp;
  /** Words that say nothing about layout. One that ends in `()` takes arguments. */
  readonly annotations?: string;
  /** Words for the attribute `packed`. Some compilers also take them before `struct`. */
  readonly packed?: string;
  /** What follows `#define`, a macro a line. */
  readonly macros?: string;
  readonly types?: string;
}

/** Windows names its anonymous members with these, for compilers that have none. */
const NAMELESS = ["DUMMYUNIONNAME", "DUMMYSTRUCTNAME", "__C89_NAMELESSUNIONNAME", "__C89_NAMELESSSTRUCTNAME"].flatMap(
  (name) => ["", 1, 2, 3, 4, 5, 6, 7, 8, 9].map((number) => `${name}${number}`),
);

const SDKS: Readonly<Record<string, Sdk>> = {
  "C and POSIX": {
    headers: new RegExp(
      "^(" +
        "(assert|complex|ctype|errno|fenv|float|inttypes|iso646|limits|locale|math|setjmp|signal|std(align|arg|atomic|bit|bool|def|int|io|lib|noreturn)|" +
        "strings?|tgmath|threads|time|uchar|wchar|wctype|alloca|byteswap|dirent|dlfcn|elf|endian|fcntl|features|getopt|" +
        "grp|malloc|memory|netdb|poll|pthread|pwd|regex|sched|semaphore|syslog|termios|unistd|utime)\\.h|" +
        "(sys|arpa|net|netinet|machine)/.+)$",
    ),
    annotations:
      "__BEGIN_DECLS __END_DECLS _BEGIN_STD_C _END_STD_C __THROW __THROWNL __wur __nonnull() _Noreturn " +
      "__cdecl __stdcall __fastcall __thiscall __vectorcall",
    macros: `
      __flexarr []
      offsetof(type, member) __builtin_offsetof(type, member)
      NULL ((void *)0)
      MIN(a, b) ((a) < (b) ? (a) : (b))
      MAX(a, b) ((a) > (b) ? (a) : (b))
      __LITTLE_ENDIAN 1234
      __BIG_ENDIAN 4321
      LITTLE_ENDIAN 1234
      BIG_ENDIAN 4321
      INET_ADDRSTRLEN 16`,
    types: `
      struct timespec { time_t tv_sec; long tv_nsec; };
      struct timeval { time_t tv_sec; suseconds_t tv_usec; };
      struct tm {
        int tm_sec, tm_min, tm_hour, tm_mday, tm_mon, tm_year, tm_wday, tm_yday, tm_isdst;
      #ifdef __linux__
        long tm_gmtoff; const char *tm_zone;
      #endif
      };
      struct iovec { void *iov_base; size_t iov_len; };
      struct in_addr { in_addr_t s_addr; };
      struct in6_addr { uint8_t s6_addr[16]; } __attribute__((aligned(4)));
      struct sockaddr { sa_family_t sa_family; uint8_t sa_data[14]; };
      struct sockaddr_in { sa_family_t sin_family; in_port_t sin_port; struct in_addr sin_addr; uint8_t sin_zero[8]; };
      typedef unsigned char char8_t;`,
  },
  CMSIS: {
    headers:
      /^(cmsis(_(compiler|gcc|armcc|armclang|iccarm|version|os2?))?|core_(cm|sc|armv)\w+|arm_math|stm32[a-z]\w+xx(_(hal|ll)(_[a-z\d]+)?)?)\.h$/,
    annotations:
      "__IO __I __O __IM __OM __IOM __WEAK __USED __NO_RETURN __RESTRICT __weak __ALIGN_BEGIN __NO_INIT __INLINE",
    packed: "__PACKED",
    macros: `
      __PACKED_STRUCT struct __attribute__((packed))
      __PACKED_UNION union __attribute__((packed))
      __ALIGNED(n) __attribute__((aligned(n)))
      __ALIGN_END __attribute__((aligned(4)))
      __STATIC_INLINE static inline
      __STATIC_FORCEINLINE static inline`,
    types: `
      typedef int8_t q7_t; typedef int16_t q15_t; typedef int32_t q31_t; typedef int64_t q63_t;
      typedef enum { DISABLE, ENABLE } FunctionalState;`,
  },
  Mbed: {
    headers: /^(platform\/)?mbed(_toolchain|_assert)?\.h$/,
    annotations:
      "MBED_UNUSED MBED_USED MBED_WEAK MBED_NORETURN MBED_NOINLINE MBED_FORCEINLINE MBED_DEPRECATED() " +
      "MBED_DEPRECATED_SINCE() MBED_SECTION()",
    macros: `
      MBED_PACKED(keyword) keyword __attribute__((packed))
      MBED_ALIGN(n) __attribute__((aligned(n)))
      MBED_STATIC_ASSERT(...) _Static_assert(__VA_ARGS__)
      MBED_STRUCT_STATIC_ASSERT(...) _Static_assert(__VA_ARGS__)`,
    types: "typedef uint64_t us_timestamp_t;",
  },
  lwIP: {
    headers: /^(lwip\/.+|arch\/cc\.h)$/,
    annotations: "PACK_STRUCT_BEGIN PACK_STRUCT_END",
    macros: `
      PACK_STRUCT_STRUCT __attribute__((packed))
      PACK_STRUCT_FIELD(member) member
      PACK_STRUCT_FLD_8(member) member
      PACK_STRUCT_FLD_S(member) member
      ETH_HWADDR_LEN 6`,
    types: `
      typedef uint8_t u8_t; typedef uint16_t u16_t; typedef uint32_t u32_t; typedef uint64_t u64_t;
      typedef int8_t s8_t, err_t; typedef int16_t s16_t; typedef int32_t s32_t; typedef int64_t s64_t;
      typedef uintptr_t mem_ptr_t;
      typedef struct ip4_addr { in_addr_t addr; } ip4_addr_t;
      typedef struct ip4_addr_packed { in_addr_t addr; } __attribute__((packed)) ip4_addr_p_t;
      typedef struct ip6_addr_packed { in_addr_t addr[4]; } __attribute__((packed)) ip6_addr_p_t;
      struct eth_addr { uint8_t addr[6]; };`,
  },
  Zephyr: {
    headers: /^(zephyr\/.+|(zephyr|toolchain)\.h)$/,
    annotations:
      "__noinit __unused __used __deprecated __may_alias __must_check __syscall ALWAYS_INLINE LOG_MODULE_REGISTER() " +
      "LOG_MODULE_DECLARE() K_MSGQ_DEFINE() K_SEM_DEFINE() K_MUTEX_DEFINE() K_FIFO_DEFINE() K_WORK_DEFINE() " +
      "K_TIMER_DEFINE() K_THREAD_DEFINE() K_THREAD_STACK_DEFINE() RING_BUF_DECLARE() SYS_INIT()",
    packed: "__packed",
    macros: `
      __aligned(n) __attribute__((aligned(n)))
      BUILD_ASSERT(...) _Static_assert(__VA_ARGS__)
      FLEXIBLE_ARRAY_DECLARE(type, name) type name[]
      BIT(n) (1UL << (n))
      BIT64(n) (1ULL << (n))
      ARRAY_SIZE(array) (sizeof(array) / sizeof((array)[0]))
      DIV_ROUND_UP(n, d) (((n) + (d) - 1) / (d))
      ROUND_UP(n, d) (((n) + (d) - 1) / (d) * (d))`,
    types: `
      typedef long atomic_t, atomic_val_t;
      typedef struct _snode { struct _snode *next; } sys_snode_t;
      typedef struct { sys_snode_t *head, *tail; } sys_slist_t;
      typedef struct { uint8_t val[6]; } bt_addr_t;
      typedef struct { uint8_t type; bt_addr_t a; } bt_addr_le_t;`,
  },
  "ESP-IDF": {
    headers: new RegExp(
      "^(esp_(attr|err|log|types|system|assert|bit_defs|timer|check|compiler|now|wifi|event|mac|netif|sleep|partition|crc)|" +
        "nvs(_flash)?|driver/(gpio|uart|i2c|i2s|spi_master|adc|ledc|twai)|freertos(/.+)?)\\.h$",
    ),
    annotations:
      "IRAM_ATTR DRAM_ATTR RTC_DATA_ATTR RTC_NOINIT_ATTR RTC_FAST_ATTR RTC_SLOW_ATTR RTC_RODATA_ATTR __NOINIT_ATTR " +
      "EXT_RAM_ATTR EXT_RAM_BSS_ATTR NOINLINE_ATTR FORCE_INLINE_ATTR ICACHE_FLASH_ATTR ICACHE_RAM_ATTR FLAG_ATTR() " +
      "ESP_EVENT_DECLARE_BASE() ESP_EVENT_DEFINE_BASE()",
    packed: "PACKED_ATTR",
    macros: `
      WORD_ALIGNED_ATTR __attribute__((aligned(4)))
      DMA_ATTR __attribute__((aligned(4)))
      ESP_STATIC_ASSERT(...) _Static_assert(__VA_ARGS__)
      ESP_NOW_ETH_ALEN 6`,
    types: `
      typedef int esp_err_t;
      typedef void *TaskHandle_t, *QueueHandle_t, *SemaphoreHandle_t, *TimerHandle_t, *EventGroupHandle_t;`,
  },
  Arduino: {
    headers:
      /^((arduino|wprogram|pgmspace|spi|wire|sd|eeprom|servo|softwareserial|wifi|msp430\w*)\.h|(avr|util|compat)\/.+)$/,
    annotations: "PROGMEM EEMEM",
    macros: "_BV(n) (1 << (n))",
    types: "typedef bool boolean; typedef uint8_t byte; typedef unsigned int word;",
  },
  Linux: {
    headers: /^(linux|asm|asm-generic|uapi)\/.+$/,
    annotations:
      "__user __force __iomem __bitwise __bitwise__ __rcu __percpu __kernel __private __nonstring __maybe_unused " +
      "__always_unused __always_inline __attribute_const__ __designated_init __no_randomize_layout __read_mostly",
    macros: `
      __counted_by(n) __attribute__((counted_by(n)))
      __counted_by_le(n) __counted_by(n)
      __counted_by_be(n) __counted_by(n)
      __aligned_largest __attribute__((aligned))
      __DECLARE_FLEX_ARRAY(type, name) type name[]
      DECLARE_FLEX_ARRAY(type, name) type name[]
      DECLARE_BITMAP(name, bits) unsigned long name[((bits) + sizeof(long) * 8 - 1) / (sizeof(long) * 8)]
      __struct_group(tag, name, extra, members...) union { struct { members } extra; struct tag { members } extra name; } extra
      struct_group(name, members...) __struct_group(, name, , members)
      BIT_ULL(n) (1ULL << (n))
      _BITUL(n) (1UL << (n))
      _BITULL(n) (1ULL << (n))
      ETH_ALEN 6
      IFNAMSIZ 16`,
    types: "typedef int64_t __aligned_s64 __attribute__((aligned(8)));",
  },
  Windows: {
    headers:
      /^(win(dows|def|nt|base|user|gdi|error|sock2?|ioctl|ternl|apifamily)|minwindef|basetsd|guiddef|tchar|sal|specstrings|ws2tcpip|wtypes|ntdef|ntddk|wdm|objbase|intrin|io|conio)\.h$/,
    annotations:
      "FAR NEAR IN OUT OPTIONAL UNALIGNED WINAPI CALLBACK APIENTRY NTAPI STDMETHODCALLTYPE WINBASEAPI NTSYSAPI " +
      "FORCEINLINE __forceinline __C89_NAMELESS __MINGW_EXTENSION _ANONYMOUS_UNION _ANONYMOUS_STRUCT " +
      "BEGIN_INTERFACE END_INTERFACE CONST_VTBL",
    macros: `
      ${NAMELESS.join("\n")}
      WINAPI_FAMILY_PARTITION(partitions) 1
      __LONG32 int
      MAX_PATH 260
      ANYSIZE_ARRAY 1
      CONST const
      VOID void
      DECLSPEC_ALIGN(n) __declspec(align(n))
      C_ASSERT(test) _Static_assert(test)
      FIELD_OFFSET(type, member) __builtin_offsetof(type, member)
      ARRAYSIZE(array) (sizeof(array) / sizeof((array)[0]))
      _countof(array) (sizeof(array) / sizeof((array)[0]))
      DECLARE_HANDLE(name) typedef void *name
      DEFINE_GUID(...) extern int __guid
      DEFINE_ENUM_FLAG_OPERATORS(type)`,
    types: `
      typedef struct _GUID { DWORD Data1; WORD Data2, Data3; BYTE Data4[8]; } GUID, CLSID, IID, UUID;
      typedef struct _FILETIME { DWORD dwLowDateTime, dwHighDateTime; } FILETIME;
      typedef struct _SYSTEMTIME { WORD wYear, wMonth, wDayOfWeek, wDay, wHour, wMinute, wSecond, wMilliseconds; } SYSTEMTIME;
      typedef struct tagPOINT { LONG x, y; } POINT;
      typedef struct tagSIZE { LONG cx, cy; } SIZE;
      typedef struct tagRECT { LONG left, top, right, bottom; } RECT;
      typedef struct _LUID { DWORD LowPart; LONG HighPart; } LUID;
      typedef struct _LIST_ENTRY { struct _LIST_ENTRY *Flink, *Blink; } LIST_ENTRY;
      typedef struct tagRGBQUAD { BYTE rgbBlue, rgbGreen, rgbRed, rgbReserved; } RGBQUAD;
      typedef struct tagBITMAPINFOHEADER {
        DWORD biSize; LONG biWidth, biHeight; WORD biPlanes, biBitCount; DWORD biCompression, biSizeImage;
        LONG biXPelsPerMeter, biYPelsPerMeter; DWORD biClrUsed, biClrImportant;
      } BITMAPINFOHEADER;
      typedef struct tagBITMAPFILEHEADER {
        WORD bfType; DWORD bfSize __attribute__((packed)); WORD bfReserved1, bfReserved2;
        DWORD bfOffBits __attribute__((packed));
      } BITMAPFILEHEADER;
      typedef struct tWAVEFORMATEX {
        WORD wFormatTag, nChannels; DWORD nSamplesPerSec, nAvgBytesPerSec; WORD nBlockAlign, wBitsPerSample, cbSize;
      } __attribute__((packed)) WAVEFORMATEX;
      typedef SHORT VARIANT_BOOL; typedef BOOL WINBOOL; typedef CHAR CCHAR; typedef DWORD ACCESS_MASK; typedef LONGLONG USN; typedef LONG_PTR LRESULT;
      typedef void *LPTSTR, *LPCTSTR, *PTSTR, *PCTSTR, *PCSTR, *PCWSTR, *PCHAR, *PUCHAR, *PWCHAR, *PULONG, *PWORD, *BSTR;
      typedef void *HDC, *HKEY, *HICON, *HMENU, *HBITMAP, *HBRUSH, *HCURSOR, *HFONT, *HGLOBAL, *PSID;`,
  },
  MAVLink: {
    headers: /^mavlink_types\.h$/,
    macros: "MAVPACKED(...) __VA_ARGS__ __attribute__((packed))",
  },
  "Unreal and Qt": {
    headers: /^(coreminimal\.h|coretypes\.h|qtglobal)$/,
    types: [8, 16, 32, 64]
      .map((n) => `typedef int${n}_t int${n}, qint${n}; typedef uint${n}_t uint${n}, quint${n};`)
      .join(""),
  },
};

const ALL = Object.values(SDKS);
const wordsOf = (key: "annotations" | "packed") => ALL.flatMap((sdk) => sdk[key]?.split(" ") ?? []);

export const SDK_PACKED_WORDS: ReadonlySet<string> = new Set(wordsOf("packed"));
export const SDK_TYPES = ALL.map(({ types = "" }) => types).join("\n");
export const SDK_MACROS = ALL.flatMap(({ macros }) => macros?.trim().split("\n") ?? [])
  .map((macro) => `#define ${macro.trim()}\n`)
  .join("");

/** Microsoft's source annotations, which are too many to list: `_In_opt_`, `_Field_size_(n)`, `__in_ecount(n)`. */
const SAL =
  /^(_(In|Out|Inout|Outptr|Field|Struct|Ret|Return|Pre|Post|Deref|Null|NullNull|Notnull|Maybenull|Reserved|Success|When|Check|Must|Guarded|Interlocked|Readable|Writable|Printf|Use)_(\w*_)?|__(in|out|inout|field|deref|nullterminated|reserved)(_\w+)?|__(drv|RPC)_\w+)$/;
const ANNOTATIONS = new Set(wordsOf("annotations"));

/** Whether a word says nothing about layout, and if so whether brackets after it are its own. */
export function annotationKind(word: string): "bare" | "call" | undefined {
  if (ANNOTATIONS.has(word)) return "bare";
  return ANNOTATIONS.has(`${word}()`) || (word.length < 80 && SAL.test(word)) ? "call" : undefined;
}

/** C++'s own headers have no extension. */
export const isCppLibraryHeader = (name: string): boolean => /^[a-z_]+$/.test(name);

/** Names that a project may well give to a header of its own, which it would then include in quotes. */
const COMMON_NAME =
  /^((sys|net|machine|util|compat|asm|linux|uapi)\/.+|(io|memory|features|endian|toolchain|signal|elf)\.h)$/;

export function isSdkHeader(written: string, isQuoted: boolean): boolean {
  const name = written.toLowerCase();
  if (/pack(?!et)/.test(name) || (isQuoted && COMMON_NAME.test(name))) return false;
  return (!isQuoted && isCppLibraryHeader(name)) || ALL.some(({ headers }) => headers.test(name));
}

/** The headers and the words that show code to be built for another target than the default. The surest come first. */
const TARGET_SIGNS: readonly (readonly [abi: string, headers: RegExp, words?: RegExp])[] = [
  ["msp430", /^msp430/],
  ["xtensa", /^(esp(_|32|8266)|sdkconfig\.h|nvs_flash\.h)/, /^(esp_err_t|IRAM_ATTR|RTC_DATA_ATTR|PACKED_ATTR)$/],
  ["arm", /mbed\.h|^(cmsis|core_cm|stm32|nrf|zephyr|pico\/)/, /^(__PACKED(_STRUCT|_UNION)?|MBED_PACKED|__IOM?)$/],
  ["avr", /^((arduino|wprogram|wire|softwareserial)\.h$|avr\/)/, /^(PROGMEM|EEMEM|boolean|word)$/],
  ["win64", /^(win(dows|def|nt|sock2)|stdafx|tchar|ntddk)\.h$/, /^(DWORD|[TW]CHAR|LPVOID|HANDLE|WINAPI|__int64)$/],
];

export function likelyAbi(
  headers: readonly string[],
  words: ReadonlySet<string>,
): { abi: string; sign: string } | undefined {
  const signs = [
    ...TARGET_SIGNS.map(([abi, pattern]) => ({ abi, sign: headers.find((name) => pattern.test(name.toLowerCase())) })),
    ...TARGET_SIGNS.map(([abi, , pattern]) => {
      const word = [...words].find((each) => pattern?.test(each));
      return { abi, sign: word && `The name ${word}` };
    }),
    { abi: "avr", sign: words.has("setup") && words.has("loop") ? "setup() with loop()" : undefined },
  ];
  return signs.flatMap(({ abi, sign }) => (sign === undefined ? [] : { abi, sign }))[0];
}

/** A type whose size is the library's or the build's choice. `doubt` says what else it may be on this target. */
export interface LibraryType {
  readonly spelling: string;
  readonly doubt?: string;
}

function fastInteger(name: string, bits: number, { system, intBytes, pointerBytes }: Abi): LibraryType {
  const sized = (size: number) => `${name.startsWith("u") ? "u" : ""}int${size}_t`;
  if (system === "linux") return { spelling: sized(bits === 8 ? 8 : pointerBytes * 8) };
  if (system === "windows" && bits === 16) return { spelling: sized(32), doubt: "MinGW gives it 2" };
  const isGccWider = system === "embedded" && bits < intBytes * 8 && pointerBytes === 4;
  return { spelling: sized(bits), doubt: isGccWider ? "GCC gives it 4" : undefined };
}

function timeType({ name, system, longBytes }: Abi, textOf: (macro: string) => string | undefined): LibraryType {
  if (system === "windows") return { spelling: textOf("_USE_32BIT_TIME_T") === undefined ? "int64_t" : "int32_t" };
  if (longBytes === 8 || textOf("_TIME_BITS") === "64") return { spelling: "int64_t" };
  if (name.startsWith("avr")) return { spelling: "uint32_t" };
  if (name === "riscv32" || name === "xtensa") return { spelling: "int64_t", doubt: "ESP-IDF before 5.0 gives it 4" };
  return { spelling: "int32_t", doubt: system === "linux" ? "musl and _TIME_BITS=64 give it 8" : "newlib gives it 8" };
}

/** `textOf` gives the text of a macro that is defined. */
export function libraryType(
  name: string,
  abi: Abi,
  textOf: (macro: string) => string | undefined,
): LibraryType | undefined {
  const fastBits = /^u?int_fast(8|16|32)_t$/.exec(name)?.[1];
  if (fastBits) return fastInteger(name, Number(fastBits), abi);
  const varies = "other C libraries differ";
  const isLinux64 = abi.system === "linux" && abi.longBytes === 8;
  switch (name) {
    case "time_t":
      return timeType(abi, textOf);
    case "TCHAR":
    case "_TCHAR":
      if ((textOf("UNICODE") ?? textOf("_UNICODE")) !== undefined) return { spelling: "WCHAR" };
      return { spelling: "char", doubt: textOf("_MBCS") === undefined ? "defining UNICODE gives it 2" : undefined };
    case "off_t":
    case "ino_t":
      if (textOf("_FILE_OFFSET_BITS") === "64") return { spelling: name === "off_t" ? "int64_t" : "uint64_t" };
      return { spelling: name, doubt: isLinux64 ? undefined : `${varies}, and _FILE_OFFSET_BITS=64 gives it 8` };
    case "dev_t":
    case "uid_t":
    case "gid_t":
    case "mode_t":
    case "pid_t":
    case "key_t":
    case "clockid_t":
    case "socklen_t":
    case "sa_family_t":
      return { spelling: name, doubt: abi.system === "linux" ? undefined : varies };
    case "wint_t":
      return { spelling: abi.system === "windows" ? "uint16_t" : "unsigned" };
    case "TickType_t":
      return { spelling: "uint32_t", doubt: abi.intBytes === 4 ? undefined : "16-bit ticks give it 2" };
    case "BaseType_t":
    case "UBaseType_t":
      return { spelling: name.startsWith("U") ? "unsigned" : "int", doubt: abi.intBytes === 4 ? undefined : varies };
    default:
      return undefined;
  }
}
