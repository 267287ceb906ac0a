import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { presetText } from "../../../formats/presets";
import { decoding } from "../testing";

const paths = (list) => list.map(({ path }) => path);

test("an array in a later element is listed, and each kind only once", async () => {
  const wav = await decoding(await presetText("wav"), readFileSync("src/formats/wav/sample.wav"));
  const long = (await wav.run("arrays", { around: [] })).filter(({ isShort }) => !isShort);
  expect(paths(long)).toEqual(["wave.chunks[1].data.samples"]);

  const rows = await decoding("struct Row { u8 cells[2]; }; Row rows[];", "01 02 03 04");
  expect(paths(await rows.run("arrays", { around: [] }))).toEqual(["rows", "rows[0].cells"]);
  expect(paths(await rows.run("arrays", { around: ["rows[1].cells"] }))).toContain("rows[1].cells");
});

test.each([
  [2, ["tag", "usual"]],
  [1000, ["tag", "usual", "rare"]],
])("of %i elements, the columns are %j", async (count, columns) => {
  const layout = "struct Item { u8 tag; if (tag == 1) u8 rare; else u8 usual; }; Item items[];";
  const { run } = await decoding(layout, new Uint8Array(count * 2));
  expect(paths((await run("usedColumns", { path: "items" })).columns)).toEqual(columns);
});

test("a cell shows a time as the tree does", async () => {
  const { run } = await decoding("struct Item { u32 at [[time(unix)]]; }; Item items[];", "40 6B 75 66");
  const { rows } = await run("tableRows", { query: { path: "items", filter: "" }, from: 0, to: 1, columns: ["at"] });
  expect(rows[0].cells.get("at")).toMatchObject({ shown: "2024-06-21 12:00:00 UTC", typed: "1718971200" });
});

// struct.pack("<5f", 0.1, -0.1, 123456792, nan, 0.2), each followed by struct.pack("<e", 0.1)
const FLOATS = "CDCCCC3D 662E CDCCCCBD 662E A379EB4C 662E 0000C07F 662E CDCC4C3E 662E";

test.each([
  ["x == 0.1", 1],
  ["-0.1 == x", 1],
  ["x <= 0.1", 2],
  ["x > 0.1 && half == 0.1", 2],
  ["!(abs(x) != 0.1)", 2],
  ["x == 123456790", 1],
  ["x == NaN", 1],
  ["half < 70000", 5],
  ["half == 0.10001", 0],
])("the filter %s takes floats as they are shown", async (filter, count) => {
  const { run } = await decoding("struct Item { f32 x; f16 half; }; Item items[];", FLOATS);
  expect(await run("tableOrder", { path: "items", filter })).toMatchObject({ count });
});
