import { describe, expect, test } from "vitest";
import { bitOffsets, recordOf } from "../../src/layout/import/testing";
import { runs, seededRandom } from "../fuzz/mutate";
import { CLANG_TARGETS, output, works } from "./tools";

const INTEGERS = [
  ["char", 8],
  ["unsigned char", 8],
  ["_Bool", 1],
  ["short", 16],
  ["unsigned", 32],
  ["long", 32],
  ["unsigned long long", 64],
  ["enum Small", 8],
];
const OTHERS = ["float", "double", "long double", "void *", "double _Complex", "Wide", "enum Big"];
const TYPES = `
enum __attribute__((packed)) Small { A, B = 200 };
enum Big { C = -1, D = 0x7fffffff };
typedef int Wide __attribute__((aligned(8)));
`;

/** Structs and unions `R0`, `R1`... that use every rule of placement, and the names of their members. */
function randomRecords(random, count) {
  const pick = (items) => items[random(items.length)];
  const attribute = () =>
    pick([...Array(9).fill(""), "packed", `aligned(${2 ** random(5)})`]).replace(/.+/, " __attribute__(($&))");
  return Array.from({ length: count }, (_, index) => {
    const members = Array.from({ length: 1 + random(7) }, (_, position) => {
      const [type, bits] = pick(INTEGERS);
      const name = `m${position}`;
      return pick([
        { name, text: `${type} ${name}${attribute()}` },
        { name, text: `${type} ${name}[${1 + random(3)}]` },
        { name, text: `${pick(OTHERS)} ${name}${attribute()}` },
        { name, text: `${index % 8 ? `R${index - 1 - random(index % 8)}` : type} ${name}${attribute()}` },
        ...Array(3).fill({ name, text: `${type} ${name} : ${1 + random(bits)}${attribute()}` }),
        { text: `${type} : ${pick([0, 1 + random(bits)])}` },
      ]);
    });
    members.splice(random(members.length + 1), 0, { name: "byte", text: "char byte" });
    const body = members.map(({ text }) => `${text};`).join(" ");
    const definition = `typedef ${pick(["struct", "struct", "struct", "union"])} T${index} { ${body} }${attribute()} R${index};`;
    const pack = pick([0, 0, 0, 0, 1, 2, 4, 8, 16]);
    const text = pack ? `#pragma pack(push, ${pack})\n${definition}\n#pragma pack(pop)\n` : `${definition}\n`;
    return { text, names: members.map(({ name }) => name) };
  });
}

function clangLayouts(target, records) {
  const uses = records.map((_, index) => `int size${index} = sizeof(R${index});`);
  const source = TYPES + records.map(({ text }) => text).join("") + uses.join("\n");
  const flags = [`--target=${target}`, "-w", "-fsyntax-only", "-Xclang", "-fdump-record-layouts-simple", "-xc", "-"];
  const dumps = output("clang", flags, source).matchAll(
    /Type: \w+ T(\d+)[^]*?\bSize:(\d+)[^]*?FieldOffsets: \[(.*)\]/g,
  );
  return new Map(
    [...dumps].map(([, index, size, offsets]) => [
      Number(index),
      { size: Number(size), offsets: JSON.parse(`[${offsets}]`) },
    ]),
  );
}

describe.skipIf(!works("clang", "--version"))("random C records are laid out as by clang (needs clang)", () => {
  test.each(Object.entries({ ...CLANG_TARGETS, riscv32: "riscv32" }))("on %s", (abi, target) => {
    const records = randomRecords(seededRandom(), runs(64));
    const wanted = clangLayouts(target, records);
    records.forEach(({ names }, index) => {
      const header =
        TYPES +
        records
          .slice(index - (index % 8), index + 1)
          .map(({ text }) => text)
          .join("");
      const { def, bytes } = recordOf(header, { abi, type: `R${index}` });
      const { size, offsets } = wanted.get(index);
      const named = Object.fromEntries(names.flatMap((name, at) => (name ? [[name, offsets[at]]] : [])));
      expect({ size: bytes * 8, ...bitOffsets(def) }, header).toEqual({ size, ...named });
    });
  });
});

describe.each([
  ["avr-gcc", "avr-gcc"],
  ["xtensa", "xtensa-lx106-elf-gcc"],
])("on %s, which clang lacks", (abi, compiler) => {
  test.skipIf(!works(compiler, "--version"))(`random C structs are laid out as by GCC (needs ${compiler})`, () => {
    const random = seededRandom();
    const types = ["char", "short", "int", "long", "long long", "enum E", "float", "double", "long double", "void *"];
    const checks = Array.from({ length: runs(40) }, (_, index) => {
      const widths = Array.from({ length: 1 + random(7) }, () => random(2) * (1 + random(8)));
      const body = widths.map(
        (bits, at) => `${types[random(bits ? 5 : types.length)]} m${at}${bits ? ` : ${bits}` : ""};`,
      );
      const text = `struct R${index} { ${body.join(" ")} };`;
      const { bytes, offsets } = recordOf(`enum E { A }; ${text}`, { abi });
      const places = widths.flatMap((bits, at) =>
        bits ? [] : `__builtin_offsetof(struct R${index}, m${at}) == ${offsets[`m${at}`]}`,
      );
      return `${text} _Static_assert(${[`sizeof(struct R${index}) == ${bytes}`, ...places].join(" && ")}, "${text}");`;
    });
    expect(output(compiler, ["-w", "-fsyntax-only", "-xc", "-"], ["enum E { A };", ...checks].join("\n"))).toBe("");
  });
});
