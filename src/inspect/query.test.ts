import { expect, test } from "vitest";
import { treeOf, valuesOf } from "../decode/testing";
import { filtersOf } from "./filter";
import { Query } from "./query";

const SHELVES = `
  enum Kind : u8 { plain, rare };
  struct Point { u8 x; u8 y; };
  struct Item { Kind kind; Point at; if (kind == Kind.rare) u8 price; };
  struct Shelf { u8 id; u8 count; Item items[count]; };
  Shelf shelves[];`;
const DATA = "01 02 000102 01030409  02 00  03 01 01050607";

async function run(layout, data, path, where) {
  const warnings = [];
  const query = new Query((await treeOf(layout, data)).root, path, where && filtersOf(where), (message) =>
    warnings.push(message),
  );
  const values = [];
  for (const match of query.matches()) if (match) values.push(match.node ? valuesOf(match.node) : null);
  return { values, warnings, problems: query.problems.map(({ path }) => path) };
}

const csv = async (layout, data, path, where) =>
  [...new Query((await treeOf(layout, data)).root, path, where && filtersOf(where)).csv()].join("");

test("a slice takes what JavaScript's does, whether or not the elements are of one size", async () => {
  const ends = [undefined, -9, -5, -2, 0, 1, 3, 5, 9];
  const xs = [10, 11, 12, 13, 14];
  for (const layout of ["u8 xs[];", "uleb128 xs[];", "u8 xs[] until (it == 14);"]) {
    const { root } = await treeOf(layout, Uint8Array.from(xs));
    for (const [from, to] of ends.flatMap((from) => ends.map((to) => [from, to]))) {
      const matches = [...new Query(root, `xs[${from ?? ""}:${to ?? ""}]`).matches()].filter(Boolean);
      expect(matches.map(({ node }) => node.value())).toEqual(xs.slice(from, to));
    }
  }
});

test.each([
  ["shelves[*].id", undefined, [1, 2, 3]],
  ["shelves[ 0x1 : ].id", undefined, [2, 3]],
  ["shelves[*].items[*].at.x", undefined, [1, 3, 5]],
  ["shelves[:-1].items[-1:].at", undefined, [{ x: 3, y: 4 }]],
  ["shelves[*].items[*].price", undefined, [null, 9, 7]],
  ["shelves[*].items[0].kind", undefined, ["plain", null, "rare"]],
  ["shelves[*].id", "count > 0", [1, 3]],
  ["shelves[*].items[*].at.x", "kind == rare && id < 3", [3]],
  ["shelves[*].items[*].at.x", "price > 8 || $index == 0", [3, 5]],
  ["shelves[0].items", "it.at.y == 2", [{ kind: "plain", at: { x: 1, y: 2 } }]],
  ["", "id == 2", [{ id: 2, count: 0, items: [] }]],
])("%s where %s", async (path, where, values) => {
  expect(await run(SHELVES, DATA, path, where)).toEqual({ values, warnings: [], problems: [] });
});

test.each([
  ["shelves[*].id", "count > 0", "id\r\n1\r\n3\r\n"],
  ["shelves[1:].items[*]", undefined, "kind,at.x,at.y,price\r\nrare,5,6,7\r\n"],
  ["shelves[*].items[*].at", "kind == Kind.rare", "at.x,at.y\r\n3,4\r\n5,6\r\n"],
  ["shelves[*].items[-1].price", undefined, 'items[-1].price\r\n9\r\n""\r\n7\r\n'],
  ["shelves[*].id", "id > 9", "id\r\n"],
])("%s where %s, as CSV", async (path, where, text) => expect(await csv(SHELVES, DATA, path, where)).toBe(text));

test("a long array loses no row where batches meet", async () => {
  const data = Uint8Array.from({ length: 9000 }, (_, index) => index % 101);
  const kept = [...data].filter((value, index) => index > 0 && (index < 5000 || value > 3));
  const where = "$index < 5000 || it > 3";
  expect((await run("u8 xs[];", data, "xs[1:]", where)).values).toEqual(kept);
  expect(await csv("u8 xs[];", data, "xs[1:]", where)).toBe(`xs\r\n${kept.join("\r\n")}\r\n`);
});

