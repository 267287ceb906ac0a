import { describe, expect, test } from "vitest";
import { recogniseLayout } from "../recognise";
import { compileHeader, recordOf } from "../testing";
import { suggestAbi } from "./compile";

const sizeOf = (text, choices) => recordOf(text, choices).bytes;
const countOf = (expression, before = "") => sizeOf(`${before}\nstruct S { char a[${expression}]; };`);

function errorOf(text, choices) {
  const { layout, diagnostics } = compileHeader(text, choices);
  expect(layout).toBeUndefined();
  const { message, span, fix } = diagnostics.find(({ severity }) => severity === "error");
  return { message, fix, file: span.file, at: text.slice(span.from, span.to) };
}

describe("the preprocessor", () => {
  test.each([
    ["N", "#define N (1 + 2)", 3],
    ["N * 2", "#define N 1 + 2", 5],
    ["ALIGN(5, 4)", "#define ALIGN(n, a) (((n) + (a) - 1) & ~((a) - 1))", 8],
    ["TWICE(TWICE(3))", "#define TWICE(n) \\\n  (2 * (n))", 12],
    ["JOIN(1, 2) + JOIN(, 3) + JOIN(4, )", "#define JOIN(a, b) a ## b", 19],
    ["SECOND(1, 7, 9)", "#define FIRST(a, ...) a\n#define SECOND(a, ...) FIRST(__VA_ARGS__)", 7],
    ["sizeof(QUOTE(abc))", "#define QUOTE(x) #x", 4],
    ["A", "enum { A = 6 };\n#define A A", 6],
    ["N", "#define N 1\n#undef N\n#define N 2", 2],
    [
      "N",
      "#if 0\n don't\n#if 1\n#else\n#endif\n#elif defined(X) || !defined Y\n#define N 4\n#else\n#define N 5\n#endif",
      4,
    ],
    ["N", "#if defined(X) && 1 / X || -1 < 0u\n#define N 1\n#else\n#define N 2\n#endif", 2],
  ])("%s after %j is %i", (expression, before, wanted) => expect(countOf(expression, before)).toBe(wanted));

  test("the target's macros follow the ABI", () => {
    const text =
      "struct S {\n#ifdef _WIN32\n char w;\n#elif __BYTE_ORDER == __BIG_ENDIAN\n char b;\n#else\n char l;\n#endif\n};";
    const names = ["win32", "ppc32", "arm"].flatMap((abi) => Object.keys(recordOf(text, { abi }).offsets));
    expect(names).toEqual(["w", "b", "l"]);
  });

  test("includes are found beside the file that names them, and guards hold", () => {
    const imports = {
      "net/a.h": '#pragma once\n#include "../b.h"\n#include "a.h"\ntypedef B A[2];',
      "b.h": '#ifndef B_H\n#define B_H\n#include "b.h"\ntypedef short B;\n#endif',
    };
    expect(sizeOf('#include "net/a.h"\nstruct S { A a; };', { imports })).toBe(4);
  });

  test("a missing include is asked for only when a type is missing too, and a system's never", () => {
    const includes = '#include <stdint.h>\n#include <time.h>\n#include <vendor.h>\n#include "mine.h"\n';
    expect(compileHeader(`${includes}struct S { int a; };`)).toMatchObject({
      diagnostics: [{ missingImport: "vendor.h" }, { missingImport: "mine.h" }],
      missingImports: [],
    });
    expect(compileHeader(`${includes}struct S { Thing a; };`).missingImports).toEqual(["vendor.h", "mine.h"]);
    expect(errorOf(`${includes}struct S { Thing a; };`).message).toMatch(/Thing.*vendor\.h, mine\.h/);
  });

  test.each([
    ["#pragma pack(1)", 9],
    ["#pragma pack(push, 2)\n#pragma pack(push, 1)\n#pragma pack(pop)", 10],
    ["#pragma pack(push, outer, 2)\n#pragma pack(push, 1)\n#pragma pack(pop, outer)", 16],
    ["#pragma pack(1)\n#pragma pack()", 16],
    ['_Pragma("pack(push, 4)")', 12],
    ["#include <pshpack2.h>", 10],
  ])("%j packs to %i bytes", (before, wanted) =>
    expect(sizeOf(`${before}\nstruct S { char a; double b; };`)).toBe(wanted),
  );
});

