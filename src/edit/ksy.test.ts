import { describe, expect, test } from "vitest";
import { toHex } from "../bytes/hex";
import { problemsIn, treeOver } from "../decode/testing";
import { layoutOf } from "../layout/testing";
import { createFile } from "./plan/plan";
import { edited } from "./testing";

const layout = (text) => layoutOf(`meta: {id: sample, endian: le, encoding: UTF-8}\n${text}`, { language: "ksy" });
const set = (path, value) => ({ kind: "set", path, value });
const append = (path, value) => ({ kind: "insert", path, value });
const squeezed = (hex) => hex.replaceAll(" ", "");

const ROOM = `
seq: [{id: len, type: u1}, {id: room, size: len, type: room}, {id: pad, size: len % 2}, {id: end, type: u1}]
instances: {items: {io: room._io, pos: 0, type: strz, repeat: eos}}
types: {room: {}}`;

const GROUPS = `
seq: [{id: n, type: number}, {id: s, type: str, size: n.value}]
types:
  number:
    seq:
      - id: groups
        type: 'group(_index == 0 ? 0 : groups[_index - 1].total, _index == 0 ? 1 : groups[_index - 1].unit * 128)'
        repeat: until
        repeat-until: not _.more
    instances: {value: {value: groups.last.total}}
  group:
    params: [{id: before, type: u8}, {id: unit, type: u8}]
    seq: [{id: more, type: b1}, {id: bits, type: b7}]
    instances: {total: {value: before + bits * unit}}`;

const TAGGED = `
seq:
  - {id: count, type: u1}
  - {id: items, type: item, repeat: expr, repeat-expr: count}
enums: {kind: {1: small, 2: named}}
types:
  item:
    seq:
      - {id: tag, type: u1, enum: kind}
      - {id: body, type: {switch-on: tag, cases: {'kind::small': u2, 'kind::named': name}}}
  name: {seq: [{id: n, type: u1}, {id: text, type: str, size: n}]}`;

const TABLE = `
seq: [{id: mark, contents: T}, {id: count, type: u1}, {id: entries, type: entry, repeat: expr, repeat-expr: count}]
types:
  entry:
    seq: [{id: at, type: u1}, {id: len, type: u1}]
    instances: {name: {pos: at, size: len, type: str}}`;

describe("an edit under a .ksy repairs", () => {
  test.each([
    [
      "a size that goes through a value instance and _sizeof",
      "seq: [{id: total, type: u2}, {id: s, type: str, size: own}]\ninstances: {own: {value: total - total._sizeof}}",
      "0300 61",
      set("s", "abc"),
      "0500 616263",
    ],
    [
      "a size that is given as a parameter",
      "seq: [{id: n, type: u1}, {id: a, type: a(n * 2)}]\ntypes: {a: {params: [{id: k, type: u1}], seq: [{id: s, type: str, size: k}]}}",
      "01 6162",
      set("a.s", "abcd"),
      "02 61626364",
    ],
    [
      "a size in the parent, whose own type is a switch",
      "seq: [{id: n, type: {switch-on: 1, cases: {1: u1, 2: u2}}}, {id: a, type: a}]\ntypes: {a: {seq: [{id: s, type: str, size: _parent.n}]}}",
      "01 61",
      set("a.s", "ab"),
      "02 6162",
    ],
    [
      "a size in a bit integer",
      "seq: [{id: f, type: b3}, {id: n, type: b5}, {id: s, type: str, size: n}]",
      "e1 61",
      set("s", "ab"),
      "e2 6162",
    ],
    [
      "a size that is stored in pieces",
      "seq: [{id: a, type: u1}, {id: b, type: u1}, {id: s, type: str, size: a << 8 | b}]",
      "0001 61",
      set("s", "a".repeat(258)),
      `0102${"61".repeat(258)}`,
    ],
    ["a size in one base-128 group", GROUPS, "01 61", set("s", "abc"), "03 616263"],
    [
      "a size in two base-128 groups",
      GROUPS,
      `8001${"61".repeat(128)}`,
      set("s", "a".repeat(300)),
      `ac02${"61".repeat(300)}`,
    ],
    [
      "a count that is one more",
      "seq: [{id: n, type: s1}, {id: a, type: u1, repeat: expr, repeat-expr: n - 1}]",
      "01",
      append("a", "7"),
      "02 07",
    ],
    [
      "the offsets after a longer instance",
      TABLE,
      "54 02 0601 0701 61 62",
      set("entries[0].name", "xyz"),
      "54 02 0603 0901 78797a 62",
    ],
    [
      "the count and the offsets for a new entry",
      TABLE,
      "54 01 0401 61",
      append("entries", '{"name": "bc"}'),
      "54 02 0601 0702 61 6263",
    ],
    [
      "the count and the offsets without an entry",
      TABLE,
      "54 02 0601 0701 61 62",
      { kind: "remove", path: "entries[0]" },
      "54 01 0501 61 62",
    ],
    ["the body for another tag", TAGGED, "02 02 0161 01 0700", set("items[0].tag", "small"), "02 01 0000 01 0700"],
    [
      "the count for a new tagged element",
      TAGGED,
      "00",
      append("items", '{"tag": "named", "body": {"text": "hi"}}'),
      "01 02 026869",
    ],
    ["a substream and its padding, through a view", ROOM, "02 6100 ff", set("items[0]", "ab"), "03 616200 00 ff"],
    ["a substream that a view adds to at its end", ROOM, "02 6100 ff", append("items", "b"), "04 6100 6200 ff"],
    [
      "a substream that a view adds to at its start",
      ROOM,
      "02 6100 ff",
      { ...append("items", "b"), index: 0 },
      "04 6200 6100 ff",
    ],
    ["an empty substream that a view adds to", ROOM, "00 ff", append("items", "b"), "02 6200 ff"],
    [
      "no offset inside a substream that only moves",
      "seq: [{id: n, type: u1}, {id: a, type: u1, repeat: expr, repeat-expr: n}, {id: b, size: 2, type: b}]\ntypes: {b: {seq: [{id: at, type: u1}], instances: {v: {pos: at, type: u1}}}}",
      "01 05 0109",
      append("a", "6"),
      "02 0506 0109",
    ],
    [
      "nothing for instances that have no offset",
      "seq: [{id: a, type: a, repeat: eos}]\ntypes: {a: {seq: [{id: s, type: strz}], instances: {f: {type: f(s.length)}}}, f: {params: [{id: n, type: u1}]}}",
      "6100 6200",
      append("a", '{"s": "c"}'),
      "6100 6200 6300",
    ],
    [
      "nothing for a footer that counts from the end",
      "seq: [{id: s, type: strz}]\ninstances: {foot: {pos: _io.size - 1, type: u1}}",
      "6100 07",
      set("s", "abc"),
      "61626300 07",
    ],
    [
      "nothing for a body that takes what is left",
      "seq: [{id: s, type: str, size: _io.size - _io.pos - 1}, {id: foot, type: u1}]",
      "61 07",
      set("s", "abc"),
      "616263 07",
    ],
    [
      "a size under xor",
      "seq: [{id: n, type: u1}, {id: a, size: n, process: xor(1), type: a}]\ntypes: {a: {seq: [{id: s, type: strz}]}}",
      "02 6001",
      set("a.s", "ab"),
      "03 606301",
    ],
  ])("%s", async (_, text, before, request, after) => {
    const { hex, tree } = await edited(treeOver(await layout(text), before), request);
    expect([hex, problemsIn(tree)]).toEqual([squeezed(after), []]);
  });
});

