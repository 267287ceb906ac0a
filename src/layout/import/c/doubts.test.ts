import { describe, expect, test } from "vitest";
import { compileHeader } from "../testing";

const R = "struct R { char a; int b; };";
const BOX = "template <class T> struct Box { T t; };";

function warningsOf(text, choices) {
  const { diagnostics } = compileHeader(text, choices);
  expect(diagnostics.filter(({ severity }) => severity === "error")).toEqual([]);
  return diagnostics.map(({ message }) => message);
}

describe("what may change the layout is named in a warning", () => {
  test.each([
    ["pack_on.h", `#include "pack_on.h"\n${R}`],
    ["vendor.h", `#include <vendor.h>\n${R}`],
    ["util/config.h", `#include "util/config.h"\n${R}`],
    ["inner.h", `#include "outer.h"\n${R}`],
    ["extra.h", 'struct R { int a;\n#if __has_include("extra.h")\nint b;\n#endif\n};'],
    ["WIDE", "struct R {\n#if WIDE\nlong a;\n#else\nint a;\n#endif\n};"],
    ["DEBUG", "struct R { int a;\n#ifdef DEBUG\nint b;\n#endif\n};"],
    [
      "WIDE",
      "#ifdef WIDE\ntypedef long T;\n#else\ntypedef int T;\n#endif\nstruct I { T t; };\nstruct R { struct I i; };",
    ],
    ["LEVEL", "#if LEVEL > 2\n#define N 8\n#else\n#define N 4\n#endif\n#define M (N + 1)\nstruct R { char a[M]; };"],
    ["FULL", "#ifdef FULL\n#define HAS_B\n#endif\n#undef OTHER\nstruct R { int a;\n#ifdef HAS_B\nint b;\n#endif\n};"],
    ["SMALL", "#ifndef SMALL\n#define HAS_B\n#endif\nstruct R { int a;\n#ifdef HAS_B\nint b;\n#endif\n};"],
    ["MORE", "enum { A,\n#ifdef MORE\nB,\n#endif\nCOUNT };\nstruct R { char a[COUNT]; };"],
    ["TIGHT", `#ifdef TIGHT\n#pragma pack(push, 1)\n#endif\n${R}`],
    [
      "TIGHT",
      "#ifdef TIGHT\n#define ATTR __attribute__((packed))\n#else\n#define ATTR\n#endif\nstruct R { char a; int b; } ATTR;",
    ],
    ["V2", `#ifdef V2\nstruct R { long a; };\n#else\n${R}\n#endif`],
    [
      "PATH_MAX",
      "#include <limits.h>\n#ifndef PATH_MAX\n#define PATH_MAX 256\n#endif\nstruct R { char a[PATH_MAX]; };",
    ],
    ["BIG_ENDIAN", "struct R {\n#ifdef BIG_ENDIAN\nchar a;\n#endif\nchar b; };"],
    ["WIRE_BEGIN", `WIRE_BEGIN\n${R}\nWIRE_END`],
    ["WIRE_BEGIN", `WIRE_BEGIN(1)\nstruct Q { int q; };\n${R}`],
    ["WIRE", `WIRE ${R}`],
    ["WIRE", "WIRE(struct R { char a; int b; });"],
    ["WIRE", "struct WIRE R { char a; int b; };"],
    ["WIRE", "struct WIRE(1) R { char a; int b; };"],
    ["WIRE", "struct R { char a; int b; } WIRE;"],
    ["WIRE", "struct R { char a; int b; } WIRE(4);"],
    ["WIRE", "typedef WIRE struct { char a; int b; } R;"],
    ["WIRE", "typedef struct { char a; int b; } WIRE R;"],
    ["WIRE", "typedef struct { char a; int b; } R WIRE;"],
    ["WIRE", "typedef int T WIRE; struct R { char a; T b; };"],
    ["WIRE", `${R}\nWIRE(struct) Last { int a; };`],
    ["ALIGNMENT", `#pragma pack(push, ALIGNMENT)\n${R}`],
    ["ms_struct", `#pragma ms_struct on\n${R}`],
    ["strange", "struct R { char a; int b __attribute__((strange)); };"],
    ["FIELD", "struct R { int a; int FIELD(b); int f() const; operator int(); };"],
    ["packed before struct", `__attribute__((packed)) ${R}`],
    ["sizeof(struct R) == 5", `${R}\n_Static_assert(sizeof(struct R) == 5, "wire");`],
    ["__cplusplus", "#ifdef __cplusplus\nenum K : char { A };\n#else\nenum K { A };\n#endif\nstruct R { enum K k; };"],
    ["__cplusplus", "struct E {}; struct R { struct E e; char a; };"],
    ["Arduino.h", "#include <Arduino.h>\nstruct R { int a; };"],
    ["such as avr", "struct R { int a; };\nvoid setup() {}\nvoid loop() {}"],
    ["The name boolean", "struct R { boolean on; int a; };"],
    ["such as msp430", "#include <msp430.h>\nstruct R { int a; };"],
    ["such as arm", '#include "stm32f4xx_hal.h"\nstruct R { long a; };'],
    ["such as arm", "#include <zephyr/kernel.h>\nstruct R { size_t a; };"],
    ["such as win64", "struct R { DWORD a; long b; };"],
    ["such as win64", "typedef unsigned long DWORD; struct R { DWORD a; };"],
    ["earlier declaration", `struct __attribute__((packed)) R; ${R}`],
    ["Clang ignores", "using T = int __attribute__((aligned(8))); struct R { char a; T b; };"],
    ["WIDE", "template <class T> struct Box { T t;\n#if WIDE\nT u;\n#endif\n};\nstruct R { Box<int> b; };"],
    [
      "empty template",
      "template <class T> struct Tag {}; struct A : Tag<int> { char a; }; struct R : Tag<int> { A a; };",
    ],
    ["UNICODE", "struct R { TCHAR name[8]; };"],
    ["io::Part", "namespace io { struct Part { int a; }; }\nstruct R { Part p; };"],
    ["GCC", "struct B { B() = default; int a; char b; }; struct R : B { char c; };"],
    ["time_t", "struct R { struct timespec t; };", { abi: "arm" }],
    ["avr-gcc", "struct R { uint8_t a : 5, b : 5; };", { abi: "avr" }],
    ["a::R or b::R", "namespace a { struct R { int a; }; } namespace b { struct R { char a; }; }", { type: "R" }],
  ])("%s in %j", (name, text, choices = {}) => {
    const imports = { "outer.h": '#include "inner.h"' };
    expect(warningsOf(text, { imports, ...choices }).join("\n")).toContain(name);
  });
});

