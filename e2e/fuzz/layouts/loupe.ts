/** Random `.loupe` layouts. */
import { crc32 } from "node:zlib";
import { deflate, deflateRaw, gzip } from "pako";
import {
  ascii,
  bytesOf,
  constant,
  little,
  nested,
  refusable,
  repeated,
  rotated,
  scalar,
  sequence,
  setting,
  someText,
  tagged,
} from "./parts";

const base128 = (value) => (value < 128 ? [value] : [(value % 128) + 128, ...base128(Math.floor(value / 128))]);
const LENGTHS = [
  { type: "u8", bytes: (value) => little(value, 1) },
  { type: "u16", bytes: (value) => little(value, 2) },
  { type: "u32be", bytes: (value) => little(value, 4).reverse() },
  { type: "uleb128", bytes: base128 },
];
const NUMBERS = [
  ...LENGTHS,
  { type: "Label", bytes: (value) => [value] },
  { type: "f32", bytes: (value) => new Uint8Array(Float32Array.of(value).buffer) },
];
const TRANSFORMS = [
  ["", (bytes) => bytes],
  ["", (bytes) => bytes],
  ["via(xor(0x5A))", (bytes) => bytes.map((byte) => byte ^ 0x5a)],
  ["via(rotate(3))", (bytes) => rotated(bytes, 8 - 3)],
];
/** No two compressors need agree on the bytes, so these are the engine's library. */
const COMPRESSORS = { zlib: deflate, deflate: deflateRaw, gzip };
const PREAMBLE = `match 0 x"00"; match (peek(u8, 1) == 1); enum Label : u8 { none, one };
struct Sized(n) { text(utf8) text[n]; };
struct Late(n) { text(utf8) text[size]; let size = n on_demand; };
struct Rest { text(utf8) text[]; };
struct OfParent { text(utf8) text[$parent.length]; };
struct OfRoot { text(utf8) text[$root.length]; };`;