test("a view cannot grow a substream of a fixed size at the cost of its other bytes", async () => {
  const tree = treeOver(await layout(ROOM.replace("size: len,", "size: 4,")), "00 6100 6200 ff");
  await expect(edited(tree, set("items[1]", "bc"))).rejects.toThrow(/room: its length is fixed at 4/);
});

test("a size that outgrows its groups is refused", async () => {
  await expect(edited(treeOver(await layout(GROUPS), "01 61"), set("s", "a".repeat(128)))).rejects.toThrow(
    /128 does not fit/,
  );
});

describe("a new file", () => {
  test.each([
    ["is its constants and zeros", TABLE, undefined, "54 00"],
    [
      "has its instances after the rest",
      TABLE,
      '{"entries": [{"name": "a"}, {"name": "bc"}]}',
      "54 02 0601 0702 61 6263",
    ],
    [
      "follows the tags",
      TAGGED,
      '{"items": [{"tag": "small", "body": 7}, {"tag": "named", "body": {"text": "a"}}]}',
      "02 01 0700 02 0161",
    ],
    [
      "has an instance at a fixed offset",
      "seq: [{id: a, type: u1, valid: 9}]\ninstances: {b: {pos: 3, contents: [7]}}",
      undefined,
      "09 0000 07",
    ],
    [
      "has a footer at its end",
      "seq: [{id: a, type: u1}]\ninstances: {foot: {pos: _io.size - 2, contents: [7, 8]}}",
      '{"a": 1}',
      "01 0708",
    ],
    [
      "has two footers",
      "seq: [{id: a, type: u1}]\ninstances: {z: {pos: _io.size - 1, contents: [9]}, y: {pos: _io.size - 3, contents: [7]}}",
      '{"a": 1}',
      "01 070009",
    ],
    [
      "is not lengthened by a view of its start",
      "seq: [{id: a, type: u2}]\ninstances: {low: {pos: 0, type: u1}}",
      '{"a": 258}',
      "0201",
    ],
  ])("%s", async (_, text, json, hex) => {
    expect(toHex(await createFile(await layout(text), json))).toBe(squeezed(hex));
  });

  test("refuses a value that it has no place for", async () => {
    await expect(createFile(await layout(ROOM), '{"items": ["a"]}')).rejects.toThrow(/items: lies in a substream/);
  });
});

test("elements that share a size through a switch-on cannot be resized one at a time", async () => {
  const text = `
seq:
  - {id: tag, type: u1}
  - {id: n, type: u1}
  - {id: items, size: n, type: {switch-on: tag, cases: {1: body}}, repeat: expr, repeat-expr: 2}
  - {id: tail, type: u1}
types: {body: {seq: [{id: s, type: str, size-eos: true}]}}`;
  const tree = treeOver(await layout(text), Buffer.from("0102" + "6162" + "6364" + "070809", "hex"));
  expect((await edited(tree, set("items[0].s", "xy"))).hex).toBe("010278796364070809");
  await expect(edited(tree, set("items[0].s", "xyz"))).rejects.toThrow(/items\[1\]/);
});