describe("what cannot change it is passed over in silence", () => {
  test.each([
    `#ifndef R_H\n#define R_H\n#include <time.h>\n#include <sys/types.h>\n#pragma pack(1)\n${R}\n#endif`,
    `#ifdef __cplusplus\nextern "C" {\n#endif\n${R}\n#ifdef __cplusplus\n}\n#endif`,
    `${R}\n#include "later.h"`,
    "struct R { DWORD a; WORD b; };",
    "typedef int boolean; struct R { boolean on; long word; };",
    "#include <SPI.h>\n#include <EEPROM.h>\nstruct R { uint8_t a; };",
    '#include "esp_now.h"\n#include "driver/gpio.h"\nESP_EVENT_DECLARE_BASE(E);\n' + R,
    `LOG_MODULE_REGISTER(app, LOG_LEVEL_INF);\nK_MSGQ_DEFINE(q, 8, 10, 4);\n${R}`,
    `Here is mine:\n\n\`\`\`c\n${R}\n\`\`\`\nand it fails.`,
    "#ifndef N\n#define N 4\n#endif\nstruct R { char a[N]; };",
    `#ifdef DEBUG\nvoid dump(struct R *r);\n#define LOG(x) x\n#endif\n${R}`,
    `#ifndef NO_RECORDS\n${R}\n#endif`,
    "struct Other {\n#ifdef X\nint x;\n#endif\nMystery m; };\ntypedef struct Other other_t;\nstruct R { other_t *p; };",
    "#undef WIDE\nstruct R {\n#ifdef WIDE\nlong b;\n#endif\nint a; };",
    "struct R {\n#if defined(_WIN32) && WIDE\nlong b;\n#endif\nint a; };",
    "#ifdef _MSC_VER\n#define ATTR\n#else\n#define ATTR __attribute__((packed))\n#endif\nstruct R { char a; int b; } ATTR;",
    "struct R { int a;\nvoid f() {\n#ifdef DEBUG\nlog();\n#endif\n}\n};",
    `API int open_it(void);\nAPI struct R *next(void);\n${R}\nstatic_assert(sizeof(struct R) == 8, "");`,
    "#include <vector>\ntemplate <class T> struct Box { T t; };\nstruct R { Box<int> *p; std::vector<int> all() const; };",
  ])("%j", (text) => expect(warningsOf(text)).toEqual([]));

  test("a macro from the build settles its #if", () => {
    const text = "struct R {\n#if WIDE\nlong a;\n#else\nint a;\n#endif\n};";
    expect(compileHeader(text, { defines: ["WIDE"] })).toMatchObject({ diagnostics: [], recordBytes: 8 });
    expect(compileHeader(text, { defines: ["WIDE=0"] })).toMatchObject({ diagnostics: [], recordBytes: 4 });
  });
});