test.each([
  ["010 + 0x10 + 0b10 + 1ULL", 27],
  ["'a' - '\\x60' + '\\n'", 11],
  ["~0u >> 28", 15],
  ["(unsigned char) 258", 2],
  ["-7 / 2 + 4", 1],
  ["1 ? 2 : 1 / 0", 2],
  ["sizeof(long) + sizeof(struct { char a; short b; }) + _Alignof(int[3])", 16],
])("the constant %s is %i", (expression, wanted) => expect(countOf(expression)).toBe(wanted));

describe("declarations", () => {
  test("whatever declares no type is passed over", () => {
    const text = `#ifdef __cplusplus
      extern "C" {
      #endif
      extern "C" { __BEGIN_DECLS
      typedef struct node node_t;
      API int open_it(const char *path, struct node *out) __attribute__((nonnull));
      static inline int f(void) { struct local { int z; } l = { '}' }; return l.z; }
      struct node { node_t *next; int (*compare)(const void *, const void *); char *names[2]; char (*row)[9]; };
      extern const struct node nodes[];
      }`;
    expect(compileHeader(text)).toMatchObject({ diagnostics: [], typeNames: ["node_t"] });
    expect(recordOf(text).offsets).toEqual({ next: 0, compare: 8, names: 16, row: 32 });
  });

  test("anonymous members belong to the struct around them", () => {
    const { offsets, bytes } = recordOf(
      "struct S { char tag; union { char text[5]; struct { short a, b; }; }; char z; };",
    );
    expect([offsets, bytes]).toEqual([{ tag: 0, text: 2, a: 2, b: 4, z: 8 }, 10]);
  });

  test("a flexible array is read only at the end of the record", () => {
    const text =
      "struct M { short n; int data[]; }; struct Middle { struct M m; int z; }; struct Last { int a; struct M m; };";
    expect(recordOf(text, { type: "M" }).fields.data.type.repeat).toEqual({ kind: "rest" });
    expect(recordOf(text).fields.m.type.def.members.at(-1).type.repeat).toEqual({ kind: "rest" });
    expect(sizeOf(text, { type: "Middle" })).toBe(8);
    const counted = recordOf("struct M { int n; int data[] __counted_by(n); };").fields.data.type;
    expect(counted.repeat.count).toEqual({ kind: "name", name: "n" });
  });

  test("Linux and Windows names keep their meaning, even where the header defines them", () => {
    const { fields } = recordOf(
      "typedef unsigned __be32; typedef unsigned short WCHAR; struct S { __be32 a; WCHAR b[3]; LONG c; };",
    );
    expect(fields.a.type).toMatchObject({ bits: 32, endian: "big" });
    expect(fields.b.type).toMatchObject({ kind: "text", encoding: "utf16" });
    expect(fields.c.type).toMatchObject({ bits: 32, signed: true });
  });

  test("enums label their values", () => {
    const { type } = recordOf("typedef enum : uint8_t { OFF, ON = 1 << 2, NEXT } Mode; struct S { Mode m; };").fields.m;
    expect(type).toMatchObject({ bits: 8, enum: { name: "Mode" } });
    expect(type.enum.members.map(({ label, value }) => `${label}=${value}`)).toEqual(["OFF=0", "ON=4", "NEXT=5"]);
  });

  test("fields have their comments and their places", () => {
    const text =
      "\ufeffstruct S {\r\n  /** The id.\r\n   * Never 0. */\r\n  int id;\r\n  int x; ///< Metres\r\n  int y;\r\n};";
    const { id, x, y } = recordOf(text).fields;
    expect([id.doc, x.doc, y.doc]).toEqual(["The id. Never 0.", "Metres", undefined]);
    expect(text.slice(x.span.from, x.span.to)).toBe("x");
  });

  test("plain C++ structs are read", () => {
    const text = `namespace io { constexpr int N = 3; enum class Kind : std::uint8_t { a }; using Id = std::uint16_t;
      struct S { S() : id(1), kind{} {} int area() const { return 1; } static const int V = 2;
        bool operator==(const S &other) const; public: Id id = 0; Kind kind{}; std::array<float, N> v; char z; }; }`;
    expect(recordOf(text).offsets).toEqual({ id: 0, kind: 2, v: 4, z: 16 });
  });

  test.each([
    "typedef struct { char a; int b; } PACKED S;",
    "struct ATTR_PACKED S { char a; int b; };",
    "struct S { char a; int b; } __packed;",
    "typedef __packed struct { char a; int b; } S;",
    "#define PACK(d) __pragma(pack(push, 1)) d __pragma(pack(pop))\nPACK(struct S { char a; int b; });",
  ])("%j is packed", (text) => expect(sizeOf(text)).toBe(5));

  test("packed after a typedef's name is ignored, as by compilers, with a warning", () => {
    const text = "typedef struct { char a; int b; } S __attribute__((packed));";
    expect(sizeOf(text)).toBe(8);
    expect(compileHeader(text).diagnostics[0].message).toMatch(/ignore packed/);
  });
});

