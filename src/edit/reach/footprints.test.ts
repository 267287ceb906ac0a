import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { memorySource } from "../../bytes/source";
import { problemsIn, treeOf, treeOver } from "../../decode/testing";
import { Tree } from "../../decode/tree/tree";
import { presetLayout, sampleOf } from "../../formats/testing";
import { EditRefused } from "../request";
import { edited, requestFrom } from "../testing";

const TEXT = "text(ascii, prefix: u8) s @ at";
const tableOf = (entry) => `struct E { ${entry} }; text(ascii, prefix: u8) title; u8 n; E es[n];`;

/** A title, a count, an offset for each text, and the texts. */
function written(title, texts) {
  const counted = (text) => [text.length, ...Buffer.from(text)];
  const first = title.length + 2 + texts.length;
  const offsets = texts.map((_, index) => first + texts.slice(0, index).flatMap(counted).length);
  return Uint8Array.from([...counted(title), texts.length, ...offsets, ...texts.flatMap(counted)]);
}

test.each([
  `u8 at; ${TEXT};`,
  `u8 at; if (at != 0) ${TEXT};`,
  `u8 at where (it < 24); ${TEXT};`,
  `u8 at; ${TEXT} where (at != 24);`,
  `u8 at; ${TEXT} where (offsetof(s) != 24);`,
  `u8 at; ${TEXT} where (sum8($self) != 24);`,
  `u8 at; ${TEXT} where (it != title);`,
  `u8 at; ${TEXT} where ($index == 0 || it != es[$index - 1].s);`,
  `let next = peek(u8, 1); u8 at; ${TEXT} where (next != 24);`,
  `u8 at where (peek(u8, -1) != 24); ${TEXT};`,
])("a text of another length gives what a writer gives, or is refused if that has a problem: %s", async (entry) => {
  const { layout } = await treeOf(tableOf(entry), "");
  const word = fc.stringMatching(/^[ab]{0,3}$/);
  const texts = fc.array(word, { minLength: 7, maxLength: 7 });
  let made = 0;
  const property = fc.asyncProperty(texts, fc.nat(6), word, async (old, index, value) => {
    const [before, after] = [old, old.with(index, value)].map(([title, ...rest]) => written(title, rest));
    fc.pre(problemsIn(treeOver(layout, before)).length === 0);
    const request = { kind: "set", path: index === 0 ? "title" : `es[${index - 1}].s`, value };
    const result = await edited(treeOver(layout, before), request).catch((error) => error);
    if (problemsIn(treeOver(layout, after)).length > 0) return void expect(result).toBeInstanceOf(EditRefused);
    expect([...result.bytes]).toEqual([...after]);
    made++;
  });
  await fc.assert(property, { seed: 15, numRuns: 60 });
  expect(made).toBeGreaterThan(20);
});

test.each([
  ["struct In(q) { u8 v where (it < countof(q.title)); }; struct E(p) { u8 at; In(p) i @ at; };", "E($self)"],
  ["struct E { let q = all; u8 at; u8 v @ at where (it < countof(q.title)); }; let all = $self;", "E"],
  ["struct E(p) { u8 at; u8 v @ at where (it < sizeof(p) - 5); };", "E($self)"],
  ["struct E { u8 at; u8 v @ at where (it < length); }; let length = peek(u8);", "E"],
])("an element is read again if it names the edited field in a roundabout way: %s", async (declarations, type) => {
  const tree = await treeOf(
    `${declarations} text(ascii, prefix: u8) title; ${type} es[4];`,
    "026162 0708090a 00010000",
  );
  expect(problemsIn(tree)).toEqual([]);
  await expect(edited(tree, requestFrom("title=a"))).rejects.toThrow(/es\[1\].* would have a problem/);
});

test("an offset that is repaired without its element is listed as the layout shows it", async () => {
  const tree = await treeOf(tableOf(`u8 at [[hex]]; ${TEXT};`), written("", ["a", "b", "c", "d"]));
  const { repairs } = await edited(tree, requestFrom("es[0].s=abc"));
  expect(repairs).toContainEqual({ path: "es[2].at", reason: "offset", before: "0x0A", after: "0x0C" });
});

test("an element far from the edit is refused when its offset overflows, or its bytes are shared", async () => {
  const layout = tableOf(`u8 at; ${TEXT} fixed_size;`);
  const shared = written("", ["a", "b", "c", "d", "e"]).with(5, 7);
  await expect(edited(await treeOf(layout, shared), requestFrom("es[0].s=z"))).rejects.toThrow(
    'es[3].s would read "z"',
  );
  const full = written("", ["x".repeat(240), "b", "c", "d", "e"]);
  await expect(edited(await treeOf(layout, full), requestFrom("title=abcdefgh"))).rejects.toThrow("does not fit u8");
});

const COUNT = 400;

/** Empty files, stored. */
function zipOfMany() {
  const record = (signature, size, fields, name = "") => {
    const bytes = Buffer.alloc(size);
    bytes.write(`PK${signature}`, "latin1");
    for (const [at, value] of Object.entries(fields)) bytes.writeUInt16LE(value, Number(at));
    return Buffer.concat([bytes, Buffer.from(name)]);
  };
  const names = Array.from({ length: COUNT }, (_, index) => `${index}`.padStart(4, "0"));
  return Buffer.concat([
    ...names.map((name) => record("\x03\x04", 30, { 26: 4 }, name)),
    ...names.map((name, index) => record("\x01\x02", 46, { 28: 4, 42: index * 34 }, name)),
    record("\x05\x06", 22, { 8: COUNT, 10: COUNT, 12: COUNT * 50, 16: COUNT * 34 }),
  ]);
}

async function tarOfMany() {
  const sample = await sampleOf("tar");
  const entries = treeOver(await presetLayout("tar"), sample).nodeAt("entries");
  const file = [0, 1, 2, 3].map((index) => entries.child(index)).find((entry) => entry.member("data"));
  return Buffer.concat([...Array(COUNT).fill(sample.subarray(file.start / 8, file.end() / 8)), Buffer.alloc(1024)]);
}

test.each([
  ["zip", "entries[0].name=a/longer/name.txt"],
  ["zip", "entries[399].name=a/longer/name.txt"],
  ["tar", "entries[399].data=0011"],
  ["tar", "entries[0].header.mode=0"],
])("%s: %s reads the elements about once, however many rounds of repairs it takes", async (id, request) => {
  const layout = await presetLayout(id);
  const tree = new Tree(layout, memorySource(id === "zip" ? zipOfMany() : await tarOfMany()));
  const ends = vi.spyOn(Object.getPrototypeOf(tree.nodeAt("entries[0]")), "contentEnd");
  const result = await edited(tree, requestFrom(request));
  const { element } = tree.nodeAt("entries").type;
  const read = new Set(ends.mock.contexts.filter(({ type }) => type === element)).size;
  ends.mockRestore();
  expect(problemsIn(new Tree(layout, memorySource(result.bytes)))).toEqual([]);
  expect(read).toBeGreaterThanOrEqual(COUNT);
  expect(read).toBeLessThan(COUNT * 2);
});
