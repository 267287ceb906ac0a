import fc from "fast-check";
import { expect, test } from "vitest";
import { decoding, FRESH_VIEW } from "../testing";

const zeros = (size) => ({ size, read: (offset, length) => new Uint8Array(length) });
const names = ({ rows }) => rows.map((row) => row.path ?? row.name);

async function rowsOf(text, content, view = {}) {
  const { run, page } = await decoding(text, content);
  await run("survey");
  return (await page(view)).rows;
}

test("three billion elements are numbered by arithmetic, around those that are open", async () => {
  const { page, run } = await decoding("struct P { u32 x, y; }; P points[];", zeros(24e9));
  const view = { ...FRESH_VIEW, toggled: [["points[2999999998]", true]] };
  const total = 1 + 3e9 + 2 + 2;
  const last = await page(view, total - 4);
  expect(last.total).toBe(total);
  expect(names(last)).toEqual([
    "points[2999999998]",
    "points[2999999998].x",
    "points[2999999998].y",
    "points[2999999999]",
  ]);
  expect(last.rows[2].start).toBe((24e9 - 12) * 8);
  expect((await run("rowNear", { view, notation: "auto", id: "points[2999999998].y", by: 0 })).index).toBe(total - 2);
});

test("any expansion gives the rows of a plain recursive listing, and each row is found again", async () => {
  const lengths = [2, 0, 3, 1];
  const bytes = Uint8Array.from(lengths.flatMap((length) => [length, ...Array(length).fill(7)]));
  const { page, run } = await decoding("struct R { u8 n; u8 xs[n]; }; R rs[];", bytes);
  const parents = ["rs", ...lengths.flatMap((_, index) => [`rs[${index}]`, `rs[${index}].xs`])];
  const property = fc.asyncProperty(fc.subarray(parents), async (open) => {
    const under = (path, children) => [path, ...(open.includes(path) ? children : [])];
    const record = (length, index) => {
      const xs = Array.from({ length }, (_, at) => `rs[${index}].xs[${at}]`);
      return under(`rs[${index}]`, [`rs[${index}].n`, ...under(`rs[${index}].xs`, xs)]);
    };
    const expected = under("rs", lengths.flatMap(record));
    const view = { ...FRESH_VIEW, toggled: parents.map((path) => [path, open.includes(path)]) };
    expect(names(await page(view))).toEqual(expected);
    for (const [index, id] of expected.entries())
      expect((await run("rowNear", { view, notation: "auto", id, by: 0 })).index).toBe(index);
  });
  await fc.assert(property, { seed: 1, numRuns: 40 });
});

test("the first rows of a long array of uneven elements come before it has been read", async () => {
  const count = 20_000_000;
  const { page, reports } = await decoding("struct R { u8 n; bytes b[n]; }; R rs[];", zeros(count));
  const { total } = await page({ toggled: [["rs[0]", false]] }, 0, 3);
  expect(names(reports[0])).toEqual(["rs", "rs[0]", "rs[1]"]);
  expect(reports[0].total).toBeLessThan(count);
  expect(total).toBe(count + 1);
});

test("padding, gaps and unused tails are rows, and empty padding and hidden values are not", async () => {
  const text = "struct B { u8 x; }; u8 a; align(2); align(2); let h = 1 [[hidden]]; B b size(3); u8 far @ 7;";
  const rows = await rowsOf(text, "01 00 02 AA BB CC DD 03 EE");
  expect(rows.map(({ name, start, end }) => [name, start / 8, end / 8])).toEqual([
    ["a", 0, 1],
    ["padding", 1, 2],
    ["b", 2, 5],
    ["x", 2, 3],
    ["unused", 3, 5],
    ["gap", 5, 7],
    ["far", 7, 8],
    ["gap", 8, 9],
  ]);
});

test("noise lies between the frames that it separates", async () => {
  const rows = await rowsOf("struct F { u8 sync == 0xAA; }; F fs[] resync;", "00 AA 01 02 AA");
  const outer = rows.filter(({ ancestors }) => ancestors.length === 1);
  expect(outer.map(({ name, value }) => (name === "gap" ? value : name))).toEqual(["00", "[0]", "01 02", "[1]"]);
});

test("a field that the file ends before is a row that says so", async () => {
  const rows = await rowsOf("u8 a; u32 b;", "01 02");
  expect(rows[1]).toMatchObject({ kind: "missing", name: "b", problem: expect.stringContaining("4 bytes") });
});

test("values read as their attributes say", async () => {
  const text = `endian big; enum F : u8 { a = 1, b = 4 };
    F flags [[flags]]; F plain; u32 when [[time(unix)]]; u32 ip [[ipv4]]; u8 mask [[hex]]; u8 few[2]; char odd[2];`;
  const rows = await rowsOf(text, "85 04 3B9ACA00 C0000201 1F 0102 1B41");
  expect(rows.map(({ value, hint }) => [value, hint])).toEqual([
    ["a | b | 0x80", "0x85"],
    ["b", "4"],
    ["2001-09-09 01:46:40 UTC", "1000000000"],
    ["192.0.2.1", undefined],
    ["0x1F", undefined],
    ["1, 2", undefined],
    ['"\\u001bA"', undefined],
  ]);
});

test("rows carry their checks, and an offset links to its field", async () => {
  const rows = await rowsOf("u8 size = sizeof($file); u8 sum = 9; u8 at; u8 there @ at;", "04 08 03 00");
  expect(rows[0].passed).toEqual([{ text: "sizeof($file)", isFormula: true }]);
  expect(rows[1]).toMatchObject({ problem: "stores 8, expected 9", isFixable: true });
  expect(rows[2].link).toBe("there");
});

test("the filter keeps matching names and values with the fields around them", async () => {
  const text = "struct C { char tag[2]; u8 Width; }; u8 other; C cs[];";
  const filtered = async (filter) => (await rowsOf(text, "00 4142 01 4344 02", { filter })).map(({ path }) => path);
  expect(await filtered("wid")).toEqual(["cs", "cs[0]", "cs[0].Width", "cs[1]", "cs[1].Width"]);
  expect(await filtered("[1].width")).toEqual(["cs", "cs[1]", "cs[1].Width"]);
  expect(await filtered("cd")).toEqual(["cs", "cs[1]", "cs[1].tag"]);
});

test("the filter passes over billions of elements that hold no such name", async () => {
  const { page } = await decoding("f64 values[3000000000]; u8 trailer;", zeros(24e9 + 1));
  expect(names(await page({ filter: "trail" }))).toEqual(["trailer"]);
});
