import { describe, expect, test } from "vitest";
import * as zlib from "node:zlib";
import { summaryOf } from "../../../inspect/reading";
import { problemsIn, treeOver, valuesOf } from "../../../decode/testing";
import { edited } from "../../../edit/testing";
import { compilationOf, layoutOf } from "../../testing";

const HEAD = "meta: {id: sample, endian: le, encoding: UTF-8}\n";
const layout = (text, choices = {}) => layoutOf(HEAD + text, { language: "ksy", ...choices });
const read = async (text, hex, choices) => valuesOf(treeOver(await layout(text, choices), hex).root);

async function errorsIn(text, choices = {}) {
  const { diagnostics } = await compilationOf(text, { language: "ksy", ...choices });
  return diagnostics.map(({ span, message }) => [text.slice(span.from, span.to), message]);
}

describe("expressions have Kaitai Struct's meaning", () => {
  test.each([
    ["-7 / 2", -4],
    ["-7 % 3", 2],
    ["7 / 2.0", 3.5],
    ["(true ? 1 : 2.5) / 2", 0.5],
    ["1 | 2 == 3", true],
    ["not 1 == 2 and false", false],
    ["1 << 40 >> 38", 4],
    ["0b1_01 + 0o17 + 0x1_0", 36],
    ["false ? 1 : true ? 2 : 3", 2],
    [`"a\\tb\\101\\u00e9" 'c\\n'`, "a\tbAéc\\n"],
    ['f"{1 + 1} and {"x"}"', "2 and x"],
    ['"-ff".to_i(16).to_s.reverse', "552-"],
    ['"abcdef".substring(1, 3).length', 2],
    ["[1, 300, 2].max + [5, 6].last + [7].size", 307],
    ['[0xd0, 0xb6].to_s("UTF-8")', "ж"],
    ["[1, 2] < [1, 3]", true],
    ["(-2.7).to_i", -2],
    ["sizeof<pair> * 100 + bitsizeof<b5>", 305],
    ["kind::b.to_i", 2],
    ["_io.size", 1],
  ])("%s", async (expression, wanted) => {
    const rest = "enums: {kind: {1: a, 2: b}}\ntypes: {pair: {seq: [{id: x, type: u1}, {id: y, type: u2}]}}";
    expect(await read(`instances: {v: {value: ${JSON.stringify(expression)}}}\n${rest}`, "00")).toEqual({ v: wanted });
  });

  test("a field may be named like a method", async () => {
    const text = `
seq: [{id: box, type: box}, {id: data, size: box.size}, {id: more, size: box.last.length}]
types: {box: {seq: [{id: size, type: u1}, {id: last, type: strz}]}}`;
    expect(await read(text, "01 686900 aa bbcc")).toEqual({ box: { size: 1, last: "hi" }, data: "aa", more: "bbcc" });
  });

  test("an absent field is not looked for in the struct around it", async () => {
    const text = `
seq: [{id: more, type: u1}, {id: x, type: u1, if: more == 1}, {id: next, type: sample, if: more == 1}]
instances: {copy: {value: x}}`;
    expect(await read(text, "01 07 00")).toEqual({ more: 1, x: 7, next: { more: 0 }, copy: 7 });
  });
});

test("an edit says which checksums it could not repair", async () => {
  const text = `
seq: [{id: has_crc, type: u1}, {id: head, type: head}, {id: chunks, type: chunk, repeat: eos}]
types:
  head: {seq: [{id: guard, type: u1, doc: The checksum of the file.}]}
  chunk: {seq: [{id: body, type: u1}, {id: crc8, type: u1}]}`;
  const warningsOf = async (source, path) =>
    (await edited(treeOver(await layout(source), "01 02 0304 0506"), { kind: "set", path, value: "9" })).warnings;
  expect(await warningsOf(text, "chunks[1].body")).toEqual([
    "a .ksy cannot repair a checksum, so chunks[1].crc8, guard in head may now be wrong",
  ]);
  expect(await warningsOf(text, "chunks[1].crc8")).toEqual([]);
  expect(await warningsOf("seq: [{id: has_crc, type: u1}, {id: summary, type: u1}]", "summary")).toEqual([]);
});