test("arrays of several types pass a filter that names a field of one, but share no CSV header", async () => {
  const layout = `struct A { u8 a; }; struct B { u8 b; };
    struct Part { u8 tag; if (tag) A xs[1]; else B xs[1]; }; Part parts[];`;
  expect((await run(layout, "0005 0106", "parts[*].xs[*]", "a > 0")).values).toEqual([{ a: 6 }]);
  await expect(csv(layout, "0005 0106", "parts[*].xs[*]")).rejects.toMatchObject({
    message: expect.stringContaining("other columns"),
  });
});

test("problems are those of what is selected, and of an end that came too soon", async () => {
  const layout = "struct R { u8 a; u8 b == 1; }; R rs[3];";
  expect((await run(layout, "0001 0002 0001", "rs[*].a")).problems).toEqual([]);
  expect((await run(layout, "0001 0002 0001", "rs[*].b")).problems).toEqual(["rs[1].b"]);
  expect((await run(layout, "0001 0002 0001", "rs[*]")).problems).toEqual(["rs[1].b"]);
  expect(await run(layout, "0001 0001", "rs[*].a")).toMatchObject({ values: [0, 0], problems: ["rs"] });
  expect((await run(layout, "0001 0001", "rs[:1].a")).problems).toEqual([]);
});

test.each([
  ["shelves[*].items[*].prize", undefined, "shelves[*].items[*].prize: no such field. Did you mean price?"],
  ["shelves[*].id[*]", undefined, "shelves[*].id is not an array"],
  ["shelves[*].items[*]", "at > 1", "--where has a value for no element: an integer is needed, not a struct"],
])("%s where %s warns once", async (path, where, warning) => {
  expect((await run(SHELVES, DATA, path, where)).warnings).toEqual([warning]);
});

test.each([
  ["id > 0 && prize > 1", 10, "There is no field prize. Did you mean price?"],
  ['"z" == at.z', 10, "There is no field z."],
  ["x == 1", 0, "There is no field x."],
  ["kind == Kind.rar", 13, "There is no label rar. Did you mean rare?"],
  ["id >", 4, ""],
])("the filter %s is refused at its mistake", async (where, at, reason) => {
  const refusal = { at, reason: expect.stringContaining(reason) };
  await expect(run(SHELVES, DATA, "shelves[*].items[*]", where)).rejects.toMatchObject(refusal);
});

test.each(["xs[1:2:3]", "xs[a:]", "xs[*]y", "xs[**]", "xs.[*]", "xs[*]."])("%s is no path", async (path) => {
  await expect(run("u8 xs[];", "00", path)).rejects.toThrow("is not a path");
});

test.each([
  ["of one size", "u8 xs[2];", () => 2],
  ["of many sizes", "u8 xs[id % 3];", (id) => id % 3],
])("many elements %s keep their own values, though one node serves for all", async (_, member, countOf) => {
  const layout = `struct Row { u8 id; ${member} }; Row rows[];`;
  const rows = Array.from({ length: 250 }, (_, id) => ({ id, xs: Array(countOf(id)).fill(255 - id) }));
  const data = Uint8Array.from(rows.flatMap(({ id, xs }) => [id, ...xs]));
  const values = async (path, where) => (await run(layout, data, path, where)).values;
  const chosen = rows.filter(({ id }) => id % 7 < 3);
  expect(await values("rows[*]")).toEqual(rows);
  expect(await values("rows[70:-3].xs[*]")).toEqual(rows.slice(70, -3).flatMap(({ xs }) => xs));
  expect(await values("rows", "id % 7 < 3")).toEqual(chosen);
  expect(await values("rows", "id < 249 && $root.rows[$index + 1].id % 7 == 1")).toEqual(
    rows.filter(({ id }) => id % 7 === 0),
  );
  expect(await csv(layout, data, "rows[*].id", "id % 7 < 3")).toBe(
    `id\r\n${chosen.map(({ id }) => `${id}\r\n`).join("")}`,
  );
});
