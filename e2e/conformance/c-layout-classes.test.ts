import { describe, expect, test } from "vitest";
import { clangLayouts, modelLayout } from "../../scripts/record-layouts.js";
import { openHeader } from "../../src/layout/import/c/compile";
import * as sizes from "../../src/layout/constant";
import { runs, seededRandom } from "../fuzz/mutate";
import { CLANG_TARGETS, works } from "./tools";

const TARGETS = { ...CLANG_TARGETS, avr: "avr", msp430: "msp430", riscv32: "riscv32" };
/** No `short`: clang aligns it to 2 bytes on AVR, where we follow GCC. */
const SCALARS = ["char", "bool", "char16_t", "int", "long", "long long", "float", "double", "long double", "void *"];
const NAMESPACES = ["a", "b", "a::c"];

/** Every scope has its own `N`, `Word`, `Kind` and `Part`, so a name that is looked up wrongly changes a size. */
function randomHeader(random, count) {
  const pick = (items) => items[random(items.length)];
  let serial = 0;
  const constant = (storage) => {
    const value = 1 + random(5);
    return pick([
      `${storage} constexpr int N = ${value};`,
      `${storage} const unsigned char N = ${256 + value} & 255;`,
      `constexpr ${storage} auto N{${value}u};`,
      `${storage} inline long const other${serial++} = 9, N = ${value};`,
      `enum { N = ${value} };`,
    ]);
  };
  const shadows = (storage) => [
    constant(storage),
    pick([`using Word = ${pick(SCALARS)};`, `typedef ${pick(SCALARS)} Word;`]),
    `enum ${pick(["class", "struct"])} Kind ${pick(["", ": char", ": long"])} { First = ${random(4)}, Count };`,
    `struct Part { ${pick(SCALARS)} v[${1 + random(3)}]; };`,
  ];
  const some = (items) => items.filter(() => random(3) === 0).join(" ");
  const qualifier = () => pick(["", "", "", "::", "::a::", "::b::"]);
  const length = () =>
    pick([
      `${qualifier()}N`,
      `static_cast<int>(${qualifier()}Kind::Count)`,
      `(unsigned)${qualifier()}Kind::Count + int(N > 2)`,
      `sizeof(${qualifier()}Word)`,
      `sizeof(((${qualifier()}Part *)0)->v) / sizeof(Part::v[0]) + 1`,
      `__builtin_offsetof(Part, v[1])`,
      `sizeof "ab" "c" + sizeof(N + 1) + sizeof('a')`,
      `(~0u >> 15 > 1) + alignof(Word)`,
    ]);

  const lines = [
    ...shadows(""),
    `namespace a { ${shadows("static").join(" ")} namespace c { ${some(shadows(""))} } }`,
    `namespace b { ${shadows("").join(" ")} }`,
    "namespace a { template <class T, int K = N> struct Box { Word w; T t[K]; Box<T, K> twice() const; }; }",
    "template <class T> struct Extended : T { char extra; }; template <class T> using Row = T[N];",
    "enum Plain { P = 200 }; enum Wide { W = 70000 };",
  ];
  const classes = [];
  for (let index = 0; index < count; index++) {
    const name = `C${index}`;
    const recent = classes.slice(index - (index % 8));
    // Two bases may share only empty ancestors, and only the first has names to look up.
    const bases = [];
    for (const base of [pick([...recent, undefined]), pick([...recent, undefined]), pick(recent)]) {
      const isApart = (other) => other !== base && ![...(base?.filled ?? [])].some((each) => other.filled.has(each));
      if (base && random(3) > 0 && bases.every(isApart) && (bases.length === 0 || !base.hasNames)) bases.push(base);
    }
    const members = Array.from({ length: pick([0, 0, 1, 2, 3, 4]) }, () => {
      const member = `m${serial++}`;
      return pick([
        `${pick([...SCALARS, "Plain", "Wide"])} ${member};`,
        `char ${member};`,
        `${pick([`::a::Box<${pick([...SCALARS, "Word", "Part"])}${pick(["", ", N"])}>`, "Extended<Part>", "Row<Word>"])} ${member};`,
        `${qualifier()}${pick(["Word", "Kind", "Part"])} ${member};`,
        `char ${member}[${length()}];`,
        `${pick(["char", "unsigned", "long"])} ${member} : ${1 + random(8)};`,
        `${pick(recent)?.path ?? "int"} ${member}${pick(["", "[2]"])};`,
        pick([`int ${member} = 1;`, `alignas(16) char ${member};`, `protected: char ${member}; public:`]),
      ]);
    });
    const method = pick([
      ...Array(6).fill(""),
      `${name}() {}`,
      `~${name}();`,
      `${name} &operator=(const ${name} &);`,
      `${name} &operator=(int); explicit operator bool() const { return true; }`,
      "template <class T, int K = (2 > 1)> T get() const { return T{}; }",
      `friend bool operator<(${name}, int) { return false; } static int f(), g;`,
    ]);
    const names = random(3) === 0 ? some(shadows("static")) : "";
    const namespace = pick(NAMESPACES);
    const head = `${pick(["struct", "class"])} ${pick([...Array(9).fill(""), "__attribute__((packed))"])} ${name}`;
    const list = bases.length > 0 ? `: ${bases.map(({ path }) => `public ${path}`).join(", ")}` : "";
    const text = `namespace ${namespace} { ${head} ${list} { public: ${names} ${method} ${members.join(" ")} }; }`;
    const pack = pick([0, 0, 0, 0, 0, 0, 1, 2, 4]);
    lines.push(pack ? `#pragma pack(push, ${pack})\n${text}\n#pragma pack(pop)` : text);
    const filled = new Set([...(members.length > 0 ? [name] : []), ...bases.flatMap((base) => [...base.filled])]);
    const hasNames = names !== "" || bases.some((base) => base.hasNames);
    classes.push({ path: `::${namespace}::${name}`, filled, hasNames });
  }
  return { text: lines.join("\n"), names: classes.map(({ path }) => path) };
}

describe.skipIf(!works("clang", "--version"))("random C++ classes are laid out as by clang (needs clang)", () => {
  const cases = [...Object.keys(TARGETS).map((abi) => [abi, false]), ["arm", true]];
  test.each(cases)("on %s, with short enums %s", (abi, shortEnums) => {
    const { text, names } = randomHeader(seededRandom(), runs(160));
    const flags = [`--target=${TARGETS[abi]}`, "-std=c++17", ...(shortEnums ? ["-fshort-enums"] : []), "-xc++"];
    const wanted = clangLayouts(text, names, flags, expect.fail);
    const header = openHeader({ language: "c", text, abi, shortEnums });
    expect(wanted.size).toBe(names.length);
    for (const [name, layout] of wanted) {
      const { layout: ours, diagnostics } = header.compile(name);
      const line = text.split("\n").find((each) => each.includes(` ${name.split("::").at(-1)} `));
      expect(ours && modelLayout(ours, sizes), `${line}\n${diagnostics[0]?.message}`).toEqual(layout);
    }
  });
});