describe("C++", () => {
  test.each([
    ["constexpr int N(3);", "N", 3],
    ['constexpr char TAG[] = "ab" "é";', "sizeof TAG", 5],
    ["static const short T[] = { 1, 2, 3, };", "sizeof(T) / sizeof(*T) + std::size(T)", 6],
    ["struct A { char c; struct { int x, y[3]; } in; };", "offsetof(A, in.y[1]) + (size_t)&((A *)0)->in", 16],
    ["struct A { long t[2]; };", "sizeof(A::t) + sizeof(decltype(A::t[0]))", 24],
    [
      "namespace a::b { enum class K : char; enum class K : char { X = 4 }; } namespace s = a::b;",
      "size_t(s::K::X)",
      4,
    ],
    ["namespace a { inline namespace v2 { const int N = 2; } } using a::N;", "N", 2],
    ["namespace { const int N = 5; } namespace a { const int M = 2; } using namespace a;", "std::max(N, M)", 5],
    ["struct A { struct B; enum { N = 7 }; }; struct A::B { char c[N]; };", "sizeof(A::B)", 7],
    ["using M = std::array<std::array<std::byte, (8 >> 1)>, 2>;", "sizeof(M)", 8],
    ["enum class K : short {}; using U = std::underlying_type_t<K>;", "sizeof(U)", 2],
    ["class E {};", "sizeof(E)", 1],
    ["typedef struct { void (WINAPI *f)(int); } C;", "sizeof(C)", 8],
    [
      "struct A { A(int x) : a(x), b{x} {} A() = delete; int a, f(), b; auto g() -> int { return 1; } };",
      "sizeof(A)",
      8,
    ],
    ["using T [[gnu::aligned(16)]] = int; struct A { char a; T b; };", "sizeof(A)", 32],
    ["using T __attribute__((aligned(16))) = int; struct A { char a; T b; };", "sizeof(A)", 32],
    ["constexpr auto N = 4uz;", "N + sizeof(N) + sizeof(true)", 13],
    ["#if 2 > 1 and not defined(_WIN32)\nconstexpr int N = 3;\n#endif", "N", 3],
    ["template <class T, int N = 3> struct V { T v[N]; V<T, N> operator-() const; };", "sizeof(V<V<short, 2>>)", 12],
    ["template <size_t N> using Text = char[N];", "sizeof(Text<5>)", 5],
    ["template <class D> struct Mixin { void f(); }; struct A : Mixin<A> { int a; };", "sizeof(A)", 4],
    ["template <class T> struct Of { using Pair = T[2]; }; template struct Of<int>;", "sizeof(Of<int>::Pair)", 8],
    ["#pragma pack(1)\ntemplate <class T> struct P { char a; T b; };\n#pragma pack()", "sizeof(P<int>)", 5],
  ])("after %j, %s is %i", (before, expression, wanted) => {
    const text = `${before}\nstruct S { char a[${expression}]; };`;
    expect(compileHeader(text)).toMatchObject({ diagnostics: [], recordBytes: wanted });
  });

  test("a base's members are the class's own, unless a name is taken", () => {
    expect(recordOf("struct B { short id; }; struct S : B { int v; };").offsets).toEqual({ id: 0, v: 4 });
    expect(recordOf("struct B { short v; }; struct S : B { int v; };").offsets).toEqual({ B: 0, v: 4 });
  });

  test("structs of one name are told apart by their scopes", () => {
    const text = "namespace v1 { struct H { char x; }; } namespace v2 { struct H { int x; }; struct Only { H h; }; }";
    expect(compileHeader(text).typeNames).toEqual(["v1::H", "v2::H", "Only"]);
    expect(["v1::H", "Only"].map((type) => sizeOf(text, { type }))).toEqual([1, 4]);
  });

  test.each([
    "class Packet { uint8_t id; };",
    "struct Packet { uint8_t id; size_t size() const { return 1; } };",
    "enum class Kind : std::uint8_t { a }; struct Packet { Kind kind; };",
    "typedef __PACKED_STRUCT { uint8_t id; } Packet;",
    "struct Packet { byte id; int level; };\nPacket packet;\nvoid setup() {}",
    "Mine is:\n```c\nstruct Packet { uint8_t id; };\n```",
  ])("%j is known for a header when it is pasted", (text) => expect(recogniseLayout(text)).toBe("c"));

  test("C may use its keywords as names", () => {
    const text = "struct E {}; struct S { struct E e; char class, template, operator[2], private : 8, namespace; };";
    expect(sizeOf(text)).toBe(6);
  });
});

