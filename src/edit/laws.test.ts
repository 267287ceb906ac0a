import fc from "fast-check";
import * as zlib from "node:zlib";
import { expect, test } from "vitest";
import { typedValue } from "../decode/display";
import { problemsIn, treeOver, valuesOf } from "../decode/testing";
import { Walk } from "../decode/walk";
import { documentSource } from "../document/source";
import { PieceTree } from "../document/tree";
import { layoutOf } from "../layout/testing";
import { createFile } from "./plan/plan";
import { edited } from "./testing";

const layout = await layoutOf(`
  struct Body { u3 kind; i13 level; if (kind == 1) u32be extra; uleb128 n; text(utf8) name[n]; };
  struct Chunk { u16 length; Body body size(length - 2); u32 adler = adler32(body); align(4); };
  u32 total = sizeof($file);
  u16 title_at, count;
  Chunk chunks[count];
  text(utf16be, prefix: u8) title @ title_at;
`);

/** The same format, written by hand. */
function write({ chunks, title }) {
  const number = (value, bytes, method) => ((buffer) => (buffer[method](value, 0, bytes), buffer))(Buffer.alloc(bytes));
  const parts = chunks.map(({ kind, level, extra, name }) => {
    const n = Buffer.byteLength(name);
    const body = Buffer.concat([
      number((kind << 13) | (level & 0x1fff), 2, "writeUIntBE"),
      kind === 1 ? number(extra, 4, "writeUIntBE") : Buffer.of(),
      n < 128 ? Buffer.of(n) : Buffer.of(n | 128, n >> 7),
      Buffer.from(name),
    ]);
    const adler = zlib.deflateSync(body).subarray(-4).reverse();
    return Buffer.concat([
      number(body.length + 2, 2, "writeUIntLE"),
      body,
      adler,
      Buffer.alloc((4 - ((body.length + 2) % 4)) % 4),
    ]);
  });
  const text = Buffer.from(title, "utf16le").swap16();
  const titleAt = 8 + Buffer.concat(parts).length;
  const head = [
    number(titleAt + 1 + text.length, 4, "writeUIntLE"),
    number(titleAt, 2, "writeUIntLE"),
    number(parts.length, 2, "writeUIntLE"),
  ];
  return Buffer.concat([...head, ...parts, Buffer.of(text.length), text]);
}

const text = (maxLength) => fc.string({ unit: fc.constantFrom("a", "é", "€", "𝟡"), maxLength, size: "max" });
const chunk = fc.record({
  kind: fc.nat(2),
  level: fc.integer({ min: -4096, max: 4095 }),
  extra: fc.nat(),
  name: text(70),
});
const file = fc.record({ chunks: fc.array(chunk, { minLength: 1, maxLength: 4 }), title: text(20) });
const asJson = ({ extra, ...body }) => ({ body: body.kind === 1 ? { ...body, extra } : body });
const seeded = { seed: 3, numRuns: 60 };

/** Each makes the change in the model, and gives the request that should do the same to the file. */
const STEPS = [
  (model, at, { name }) => (
    (model.chunks[at].name = name),
    { kind: "set", path: `chunks[${at}].body.name`, value: name }
  ),
  (model, at, { level }) => (
    (model.chunks[at].level = level),
    { kind: "set", path: `chunks[${at}].body.level`, value: `${level}` }
  ),
  (model, at, { kind }) => {
    if (model.chunks[at].kind !== 1) model.chunks[at].extra = 0;
    model.chunks[at].kind = kind;
    return { kind: "set", path: `chunks[${at}].body.kind`, value: `${kind}` };
  },
  (model, _, { name }) => (
    (model.title = [...name].slice(0, 20).join("")),
    { kind: "set", path: "title", value: model.title }
  ),
  (model, at, added) => (
    model.chunks.splice(at, 0, { ...added }),
    { kind: "insert", path: "chunks", index: at, value: JSON.stringify(asJson(added)) }
  ),
  (model, at) => (model.chunks.splice(at, 0, { ...model.chunks[at] }), { kind: "duplicate", path: `chunks[${at}]` }),
  (model, at) => (model.chunks.splice(at, 1), { kind: "remove", path: `chunks[${at}]` }),
];

test("after any edits the file is the one that a writer would make afresh, and undo restores it", async () => {
  const steps = fc.array(fc.tuple(fc.constantFrom(...STEPS), fc.nat(), chunk), { maxLength: 6 });
  await fc.assert(
    fc.asyncProperty(file, steps, async (start, all) => {
      const model = structuredClone(start);
      let tree = treeOver(layout, write(model));
      for (const [step, at, values] of all) {
        if (model.chunks.length === 0) break;
        const before = write(model);
        const after = await edited(tree, step(model, at % model.chunks.length, values));
        expect(after.hex).toBe(write(model).toString("hex"));
        expect([valuesOf(after.tree.root), problemsIn(after.tree)]).toEqual([
          valuesOf(treeOver(layout, after.bytes).root),
          [],
        ]);
        const document = PieceTree.ofFile(before.length);
        const undone = documentSource(document.apply(after.changes).apply(document.invert(after.changes)), tree.source);
        expect(before.equals(undone.read(0, undone.size))).toBe(true);
        tree = after.tree;
      }
    }),
    seeded,
  );
});

test("a new file is the one that a writer would make", async () => {
  await fc.assert(
    fc.asyncProperty(file, async (model) => {
      const json = JSON.stringify({ title: model.title, chunks: model.chunks.map(asJson) });
      expect(Buffer.from(await createFile(layout, json))).toEqual(write(model));
    }),
    seeded,
  );
});

test("setting a field to its own value changes no byte, whatever the bytes", async () => {
  const loose = await layoutOf(
    "bool b; f32 f; f16 h; uleb128 v; char c[3]; text(utf8) t[4]; i5 i; u3 u; bytes d[2]; text(utf16) w[];",
  );
  await fc.assert(
    fc.asyncProperty(fc.uint8Array({ minLength: 30, maxLength: 40 }), async (bytes) => {
      const tree = treeOver(loose, bytes);
      const requests = [{ kind: "set", path: "", value: JSON.stringify({ u: valuesOf(tree.root).u }) }];
      new Walk(tree.root, {
        enter: (node) => (
          node.kind === "scalar" && requests.push({ kind: "set", path: node.path, value: typedValue(node) }),
          0
        ),
      }).run();
      for (const request of requests) expect((await edited(tree, request)).changes).toEqual([]);
    }),
    seeded,
  );
});