test("64-bit integers in the YAML and in the file stay exact", async () => {
  const text =
    "seq: [{id: a, type: u8, enum: e}, {id: b, type: u8, valid: 9007199254740993}]\nenums: {e: {18446744073709551615: top}}";
  const tree = treeOver(await layout(text), "ffffffffffffffff 0100000000002000");
  expect([valuesOf(tree.nodeAt("a")), tree.nodeAt("b").value(), problemsIn(tree)]).toEqual([
    "top",
    9007199254740993n,
    [],
  ]);
});

test("an enum may give its type beside its values", async () => {
  const text = "seq: [{id: a, type: u1, enum: e}]\nenums: {e: {type: u1, values: {7: seven}}}";
  expect(await read(text, "07")).toEqual({ a: "seven" });
});

test("bit integers in both orders, then a byte", async () => {
  const text =
    "seq: [{id: a, type: b3}, {id: b, type: b1}, {id: c, type: u1}, {id: d, type: b4le}, {id: e, type: b12le}]";
  expect(await read(text, "b0 07 2143")).toEqual({ a: 5, b: true, c: 7, d: 1, e: 0x432 });
});

test.each([
  ["size: 2", "_io.pos", "0303"],
  ["size: 2", "_parent._io.pos", "0303"],
  ["size: 2", "_root._io.pos", "0505"],
  ["size-eos: true", "_io.pos + _io.eof.to_i", "05050c"],
  ["terminator: 9", "_io.pos", "0404"],
  ["terminator: 9, consume: false", "_io.pos", "0303"],
  ["terminator: 7, eos-error: false", "_io.pos", "04040d"],
])("after %s, the key %s sees the cursor past the bytes", async (framing, key, wanted) => {
  const text = `seq: [{id: pad, type: u1}, {id: box, type: box, size: 4}]
types:
  box: {seq: [{id: item, type: item}]}
  item: {seq: [{id: bit, type: b1}, {id: data, ${framing}, process: xor(${key})}]}`;
  expect((await read(text, "ff 09 00 00 09")).box.item.data).toBe(wanted);
});

test("substreams, positioned instances, processes and a calculated byte order", async () => {
  const packed = zlib.deflateSync(Buffer.from("4d0102", "hex"));
  const text = `
seq:
  - {id: masked, size: 2, process: xor(0x20), type: str}
  - {id: packed, size-eos: true, process: zlib, type: holder}
instances:
  inside: {io: packed._io, pos: 2, type: u1}
types:
  holder:
    seq: [{id: mark, type: u1}, {id: body, type: body}]
  body:
    meta: {endian: {switch-on: _parent.mark, cases: {0x49: le, 0x4d: be}}}
    seq: [{id: n, type: u2}]`;
  expect(await read(text, `4849${packed.toString("hex")}`)).toEqual({
    masked: "hi",
    packed: { mark: 0x4d, body: { n: 258 } },
    inside: 2,
  });
});

test("an instance that points back up the tree is a link", async () => {
  const text =
    "seq: [{id: a, type: node}]\ntypes: {node: {seq: [{id: to, type: u1}], instances: {next: {pos: to, type: node}, up: {value: _parent}}}}";
  expect((await read(text, "01 00")).a.next).toEqual({ to: 0, next: { $ref: "a" }, up: { $ref: "a" } });
});

test("a pointer whose type is a switch is a link too, whatever it passes on", async () => {
  const text = `
seq: [{id: a, type: node(e::x)}]
enums: {e: {0: x}}
types:
  node:
    params: [{id: p, type: u1, enum: e}]
    seq: [{id: to, type: u1}]
    instances: {next: {pos: to, type: {switch-on: to, cases: {0: node(e::x)}}}}`;
  expect(await read(text, "00")).toEqual({ a: { to: 0, next: { $ref: "a" } } });
});

test("one size may be made from another that is declared later", async () => {
  const text = `
instances: {v: {value: sizeof<a>}}
types: {a: {seq: [{size: sizeof<b> * 2}]}, b: {seq: [{size: sizeof<c> / 2}]}, c: {seq: [{type: u8}]}}`;
  expect(await read(text, "")).toEqual({ v: 8 });
});

test("_raw_ undoes the type, and then the process", async () => {
  const text = `
seq: [{id: a, size: 1, process: xor(1)}, {id: b, size: 1, process: xor(1), type: b}]
instances: {x: {value: _raw_a}, y: {value: _raw_b}, z: {value: _raw__raw_b}}
types: {b: {}}`;
  expect(await read(text, "10 20")).toEqual({ a: "11", b: {}, x: "10", y: "21", z: "20" });
});

