/**
 * What random layouts are made of. Each part has a writer of its own, which shares nothing with the engine.
 *
 * A part is `{ text, blank, random, write, edits }`, where `text` lists its declarations. A struct's value is one
 * object, to which its parts add their members. `edits` lists the requests that the value allows, each with the change
 * that it should make to the value; one marked `mayBeRefused` has no repair that the layout could state.
 */
export const little = (value, size) => Array.from({ length: size }, (_, at) => Math.floor(value / 256 ** at) % 256);
export const rotated = (bytes, bits) => bytes.map((byte) => ((byte << bits) | (byte >> (8 - bits))) & 0xff);
export const ascii = (text) => [...Buffer.from(text)];

export const someText = (random, length = random(4) ? random(6) : 120 + random(20)) =>
  Array.from({ length }, () => "abc"[random(3)]).join("");

export function bytesOf(part, value) {
  const out = [];
  part.write(value, out);
  return out;
}

export const setting = (path, value, name, fresh) => ({
  request: { kind: "set", path: path + name, value: String(fresh) },
  apply: () => (value[name] = fresh),
});

/** One value, with whatever stores its length or its checksum. `name` may be a path. */
export const scalar = (name, text, blank, fresh, bytes) => ({
  text: [text].flat(),
  blank: () => ({ [name]: blank }),
  random: () => ({ [name]: fresh() }),
  write: (value, out) => out.push(...bytes(value[name])),
  edits: (value, path) => [setting(path, value, name, fresh())],
});

/** Declarations with nothing to edit. `bytes` is given what the struct holds so far. */
export const constant = (text, bytes) => ({
  text: [text].flat(),
  blank: () => ({}),
  random: () => ({}),
  write: (_, out) => out.push(...bytes(out)),
  edits: () => [],
});

export const refusable = (part) => ({
  ...part,
  edits: (value, path) => part.edits(value, path).map((edit) => ({ ...edit, mayBeRefused: true })),
});

export function sequence(parts) {
  const merged = (make) => Object.assign({}, ...parts.map(make));
  return {
    text: parts.flatMap(({ text }) => text),
    blank: () => merged((part) => part.blank()),
    random: () => merged((part) => part.random()),
    write: (value, out) => parts.forEach((part) => part.write(value, out)),
    edits: (value, path) => parts.flatMap((part) => part.edits(value, path)),
  };
}

/** A struct as a field. `frame` turns the bytes of its members into those that are stored. */
export const nested = (name, text, body, frame = (bytes) => bytes) => ({
  text: [text].flat(),
  blank: () => ({ [name]: body.blank() }),
  random: () => ({ [name]: body.random() }),
  write: (value, out) => out.push(...frame(bytesOf(body, value[name]))),
  edits: (value, path) => body.edits(value[name], `${path}${name}.`),
});

/** An array of structs. `frame` turns the bytes of its elements, and their count, into those that are stored. */
export const repeated = (name, text, element, random, frame) => ({
  text: [text].flat(),
  blank: () => ({ [name]: [] }),
  random: () => ({ [name]: Array.from({ length: random(4) }, element.random) }),
  write({ [name]: items }, out) {
    const bytes = items.flatMap((item) => bytesOf(element, item));
    out.push(...frame(bytes, items.length));
  },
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
});

/** A byte, and after it the arm of that number. */
export function tagged(name, text, arms, random) {
  const valueOf = (tag, make) => ({ [name]: tag, ...make(arms[tag]) });
  return {
    text: [text].flat(),
    blank: () => valueOf(0, (arm) => arm.blank()),
    random: () => valueOf(random(arms.length), (arm) => arm.random()),
    write(value, out) {
      out.push(value[name]);
      arms[value[name]].write(value, out);
    },
    edits(value, path) {
      const tag = (value[name] + 1 + random(arms.length - 1)) % arms.length;
      const blank = valueOf(tag, (arm) => arm.blank());
      const change = { ...setting(path, value, name, tag), apply: () => Object.assign(value, blank) };
      return [change, ...arms[value[name]].edits(value, path)];
    },
  };
}
