/**
 * Random layouts, each with a writer of its own that shares nothing with the engine.
 *
 * A part is `{ text, blank, random, write, edits }`. A struct's value is one object, to which its parts add their
 * members. `edits` lists the requests that the value allows, each with the change that it should make to the value.
 */
import { crc32 } from "node:zlib";

const little = (value, size) => Array.from({ length: size }, (_, at) => Math.floor(value / 256 ** at) % 256);
const base128 = (value) => (value < 128 ? [value] : [(value % 128) + 128, ...base128(Math.floor(value / 128))]);
const NUMBERS = [
  { type: "u8", bytes: (value) => little(value, 1) },
  { type: "u16", bytes: (value) => little(value, 2) },
  { type: "u32be", bytes: (value) => little(value, 4).reverse() },
  { type: "uleb128", bytes: base128 },
];

export function randomLayout(random) {
  const pick = (items) => items[random(items.length)];
  const definitions = [];
  let names = 0;
  const someText = () =>
    Array.from({ length: random(4) ? random(6) : 120 + random(20) }, () => "abc"[random(3)]).join("");
  const setting = (path, value, name, fresh) => ({
    request: { kind: "set", path: path + name, value: String(fresh) },
    apply: () => (value[name] = fresh),
  });

  const scalar = (name, text, blank, fresh, bytes) => ({
    text,
    blank: () => ({ [name]: blank }),
    random: () => ({ [name]: fresh() }),
    write: (value, out) => out.push(...bytes(value[name])),
    edits: (value, path) => [setting(path, value, name, fresh())],
  });

  function number(name) {
    const { type, bytes } = pick(NUMBERS);
    return scalar(name, `${type} ${name};`, 0, () => random(256), bytes);
  }

  function string(name) {
    const { type, bytes } = pick(NUMBERS);
    const counted = (text) => [...bytes(text.length), ...Buffer.from(text)];
    const [text, write] = pick([
      [`${type} ${name}_length; text(utf8) ${name}[${name}_length];`, counted],
      [`text(utf8, prefix: ${type}) ${name};`, counted],
      [`text(utf8, end: 0) ${name};`, (each) => [...Buffer.from(each), 0]],
    ]);
    return scalar(name, text, "", someText, write);
  }

  function checked(name) {
    const write = (text) => [text.length, ...Buffer.from(text), ...little(crc32(text), 4)];
    const text = `u8 ${name}_length; text(utf8) ${name}[${name}_length]; u32 ${name}_crc = crc32(${name});`;
    return scalar(name, text, "", someText, write);
  }

  const alignment = () => ({
    text: "align(4);",
    blank: () => ({}),
    random: () => ({}),
    write: (_, out) => out.push(...Array((4 - (out.length % 4)) % 4).fill(0)),
    edits: () => [],
  });

  function sequence(parts) {
    const merged = (make) => Object.assign({}, ...parts.map(make));
    return {
      text: parts.map(({ text }) => text).join(" "),
      blank: () => merged((part) => part.blank()),
      random: () => merged((part) => part.random()),
      write: (value, out) => parts.forEach((part) => part.write(value, out)),
      edits: (value, path) => parts.flatMap((part) => part.edits(value, path)),
    };
  }

  function members(depth, kinds = [number, string, checked, alignment, ...(depth > 0 ? [array, region, choice] : [])]) {
    return sequence(Array.from({ length: 1 + random(3) }, () => pick(kinds)(`f${names++}`, depth - 1)));
  }

  /** It starts with a number, so that no element is empty. */
  function struct(name, depth) {
    const body = sequence([number(`f${names++}`), members(depth)]);
    definitions.push(`struct S${name} { ${body.text} };`);
    return { ...body, bytes: (value) => bytesOf(body, value) };
  }

  function array(name, depth) {
    const element = struct(name, depth);
    const { type, bytes } = pick(NUMBERS);
    return {
      text: `${type} ${name}_count; S${name} ${name}[${name}_count];`,
      blank: () => ({ [name]: [] }),
      random: () => ({ [name]: Array.from({ length: random(4) }, element.random) }),
      write: (value, out) => out.push(...bytes(value[name].length), ...value[name].flatMap(element.bytes)),
      edits({ [name]: items }, path) {
        const index = random(items.length + 1);
        const insert = {
          request: { kind: "insert", path: path + name, index },
          apply: () => items.splice(index, 0, element.blank()),
        };
        const ofItem = (item, at) => [
          { request: { kind: "remove", path: `${path}${name}[${at}]` }, apply: () => items.splice(at, 1) },
          {
            request: { kind: "duplicate", path: `${path}${name}[${at}]` },
            apply: () => items.splice(at, 0, structuredClone(item)),
          },
          ...element.edits(item, `${path}${name}[${at}].`),
        ];
        return [insert, ...items.flatMap(ofItem)];
      },
    };
  }

  /** It ends with a number, since a choice at the end of a region may keep the region's bytes instead. */
  function region(name, depth) {
    const body = sequence([members(depth), number(`f${names++}`)]);
    definitions.push(`struct S${name} { ${body.text} };`);
    const { type, bytes } = pick(NUMBERS.slice(1));
    return {
      text: pick([
        `${type} ${name}_size; S${name} ${name} size(${name}_size);`,
        `S${name} ${name} size(prefix: ${type});`,
      ]),
      blank: () => ({ [name]: body.blank() }),
      random: () => ({ [name]: body.random() }),
      write(value, out) {
        const inner = bytesOf(body, value[name]);
        out.push(...bytes(inner.length), ...inner);
      },
      edits: (value, path) => body.edits(value[name], `${path}${name}.`),
    };
  }

  /** A tag with an arm for each of its values, spelt as a switch, a chain, nested conditions or separate ones. */
  function choice(name, depth) {
    const arms = [0, 1, 2].map(() => (random(4) ? members(depth) : sequence([])));
    const [a, b, c] = arms.map(({ text }) => `{ ${text} }`);
    const text = pick([
      `switch (${name}) { case 0: ${a} case 1: ${b} default: ${c} }`,
      `if (${name} == 0) ${a} else if (${name} == 1) ${b} else ${c}`,
      `if (${name} < 2) { if (${name} == 1) ${b} if (${name} == 0) ${a} } else ${c}`,
      `if (${name} == 0) ${a} if (${name} == 1) ${b} if (${name} == 2) ${c}`,
    ]);
    const tagged = (tag, make) => ({ [name]: tag, ...make(arms[tag]) });
    return {
      text: `u8 ${name}; ${text}`,
      blank: () => tagged(0, (arm) => arm.blank()),
      random: () => tagged(random(3), (arm) => arm.random()),
      write(value, out) {
        out.push(value[name]);
        arms[value[name]].write(value, out);
      },
      edits(value, path) {
        const tag = (value[name] + 1 + random(2)) % 3;
        const apply = () =>
          Object.assign(
            value,
            tagged(tag, (arm) => arm.blank()),
          );
        return [{ ...setting(path, value, name, tag), apply }, ...arms[value[name]].edits(value, path)];
      },
    };
  }

  const root = members(3, [array, region, choice]);
  return { ...root, text: [...definitions, root.text].join("\n") };
}

export function bytesOf(part, value) {
  const out = [];
  part.write(value, out);
  return out;
}