test("a summary is to-string, or as much of the Web IDE's hint as has a value", async () => {
  const text = `
-webide-representation: '{n:dec} {gone}{typo} {pair} [{bits:flags}] {raw}'
seq: [{id: n, type: u1}, {id: gone, type: u1, if: n == 0}, {id: pair, type: pair}, {id: raw, size: 2}]
instances: {bits: {type: bits(n)}}
types:
  pair: {to-string: 'f"<{x}>"', seq: [{id: x, type: u1}]}
  bits: {params: [{id: v, type: u1}], instances: {odd: {value: v & 1 != 0}, big: {value: v > 9}}}`;
  expect(summaryOf(treeOver(await layout(text), "03 07 abcd").root)).toBe("3  <7> [odd] AB CD");
});

test.each([
  ["SJIS", "82a0", "あ"],
  ["Shift_JIS", "82a0", "あ"],
  ["IBM437", "80", "Ç"],
  ["cp437", "80", "Ç"],
  ["IBM866", "80", "А"],
  ["windows-1251", "c0", "А"],
  ["CP1250", "a5", "Ą"],
  ["iso8859-1", "e9", "é"],
  ["ISO-8859-15", "a4", "€"],
  ["ISO-8859-16", "aa", "Ș"],
  ["ISO-8859-11", "a1", "ก"],
  ["windows-1258", "c3", "Ă"],
  ["US-ASCII", "41", "A"],
  ["utf8", "c3a9", "é"],
  ["UTF-16BE", "0416", "Ж"],
  ["utf-16", "fffe1604", "Ж"],
  ["UTF-32LE", "16040000", "Ж"],
  ["EUC-KR", "b0a1", "가"],
  ["EUC-JP", "a4a2", "あ"],
  ["Big5", "a440", "一"],
  ["GB2312", "d2bb", "一"],
  ["KOI8-R", "e1", "А"],
  ["MacRoman", "80", "Ä"],
  ["macintosh", "80", "Ä"],
  ["UCS-2", "1604", "Ж"],
])("the encoding %s", async (encoding, hex, text) => {
  expect(await read(`seq: [{id: s, type: str, size-eos: true, encoding: ${encoding}}]`, hex)).toEqual({ s: text });
});

test("the byte-order toggle replaces the file's default, and no other", async () => {
  expect(await read("seq: [{id: a, type: u2}, {id: b, type: u2le}]", "0001 0100", { endian: "big" })).toEqual({
    a: 1,
    b: 1,
  });
});

test("a longer string repairs its size, the region around it and an offset", async () => {
  const text = `
seq: [{id: at, type: u1}, {id: len, type: u1}, {id: body, size: len, type: body}]
instances: {tail: {pos: at, type: u1}}
types: {body: {seq: [{id: n, type: u1}, {id: name, type: str, size: n}]}}`;
  const after = await edited(treeOver(await layout(text), "04 02 0161 2a"), {
    kind: "set",
    path: "body.name",
    value: "abc",
  });
  expect(after.hex).toBe("060403616263" + "2a");
});

describe("YAML that Kaitai Struct's tools accept", () => {
  test.each([
    [
      "a quoted value that runs on",
      "instances:\n  v:\n    value: '1 +\n    2 +\n  4'\n  w:\n    value: \"1\n    \"",
      { v: 7, w: 1 },
    ],
    ["a list that runs on", "seq:\n  - id: v\n    contents: [\n    1, # one\n    2\n  ]\ndoc: x", { v: "0102" }],
    ["a list whose first line is full", "seq:\n  - id: v\n    contents: [1,\n    2]", { v: "0102" }],
    [
      "CRLF and folded text",
      "instances:\r\n  v:\r\n    value: >-\r\n      true\r\n        ? 1\r\n        : 2\r\n    # end\r\n",
      { v: 1 },
    ],
    [
      "empty parts and odd labels",
      "seq:\n  - {id: v, type: u1, enum: e, doc: }\n  - {id: t, type: t}\ntypes:\n  t:\ninstances:\nenums: {e: {0x0_1: null, -0x2: on}}",
      { v: "null", t: {} },
    ],
  ])("%s", async (_, text, wanted) => {
    expect(await read(text, "0102")).toEqual(wanted);
  });

  test("a quote that is never closed is still an error on its own line", async () => {
    const text = `${HEAD}seq:\n  - id: a\n    size: '1\n  - id: b\n    size: '2'`;
    const [{ span }] = (await compilationOf(text, { language: "ksy" })).diagnostics;
    expect(text.slice(0, span.from).split("\n").length).toBe(4);
  });
});