test.each([
  ["Virtual functions", "struct R { virtual void f(); int a; };"],
  ["Virtual functions", "struct B { inline virtual ~B(); }; struct R : B { int a; };"],
  ["Virtual functions", "struct R { [[nodiscard]] virtual int f(); int a; };"],
  ["Virtual base", "struct B { int b; }; struct R : public virtual B { int a; };"],
  ["specializations", `${BOX} template <> struct Box<int> { char c; }; struct R { Box<int> b; };`],
  ["specializations", `${BOX} template <class T> requires (sizeof(T) > 1) struct Box<T> {}; struct R { Box<int> b; };`],
  ["aligned typedef", `${BOX} typedef int T __attribute__((aligned(8))); struct R { Box<T> b; };`],
  ["kind of parameter", "template <class... T> struct Box { int a; }; struct R { Box<int> b; };"],
  ["needs more", `${BOX} struct R { Box<> b; };`],
  [
    "two meanings",
    "enum { N = 2 }; namespace a { template <class T> struct B { T x[N]; }; enum { N = 5 }; } struct R { a::B<int> b; };",
  ],
  [
    "two meanings",
    "enum { N = 2 }; struct A { enum { N = 5 }; }; template <class T> struct B : T { char x[N]; }; struct R : B<A> {};",
  ],
  ["choose R", `${R} class Loader { std::vector<R> all; };`],
  ["std::string", "struct R { std::string s; };"],
  ["no_unique_address", "struct E {}; struct R { [[no_unique_address]] E e; int a; };"],
  ["ALIGNED", "struct R { char ALIGNED(4) data[3]; int a; };"],
  ["members", "struct R { int R::*p; };"],
  ["count", "constexpr int count() { return 4; } struct R { char a[count()]; };"],
  ["n is not", "int n = 4; struct R { char a[n]; };"],
  ["f", "const int N = 2; namespace a { const int N = f(); struct R { char a[N]; }; }"],
])("%s is an error in %j", (name, text) => {
  const [first] = compileHeader(text).diagnostics;
  expect(first).toMatchObject({ severity: "error", message: expect.stringContaining(name) });
});

test("templates that double meet a limit", () => {
  const doubling = Array.from(
    { length: 30 },
    (_, n) => `template <class T> struct T${n + 1} { T${n}<char> a; T${n}<char> b; };`,
  );
  const text = `template <class T> struct T0 { T t; }; ${doubling.join("")} struct R { T30<int> t; };`;
  expect(compileHeader(text).diagnostics[0].message).toContain("limit");
});
