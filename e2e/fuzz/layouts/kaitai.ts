/** Random `.ksy` layouts, for the parts of the model that no `.loupe` text reaches. */
import { stringify } from "yaml";
import {
  ascii,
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

const META = { endian: "le", encoding: "ASCII" };

export function randomKaitai(random) {
  const pick = (items) => items[random(items.length)];
  const types = {};
  const imports = {};
  let names = 0;
  const fresh = () => `f${names++}`;
  const words = () => someText(random);
  const counted = (text) => [text.length, ...ascii(text)];
  const byte = (id) => ({ id, type: "u1" });
  const text = (id, size) => ({ id, type: "str", size });

  /** A declaration with a `pos` or a `value` is an instance. */
  function typeOf(declarations) {
    const isInstance = (each) => "pos" in each || "value" in each;
    const instances = Object.fromEntries(declarations.filter(isInstance).map(({ id, ...rest }) => [id, rest]));
    return { seq: declarations.filter((each) => !isInstance(each)), instances };
  }

  function define(declarations, name = `t${names++}`) {
    types[name] = typeOf(declarations);
    return name;
  }

  function number(id) {
    const [declarations, bytes] = pick([
      [[byte(id)], (value) => [value]],
      [[{ id, type: "u2be" }], (value) => [0, value]],
      [[{ id, type: "b5" }, byte(`${id}_next`)], (value) => [value << 3, 0]],
    ]);
    return scalar(id, declarations, 0, () => random(32), bytes);
  }

  function string(id) {
    const length = byte(`${id}_length`);
    const [declarations, bytes] = pick([
      [[length, text(id, length.id)], counted],
      [[length, text(id, `${id}_size`), { id: `${id}_size`, value: length.id }], counted],
      [[{ id, type: "strz" }], (each) => [...ascii(each), 0]],
    ]);
    return scalar(id, declarations, "", words, bytes);
  }

  /** Its size lies in a struct that is its `_parent` only because the layout says so. */
  function adopted(id) {
    const inner = { id: "inner", type: define([text("text", "_parent.length")]), parent: "_parent" };
    const type = define([byte("length"), { id: "middle", type: define([inner]) }]);
    return scalar(`${id}.middle.inner.text`, { id, type }, "", words, counted);
  }

  /** Its size lies in the `_root` of another file. */
  function foreign(id) {
    const type = `file${names++}`;
    const inner = { seq: [text("text", "_root.length")] };
    imports[type] = stringify({
      meta: { id: type, ...META },
      seq: [byte("length"), { id: "inner", type: "inner" }],
      types: { inner },
    });
    return scalar(`${id}.inner.text`, { id, type }, "", words, counted);
  }

  /** Its key is the cursor after it, and so changes with its length. */
  function keyedAfter(id) {
    const type = define([byte("length"), { id: "data", size: "length", process: "xor(_io.pos)" }]);
    const hex = () => Buffer.from(someText(random, random(3))).toString("hex");
    const write = (value) => {
      const data = [...Buffer.from(value, "hex")];
      return [data.length + 1, data.length, ...data.map((each) => each ^ (data.length + 1))];
    };
    const declarations = [byte(`${id}_size`), { id, type, size: `${id}_size` }];
    return refusable(scalar(`${id}.data`, declarations, "", hex, write));
  }

  /** Two elements of a switched type with one size between them: they can only keep their length. */
  function sharedSize(id) {
    const type = { "switch-on": `${id}_tag`, cases: { 0: define([{ id: "text", type: "str", "size-eos": true }]) } };
    const paths = [0, 1].map((index) => `${id}[${index}].text`);
    const filled = (make) => Object.fromEntries(paths.map((path) => [path, make()]));
    return {
      text: [byte(`${id}_tag`), byte(`${id}_size`), { id, type, size: `${id}_size`, repeat: "expr", "repeat-expr": 2 }],
      blank: () => filled(() => ""),
      random: () => filled(() => someText(random, 2)),
      write: (value, out) => out.push(0, value[paths[0]].length, ...paths.flatMap((path) => ascii(value[path]))),
      edits: (value, path) => [
        setting(path, value, pick(paths), someText(random, value[paths[0]].length)),
        { ...setting(path, value, pick(paths), "too long"), mayBeRefused: true },
      ],
    };
  }

  /** Lines up to an empty one, each with its line feed. */
  function lines(id) {
    const line = { id, type: "str", terminator: 10, include: true, "eos-error": false };
    const declaration = { ...line, repeat: "until", "repeat-until": "_.length <= 1" };
    return scalar(
      `${id}[0]`,
      declaration,
      undefined,
      () => `a${words()}\n`,
      (first) => ascii(`${first}\n`),
    );
  }

  const LEAVES = [number, string, adopted, foreign, keyedAfter, sharedSize];
  const HOLDERS = [array, switchedArray, region, choice];

  function members(depth, kinds = depth > 0 ? [...LEAVES, ...HOLDERS] : LEAVES) {
    return sequence(Array.from({ length: 1 + random(3) }, () => pick(kinds)(fresh(), depth - 1)));
  }

  function array(id, depth, typeFor = (type) => type) {
    const element = sequence([number(fresh()), members(depth)]);
    const items = { id, type: typeFor(define(element.text)), repeat: "expr", "repeat-expr": `${id}_count` };
    return repeated(id, [byte(`${id}_count`), items], element, random, (inner, count) => [count, ...inner]);
  }

  /** The type is chosen anew for each element. */
  function switchedArray(id, depth) {
    const typeFor = (type) => ({
      "switch-on": `${id}_tag`,
      cases: pick([
        { 0: type, 1: "u4" },
        { 1: "u4", _: type },
      ]),
    });
    return sequence([constant(byte(`${id}_tag`), () => [0]), array(id, depth, typeFor)]);
  }

  function region(id, depth) {
    const body = sequence([members(depth), number(fresh())]);
    const [process, transform] = pick([
      [undefined, (bytes) => bytes],
      ["xor(0x5a)", (bytes) => bytes.map((each) => each ^ 0x5a)],
      ["ror(3)", (bytes) => rotated(bytes, 3)],
    ]);
    const declarations = [
      { id: `${id}_size`, type: "u2" },
      { id, type: define(body.text), size: `${id}_size`, process },
    ];
    return nested(id, declarations, body, (inner) => [...little(inner.length, 2), ...transform(inner)]);
  }

  function choice(id, depth) {
    const bodies = [0, 1, 2].map(() => members(depth));
    const [a, b, c] = bodies.map((body) => define(body.text));
    const declaration = { id: `${id}_body`, type: { "switch-on": id, cases: { 0: a, 1: b, _: c } } };
    const arms = bodies.map((body) => nested(declaration.id, [], body));
    return tagged(id, [byte(id), declaration], arms, random);
  }

  /** The body, and behind it an instance. A new element or arm could not have these first parts. */
  function withFooter(body) {
    const all = sequence([lines(fresh()), body]);
    const declarations = [
      { id: "footer_at", type: "u4" },
      { id: "body", type: define(all.text) },
    ];
    const footer = { id: "footer", pos: "footer_at", type: "strz", if: "footer_at != 0" };
    return sequence([
      nested("body", declarations, all, (inner) => [...little(4 + inner.length, 4), ...inner]),
      scalar("footer", footer, "", words, (each) => [...ascii(each), 0]),
    ]);
  }

  const body = members(2, HOLDERS);
  const unknown = constant({ id: "unknown", size: 2, process: "some_cipher" }, () => [1, 2]);
  // A .ksy cannot say how a checksum is computed, so it stays as it is.
  const checksum = constant({ id: "crc32", type: "u4" }, () => [1, 2, 3, 4]);
  const root = pick([() => body, () => withFooter(body), () => sequence([body, unknown, checksum])])();
  const meta = { id: "sample", ...META, imports: Object.keys(imports) };
  const source = stringify({ meta, ...typeOf(root.text), types }, { aliasDuplicateObjects: false });
  return { ...root, text: source, choices: { language: "ksy", imports } };
}