describe("imports", () => {
  const main = "meta: {id: main, imports: [lib/outer]}\nseq: [{id: a, type: outer}]";
  const outer = "meta: {id: outer, imports: [inner]}\nseq: [{id: n, type: u1}, {id: b, type: inner}]";
  const inner = "meta: {id: inner}\nseq: [{id: n, type: u1}]\ninstances: {top: {value: _root.n}}";

  test("a missing one is asked for by name, relative to the file that wants it", async () => {
    const { missingImports } = await compilationOf(main, { language: "ksy", imports: { "lib/outer": outer } });
    expect(missingImports).toEqual(["lib/inner"]);
  });

  test("an imported file is its own root", async () => {
    const whole = await layoutOf(main, { language: "ksy", imports: { "lib/outer": outer, inner } });
    expect(valuesOf(treeOver(whole, "0102").root)).toEqual({ a: { n: 1, b: { n: 2, top: 2 } } });
  });
});

test("opaque types and custom routines are refused by name, and their bytes stay", async () => {
  const text =
    "meta: {id: a, ks-opaque-types: true}\nseq: [{id: x, size: 1, process: my.cipher(1)}, {id: y, type: foreign}]";
  const tree = treeOver(await layoutOf(text, { language: "ksy" }), "01 0203");
  expect(valuesOf(tree.root)).toEqual({ x: "01", y: "0203" });
  expect(problemsIn(tree).map(({ message }) => message)).toEqual([
    expect.stringContaining("my.cipher"),
    expect.stringContaining("foreign"),
  ]);
});

