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