describe("errors", () => {
  test("an unknown type matters only where it is needed", () => {
    const text = "struct Bad { Mystery m; }; struct Good { Mystery *p; struct Bad *q; };";
    expect(sizeOf(text)).toBe(16);
    expect(errorOf(text, { type: "Bad" })).toMatchObject({ at: "Mystery" });
  });

  test.each([
    ["struct S { uint23_t a; };", "uint23_t", /uint32_t/],
    ["struct S { int a[COUNT]; };", "COUNT", /#define/],
    ["struct S { int a\n int b; };", "a", /Expected ;/],
    ["struct S { int a; COMMON_FIELDS(x); };", "COMMON_FIELDS", /Unknown macro/],
    ["struct S { COMMON_FIELDS int a; };", "COMMON_FIELDS", /Unknown/],
    ["struct S { struct S again; };", "struct", /not defined before/],
    ["struct S { char a : 9; };", "a", /1 to 8 bits/],
    ["struct S { int a, a; };", "a", /already/],
    ["struct S { int a[1 - 2]; };", "[", /-1 elements/],
    ["struct S { int a; /* oops };", "/*", /never ends/],
    ["struct S : Base { int a; };", "Base", /Unknown type Base/],
    ["typedef int V __attribute__((vector_size(16))); struct S { V v; };", "vector_size", /not supported/],
    ["int f(void);", "", /no struct/],
  ])("%j is located at %s", (text, at, message) => {
    expect(errorOf(text)).toMatchObject({ at, message: expect.stringMatching(message) });
  });

  const chain = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join("\n");
  test.each([
    ["doubling macros", `${chain(60, (n) => `#define M${n + 1} M${n} M${n}`)}\nM60`],
    ["doubling words", `#define J(a) a##a\n#define D(a) J(a)\n${"D(".repeat(60)}x${")".repeat(60)}`],
    ["doubling structs", `struct S0 { int a; };${chain(70, (n) => `struct S${n + 1} { S${n} a, b; };`)}`],
    ["an include of itself", '#include "a.h"'],
    ["deep brackets", `struct S { int a[${"(".repeat(50_000)}]; };`],
    ["deep structs", "struct S { ".repeat(50_000)],
    ["deep types", `struct S { int a${"[1]".repeat(50_000)}; };`],
  ])("%s meet a limit", (_, text) => {
    expect(errorOf(text, { imports: { "a.h": '#include "a.h"' } }).message).toMatch(/limit of/);
  });
});

test("another ABI is suggested only where it explains the file's size", () => {
  const source = { language: "c", text: "struct S { char a; double b; };" };
  expect(suggestAbi(source, 32)).toBeUndefined();
  expect(suggestAbi(source, 36)).toEqual({ abi: "i386", recordBytes: 12, currentBytes: 16 });
  expect(suggestAbi(source, 27)).toMatchObject({ abi: "packed" });
  expect(suggestAbi(source, 31)).toBeUndefined();
});