describe("an error points at its cause", () => {
  test.each([
    ["seq:\n  - id: a\n    type: u1\n  - id: b\n    size: 'a + cuont'", "cuont", /sample has no cuont/],
    [
      "seq:\n  - id: count\n    type: u1\n  - id: b\n    size: >\n      1 +\n      cuont",
      "cuont",
      /did you mean count/,
    ],
    ["seq:\n  - id: a\n    tpye: u1", "tpye", /did you mean type/],
    ["seq: [{id: a, type: nothing}]", "nothing", /unknown type/],
    ["seq: [{id: a, type: u1, enum: gone}]", "gone", /unknown enum/],
    ["seq: [{id: a, size: 1 + * 2}]", "*", /expected a value/],
    ["seq: [{id: a, type: str, size: 1, encoding: klingon}]", "klingon", /unknown encoding/],
    ["seq: [{id: a, type: u2, size: 4}]", "size", /u2 has a size of its own/],
    ["seq: [{size: sizeof<t>}]\ntypes: {t: {seq: [{type: strz}]}}", "t", /no fixed size/],
    ["params: [{id: n, type: u1}]", "params", /only a layout that imports this one/],
    ["seq: [{id: a, type: u1}, {id: a, type: u1}]", "a", /declared twice/],
    ["seq: [{id: a, type: u1, repeat-expr: 3}]", "repeat-expr", /needs repeat: expr/],
    ["seq: [{id: a, type: u1, if: 6 & 2}]", "6 & 2", /if needs true or false, not an integer/],
    ["seq: [{id: s, type: strz}, {id: a, size: s}]", "s", /size needs an integer, not a string/],
    ["seq: [{id: s, type: strz}, {id: a, size: 1 + s}]", "+", /a string cannot be added to an integer/],
    ["seq: [{id: a, type: u1, if: true && true}]", "&&", /did you mean and/],
    ["seq: [{id: a, type: u1, if: 1 = 1}]", "=", /did you mean ==/],
    [`seq: [{id: k, size: 1}, {type: {switch-on: k, cases: {'"a"': u1}}}]`, `'"a"'`, /byte array cannot be compared/],
    ["seq: [{id: a, size: 2, valid: 3}]", "3", /cannot be compared with an integer/],
    ["seq: [{id: a, type: f4, enum: e}]\nenums: {e: {1: x}}", "enum", /needs an integer type/],
    ["seq: [{id: a, type: u1, size-eos: true}]", "size-eos", /size of its own/],
    ["seq: [*gone]", "*gone", /no anchor &gone/],
    ["seq: [{id: a, size: _}]", "_", /only in repeat-until and valid/],
    ["seq: [{id: a, size: 1}]\ninstances: {b: {io: a._io, type: u1}}", "_io", /a byte array has no _io/],
    ["seq: [{id: a, type: strz}, {size: a.lenght}]", "lenght", /a string has no lenght; did you mean length/],
    ["seq: [{type: t(true)}]\ntypes: {t: {params: [{id: p, type: u1}]}}", "t(true)", /parameter p needs an integer/],
    ["types: {t: {params: [{id: p, type: nothing}]}}", "nothing", /unknown type/],
  ])("%j", async (text, place, message) => {
    expect(await errorsIn(HEAD + text)).toEqual([[place, expect.stringMatching(message)]]);
  });

  test.each([
    ["instances:\n  v:\n    value: true ? 1 : 2 # why\n", "true ? 1 : 2", /\?:.*quotes/],
    [
      "enums: {e: {1: a}}\nseq:\n  - id: a\n    size: 1 == 1 ? e::a.to_i : 'x'.length\n  - id: b\n    size: 1",
      "1 == 1 ? e::a.to_i : 'x'.length",
      /\?:/,
    ],
    ["instances:\n  v:\n    value:\n      true ? 1 : 2\n", "true ? 1 : 2", /\?:/],
    ["seq: []\n```\n", "```", /Markdown/],
    ["doc: a\u00a0b\nseq:\n\u00a0 - id: a\n\u00a0   type: u1", "\u00a0", /no-break space \(U\+00A0\)/],
    ["seq:\n  - id: a\n    type:\u00a0u1", "\u00a0", /no-break space/],
    ["seq:\n  - id: a\n    type: u1\u00a0\n    repeat: eos\u00a0", "\u00a0", /no-break space/],
    ["seq:\n-\u00a0id: a", "\u00a0", /no-break space/],
  ])("the cause in %j is named, and its fix mends it", async (body, place, message) => {
    const text = HEAD + body + (body.endsWith("id: a") ? "\n  type: u1" : "");
    expect(await errorsIn(text)).toEqual([[place, expect.stringMatching(message)]]);
    const [{ fix }] = (await compilationOf(text, { language: "ksy" })).diagnostics;
    const fixed = fix.edits.reduceRight(
      (all, { from, to, insert }) => all.slice(0, from) + insert + all.slice(to),
      text,
    );
    expect(await errorsIn(fixed)).toEqual([]);
  });

  test.each([
    [`\`\`\`yaml\r\n${HEAD}\`\`\``, /Markdown/],
    [`${HEAD}instances: {v: {value: true ? 1 : 2}}`, /\?:/],
    [`${HEAD}instances:\n  v:\n    value: true\n      ? 1\n      : 2`, /\?:/],
    [`${HEAD}instances:\n  v:\n    value: true ? 1 :\n      2`, /\?:/],
    [`${HEAD}instances:\n  v:\n    value: ! true`, /writes not/],
    [`${HEAD}doc: a\u00a0b\nseq: [{id: a, type: u3}]`, /unknown type u3/],
  ])("%j says %s", async (text, message) => expect((await errorsIn(text))[0][1]).toMatch(message));

  test("aliases that multiply, and deep nesting, are refused by their limits", async () => {
    const levels = Array.from({ length: 30 }, (_, at) => `-l${at + 1}: &l${at + 1} {types: {a: *l${at}, b: *l${at}}}`);
    const bomb = `${HEAD}-l0: &l0 {}\n${levels.join("\n")}\ntypes: {top: *l30}`;
    expect((await errorsIn(bomb))[0][1]).toMatch(/aliases expand past the limit/);
    expect((await errorsIn(`${HEAD}doc: ${"[".repeat(50_000)}`))[0][1]).toMatch(/nested past the limit/);
    expect((await errorsIn(`${HEAD}instances: {v: {value: "${"(".repeat(9000)}"}}`))[0][1]).toMatch(
      /nested past the limit/,
    );
  });
});