export function randomLoupe(random) {
  const pick = (items) => items[random(items.length)];
  const definitions = [];
  let names = 0;
  const fresh = () => `f${names++}`;
  const words = () => someText(random);
  const spelt = (part) => part.text.join(" ");
  const define = (name, body) => definitions.push(`[[summary("${name}")]] struct S${name} { ${spelt(body)} };`);

  function number(name) {
    const { type, bytes } = pick(NUMBERS);
    return scalar(name, `${type} ${name};`, 0, () => random(256), bytes);
  }

  function oddNumber(name) {
    const [path, text, bytes] = pick([
      [name, `digits(10) ${name}[3];`, (value) => ascii(String(value).padStart(3, "0"))],
      [name, `u8 ${name} where (it < 32) [[unit("m")]];`, (value) => [value]],
      [name, `struct { endian big; u16 ${name}; };`, (value) => [0, value]],
      [name, `struct { bitorder lsb; u5 ${name}; u3lsb ${name}_rest; };`, (value) => [value]],
      [name, `bool1 ${name}_flag; skip(bits: 2); u5 ${name};`, (value) => [value]],
      [name, `u5 ${name}; u8 ${name}_next byte_aligned;`, (value) => [value << 3, 0]],
      [`${name}.low`, `union { u8 low; u16 whole; } ${name};`, (value) => [value, 0]],
    ]);
    return scalar(path, text, 0, () => random(32), bytes);
  }

  function string(name) {
    const { type, bytes } = pick(LENGTHS);
    const counted = (text) => [...bytes(text.length), ...ascii(text)];
    const ended = (text) => [...ascii(text), 0];
    const sized = (size) => `${type} ${name}_length; text(utf8) ${name}[${size}];`;
    const [text, write, path = name] = pick([
      [sized(`${name}_length`), counted],
      [sized(`true ? -(-${name}_length) : 0`), counted],
      [`${type} ${name}_both[1]; let ${name}_size = ${name}_both[0]; text(utf8) ${name}[${name}_size];`, counted],
      [sized(`floor_div(${name}_length * 2, 2)`), counted],
      [`${type} ${name}_length; Late(${name}_length) ${name};`, counted, `${name}.text`],
      [`${type} ${name}_length; Sized(${name}_length) ${name};`, counted, `${name}.text`],
      [`${type} ${name}_length; text(utf8, chars: ${name}_length) ${name};`, counted],
      [`text(utf8, prefix: ${type}) ${name};`, counted],
      [`text(utf8, end: 0) ${name};`, ended],
      [`text(utf8, end: 0, leave: true) ${name}; u8 ${name}_end == 0;`, ended],
      [`text(ascii, end: high_bit) ${name};`, (each) => (each ? ascii(each).with(-1, ascii(each).at(-1) | 128) : [0])],
    ]);
    return scalar(path, text, "", words, write);
  }

  /** Its size lies in a struct that is its `$parent` or its `$root` only because the layout says so. */
  function adopted(name) {
    const [text, path] = pick([
      [`struct { u8 length; struct { OfParent inner parent($parent); } middle; } ${name};`, "middle.inner"],
      [`struct { u8 length; } ${name}_head; OfParent ${name} parent(${name}_head);`, ""],
      [`struct { u8 length; OfRoot inner; } ${name} root parent(none);`, "inner"],
    ]);
    const write = (each) => [each.length, ...ascii(each)];
    return scalar([name, path, "text"].filter(Boolean).join("."), text, "", words, write);
  }

  /** Its key changes with its length. */
  function keyed(name) {
    const text = `u8 ${name}_length; bytes ${name}[${name}_length] via(xor(${name}_length + 1));`;
    const hex = () => Buffer.from(someText(random, random(3))).toString("hex");
    const write = (value) => {
      const data = [...Buffer.from(value, "hex")];
      return [data.length, ...data.map((each) => each ^ (data.length + 1))];
    };
    return refusable(scalar(name, text, "", hex, write));
  }

  /** A field whose type is chosen by a tag that stays as it is. */
  function chosen(name) {
    const [arm, path, write] = pick([
      ["text(utf8, prefix: u8)", name, (text) => [text.length, ...ascii(text)]],
      ["Rest size(prefix: u8)", `${name}.text`, (text) => [text.length, ...ascii(text)]],
      ["text(utf8, end: 0)[1]", `${name}[0]`, (text) => [...ascii(text), 0]],
      [`Sized(${name}_length)`, `${name}.text`, ascii],
      [`char[${name}_length]`, name, ascii],
    ]);
    const text = `u8 ${name}_tag, ${name}_length; union (${name}_tag) { case 1: u32; case 2, 0: ${arm}; } ${name};`;
    return scalar(path, text, "", words, (each) => [0, write === ascii ? each.length : 0, ...write(each)]);
  }

  /** Two elements of a chosen type with one size between them: they can only keep their length. */
  function sharedSize(name) {
    const paths = [0, 1].map((index) => `${name}[${index}].text`);
    const filled = (make) => Object.fromEntries(paths.map((path) => [path, make()]));
    return {
      text: [`u8 ${name}_tag, ${name}_size; union (${name}_tag) { case 0: Rest size(${name}_size); } ${name}[2];`],
      blank: () => filled(() => ""),
      random: () => filled(() => someText(random, 2)),
      write: (value, out) => out.push(0, value[paths[0]].length, ...paths.flatMap((path) => ascii(value[path]))),
      edits: (value, path) => [
        setting(path, value, pick(paths), someText(random, value[paths[0]].length)),
        { ...setting(path, value, pick(paths), "too long"), mayBeRefused: true },
      ],
    };
  }

  /** Lines up to an empty one, each with its line feed. A new element or arm could not have them. */
  function lines(name) {
    const text = `text(ascii, end: '\\n', include: true, optional: true) ${name}[] until (countof(it) <= 1);`;
    return scalar(
      `${name}[0]`,
      text,
      undefined,
      () => `a${words()}\n`,
      (first) => ascii(`${first}\n`),
    );
  }

  /** A region, and at its end a text that is found by its offset in that region. */
  function inside(name) {
    const text = pick([
      `u8 ${name}_at; struct { u8 first; } ${name}_box size(prefix: u8); text(utf8, end: 0) ${name} @ ${name}_at + 1 within(${name}_box);`,
      `u8 ${name}_at; struct { u8 first; text(utf8, end: 0) text @ ${name}_at + 1 within($self) on_demand; } ${name} size(prefix: u8);`,
    ]);
    const path = text.includes("on_demand") ? `${name}.text` : name;
    const part = scalar(
      path,
      text,
      "abc",
      () => someText(random, 3),
      (each) => [0, each.length + 2, 0, ...ascii(each), 0],
    );
    return {
      ...part,
      edits: (value, at) => [...part.edits(value, at), { ...setting(at, value, path, "longer"), mayBeRefused: true }],
    };
  }

  function padded(name) {
    const write = (text) => ascii(text.padEnd(6));
    return scalar(name, `text(ascii, pad: ' ') ${name}[6];`, "", () => someText(random, random(7)), write);
  }

  function checked(name) {
    const write = (text) => [text.length, ...ascii(text), ...little(crc32(text), 4)];
    const text = `u8 ${name}_length; text(utf8) ${name}[${name}_length]; u32 ${name}_crc = crc32(${name});`;
    return scalar(name, text, "", words, write);
  }

  /** Clauses that say what an edit must keep, and what it must bring up to date. */
  function guarded(name) {
    const counted = (text) => [text.length, ...ascii(text)];
    const field = `text(utf8, prefix: u8) ${name}`;
    return pick([
      scalar(name, `${field}; u8 ${name}_is_long update(sizeof(${name}) > 4);`, "", words, (text) => [
        ...counted(text),
        Number(text.length > 3),
      ]),
      scalar(name, `text(latin1, prefix: u8, write: utf8) ${name};`, "", words, counted),
      refusable(scalar(name, `${field} fixed_size;`, "", words, counted)),
      scalar(name, `${field} fixed(false) locked(false) append_only(false);`, "", words, counted),
    ]);
  }

  function compressed(name) {
    const [kind, compress] = pick(Object.entries(COMPRESSORS));
    const hex = () => Buffer.from(words()).toString("hex");
    return scalar(name, `bytes ${name} via(${kind});`, "", hex, (value) => compress(Buffer.from(value, "hex")));
  }

  const fixed = (name) =>
    pick([
      constant("align(4);", (out) => Array((4 - (out.length % 4)) % 4).fill(0)),
      constant(`bytes ${name}[2] == x"CA FE";`, () => [0xca, 0xfe]),
      constant(`let ${name} = [1.5, Label.one];`, () => []),
    ]);

  const LEAVES = [
    number,
    oddNumber,
    string,
    string,
    padded,
    checked,
    guarded,
    compressed,
    fixed,
    adopted,
    keyed,
    chosen,
    sharedSize,
  ];
  const HOLDERS = [array, markedArray, region, choice];

  function members(depth, kinds = depth > 0 ? [...LEAVES, ...HOLDERS] : LEAVES) {
    return sequence(Array.from({ length: 1 + random(3) }, () => pick(kinds)(fresh(), depth - 1)));
  }

  /** Each element starts with a number, so that none is empty. */
  function array(name, depth) {
    const element = sequence([number(fresh()), members(depth)]);
    define(name, element);
    const { type, bytes } = pick(LENGTHS.slice(1));
    const [text, frame] = pick([
      [`${type} ${name}_count; S${name} ${name}[${name}_count];`, (inner, count) => [...bytes(count), ...inner]],
      [
        `u8 ${name}_tag; ${type} ${name}_count; union (${name}_tag) { case 1: u32; ${pick(["case 0", "default"])}: S${name}; } ${name}[${name}_count];`,
        (inner, count) => [0, ...bytes(count), ...inner],
      ],
      [`S${name} ${name}[] size(prefix: ${type});`, (inner) => [...bytes(inner.length), ...inner]],
    ]);
    return repeated(name, text, element, random, frame);
  }

  /** An array with no count, whose elements start with a mark. */
  function markedArray(name, depth) {
    const element = sequence([constant("u8 mark == 0xD3;", () => [0xd3]), members(depth)]);
    define(name, element);
    const [text, frame] = pick([
      [`S${name} ${name}[] while (peek(u8) == 0xD3); u8 ${name}_end == 0;`, (inner) => [...inner, 0]],
      [`S${name} ${name}[] resync size(prefix: u16);`, (inner) => [...little(inner.length, 2), ...inner]],
    ]);
    return repeated(name, text, element, random, frame);
  }

  /** It ends with a number, since a choice at the end of a region may keep the region's bytes instead. */
  function region(name, depth) {
    const body = sequence([members(depth), number(fresh())]);
    define(name, body);
    const { type, bytes } = pick(LENGTHS.slice(1));
    const [via, transform] = pick(TRANSFORMS);
    const text = pick([
      `${type} ${name}_size; S${name} ${name} size(${name}_size) ${via};`,
      `S${name} ${name} size(prefix: ${type}) ${via};`,
    ]);
    return nested(name, text, body, (inner) => [...bytes(inner.length), ...transform(inner)]);
  }

  /** A tag with an arm for each of its values, spelt as a switch, a chain, nested conditions or separate ones. */
  function choice(name, depth) {
    const arms = [0, 1, 2].map(() => (random(4) ? members(depth) : sequence([])));
    const [a, b, c] = arms.map((arm) => `{ ${spelt(arm)} }`);
    const text = pick([
      `switch (${name}) { case 0: ${a} case 1: ${b} default: ${c} }`,
      `if (${name} == 0) ${a} else if (${name} == 1) ${b} else ${c}`,
      `if (${name} < 2) { if (${name} == 1) ${b} if (${name} == 0) ${a} } else ${c}`,
      `if (${name} == 0) ${a} if (${name} == 1) ${b} if (${name} == 2) ${c}`,
    ]);
    return tagged(name, `u8 ${name}; ${text}`, arms, random);
  }

  /** The body, and behind it a field that only its offset leads to. */
  function withFooter(rest) {
    const body = sequence([lines(fresh()), inside(fresh()), rest]);
    define("body", body);
    const footer = `text(utf8, end: 0) footer @ footer_at ${pick(["", "within($root) on_demand(footer_at != 0)"])};`;
    return sequence([
      nested("body", "u32 footer_at; Sbody body;", body, (inner) => [...little(4 + inner.length, 4), ...inner]),
      scalar("footer", footer, "", words, (text) => [...ascii(text), 0]),
    ]);
  }

  /** A table whose entries each own a text behind it. The texts are padded to keep the next one aligned. */
  function directory() {
    const entry = "u16 at; text(utf8, end: 0) name @ at owned aligned(2) new_at(sizeof($file));";
    definitions.push(`struct Entry { ${entry} };`);
    const name = () => someText(random, 1 + 2 * random(4));
    const element = scalar("name", [], "", name, (text) => [...ascii(text), 0]);
    const table = repeated("entries", "u16 count; Entry entries[count];", element, random, () => []);
    return {
      ...table,
      write({ entries }, out) {
        const texts = entries.map((each) => bytesOf(element, each));
        const startOf = (index) => 2 + 2 * texts.length + texts.slice(0, index).flat().length;
        out.push(
          ...little(texts.length, 2),
          ...texts.flatMap((_, index) => little(startOf(index), 2)),
          ...texts.flat(),
        );
      },
      edits({ entries }) {
        const value = { name: name() };
        const request = { kind: "insert", path: "entries", value: JSON.stringify(value) };
        const others = table.edits({ entries }, "").filter(({ request }) => ["set", "remove"].includes(request.kind));
        return [{ request, apply: () => entries.push(value) }, ...others];
      },
    };
  }

  const body = members(3, HOLDERS);
  const root = pick([() => body, () => body, () => body, () => withFooter(body), () => withFooter(body), directory])();
  const text = [PREAMBLE, ...definitions, spelt(root)].join("\n");
  return { ...root, text };
}
