import { expect, test } from "vitest";
import { problemsIn, treeOver, valuesOf } from "../../decode/testing";
import { layoutOf } from "../testing";

const head = (id) => `meta: {id: ${id}, endian: le, encoding: ASCII${id === "main" ? ", imports: [other]" : ""}}\n`;
const OTHER = `${head("other")}seq: [{id: n, type: u1}, {id: part, type: part}]
types:
  part: {instances: {n: {value: _root.n}}}
  loose: {seq: [{id: a, type: u1}], instances: {r: {value: _root}, p: {value: _parent}}}`;

test.each([
  [
    "members on demand",
    `u8 tail @ at on_demand; let twice = size * 2 on_demand; u8 never @ 0 on_demand(at == 0);
     bytes body[twice]; u8 at; u8 size @ 0 on_demand;`,
    `seq: [{id: body, size: twice}, {id: at, type: u1}]
instances: {tail: {pos: at, type: u1}, twice: {value: size * 2}, never: {pos: 0, type: u1, if: at == 0}, size: {pos: 0, type: u1}}`,
    "01 07 03 09",
    { body: "0107", at: 3, tail: 9, twice: 2, size: 1 },
  ],
  [
    "the order of a field on demand",
    "struct S { endian big; bitorder lsb; u16 word @ 0 on_demand; u4 low @ 0 on_demand; }; S s; let v = s.low on_demand;",
    `seq: [{id: s, type: s}]
instances: {v: {value: s.low}}
types: {s: {meta: {endian: be, bit-endian: le}, instances: {word: {pos: 0, type: u2}, low: {pos: 0, type: b4}}}}`,
    "12 34",
    { s: { word: 0x1234, low: 2 }, v: 2 },
  ],
  [
    "a type chosen for each element",
    `enum Tag : u8 { byte, word, pair }; struct P { u8 x, y; }; Tag tags[3];
     union (tags[$index]) { case byte: u8; case word, 9: u16; default: P; } items[3];
     let y = items[2].y;`,
    `seq:
  - {id: tags, type: u1, enum: tag, repeat: expr, repeat-expr: 3}
  - {id: items, repeat: expr, repeat-expr: 3, type: {switch-on: 'tags[_index]', cases: {'tag::byte': u1, 'tag::word': u2, _: p}}}
instances: {y: {value: 'items[2].as<p>.y'}}
enums: {tag: {0: byte, 1: word, 2: pair}}
types: {p: {seq: [{id: x, type: u1}, {id: y, type: u1}]}}`,
    "01 00 02  0201 03 0405",
    { tags: ["word", "byte", "pair"], items: [258, 3, { x: 4, y: 5 }], y: 5 },
  ],
  [
    "a choice that has a size, and one that has no case",
    "struct P { u8 x; }; typedef union ($index) { case 0: P; } Slot size(2); Slot slots[2]; union (7) { case 0: u8; } none; u8 last;",
    `seq:
  - {id: slots, size: 2, repeat: expr, repeat-expr: 2, type: {switch-on: _index, cases: {0: p}}}
  - {id: none, type: {switch-on: 7, cases: {0: u1}}}
  - {id: last, type: u1}
types: {p: {seq: [{id: x, type: u1}]}}`,
    "0102 0304 05",
    { slots: [{ x: 1 }, "0304"], last: 5 },
  ],
  [
    "a choice that leads back to its own struct",
    "typedef union (more) { case 1: Node; } Next; struct Node { u8 more; Next next; }; Node first;",
    `seq: [{id: first, type: node}]
types: {node: {seq: [{id: more, type: u1}, {id: next, type: {switch-on: more, cases: {1: node}}}]}}`,
    "01 00",
    { first: { more: 1, next: { more: 0 } } },
  ],
  [
    "another parent",
    "struct H { u8 n; }; struct B { bytes data[$parent.n]; }; H h; B b parent(h); let n = b.$parent.n;",
    `seq: [{id: h, type: h}, {id: b, type: b, parent: h}]
instances: {n: {value: b._parent.as<h>.n}}
types: {h: {seq: [{id: n, type: u1}]}, b: {seq: [{id: data, size: _parent.as<h>.n}]}}`,
    "02 0304",
    { h: { n: 2 }, b: { data: "0304" }, n: 2 },
  ],
  [
    "another root, and none",
    `struct Part { let n = $root.n; }; struct Other { u8 n; Part part; };
     struct Loose { u8 a; let r = $root; let p = $parent; };
     u8 n; Other other root; Loose loose root(none) parent(none); let inner = other.part.$root.n;`,
    `seq: [{id: n, type: u1}, {id: other, type: other}, {id: loose, type: 'other::loose'}]
instances: {inner: {value: other.part._root.n}}`,
    "01 02 03",
    { n: 1, other: { n: 2, part: { n: 2 } }, loose: { a: 3 }, inner: 2 },
  ],
  [
    "an offset in another region",
    "struct Box { u8 own @ 1 within($self); }; u8 n; Box box size(3); bytes rest[] @ 1 within(box); u8 first @ 0 within(stream(box));",
    `seq: [{id: n, type: u1}, {id: box, type: box, size: 3}]
instances: {rest: {io: box._io, pos: 1, size-eos: true}, first: {io: box._io, pos: 0, type: u1}}
types: {box: {instances: {own: {pos: 1, type: u1}}}}`,
    "01 020304 05",
    { n: 1, box: { own: 3 }, rest: "0304", first: 2 },
  ],
  [
    "a field on a whole byte",
    "u3 a; u8 b byte_aligned;",
    "seq: [{id: a, type: b3}, {id: b, type: u1}]",
    "ff 07",
    { a: 7, b: 7 },
  ],
  [
    "division that rounds down",
    "i8 a; let q = floor_div(a, 2); let r = floor_mod(a, 3); bytes b[floor_mod(-7, 3) - floor_div(-1, 2)];",
    "seq: [{id: a, type: s1}, {id: b, size: -7 % 3 - -1 / 2}]\ninstances: {q: {value: a / 2}, r: {value: a % 3}}",
    "f9 010203",
    { a: -7, q: -4, r: 2, b: "010203" },
  ],
])("%s, in .loupe as in .ksy", async (_, loupe, ksy, hex, wanted) => {
  const layouts = [
    await layoutOf(loupe),
    await layoutOf(head("main") + ksy, { language: "ksy", imports: { other: OTHER } }),
  ];
  for (const layout of layouts) {
    const tree = treeOver(layout, hex);
    expect(valuesOf(tree.root)).toEqual(wanted);
    expect(problemsIn(tree)).toEqual([]);
  }
});

test("members on demand are shown last, behind C's padding and the repeated records", async () => {
  const text = "abi arm; let total = 2 on_demand; struct S { let sum = a + b on_demand; int a; u8 b; };";
  const values = valuesOf(treeOver(await layoutOf(text), "01000000 02000000").root);
  expect(JSON.stringify(values)).toBe('{"records":[{"a":1,"b":2,"sum":3}],"total":2}');
});

test("the words are still names", async () => {
  const text = `struct within { u8 root, parent; }; within on_demand; unsigned char byte_aligned; u8 floor_div;
    u8 x @ on_demand.root + byte_aligned; union switch { u8 a; } root; let parent = root.a + floor_div;`;
  expect(valuesOf(treeOver(await layoutOf(text), "01 02 00 04 05").root)).toEqual({
    ...{ on_demand: { root: 1, parent: 2 }, byte_aligned: 0, floor_div: 4 },
    ...{ x: 2, root: { a: 5 }, parent: 9 },
  });
});
