import { readFileSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { expect, test } from "./page";

const LAYOUT =
  "enum Kind : u8 { plain, rare };\nstruct Reading { u16 id; Kind kind; f32 level; text(ascii, prefix: u8) note; };";
const COUNT = 5000;
const levelOf = (id) => Math.round(Math.sin(id / 200) * 400) / 4;

function readings() {
  const rows = Array.from({ length: COUNT }, (_, id) => {
    const row = Buffer.from(`1234567.${"x".repeat(id % 3)}`);
    row.writeUInt16LE(id);
    row[2] = Number(id % 1000 === 7);
    row.writeFloatLE(levelOf(id), 3);
    row[7] = id % 3;
    return row;
  });
  return Buffer.concat(rows);
}

test("a table sorts, filters, edits and sums up an array of records", async ({ app, page }) => {
  await app.open("readings.bin", readings(), LAYOUT);
  await app.showTab("Table");
  const table = page.getByRole("grid", { name: "Table" });
  const firstRow = table.locator('[aria-rowindex="2"]').getByRole("gridcell");
  await expect(firstRow).toHaveText(["0", "plain", "0", '""']);

  await table.getByRole("columnheader", { name: "id" }).click();
  await table.getByRole("columnheader", { name: "id" }).click();
  await expect(firstRow.first()).toHaveText("4999");
  await page.getByRole("textbox", { name: "Filter rows" }).fill("kind == Kind.rare && id > 1000");
  await expect(page.getByText("4 of 5,000 rows")).toBeVisible();
  await expect(firstRow).toHaveText(["4007", "rare", `${levelOf(4007)}`, '"xx"']);

  await firstRow.last().dblclick();
  await expect(app.value("records[4007].note")).toHaveText('"xx"');
  await table.getByRole("textbox").fill("longer");
  await page.keyboard.press("Enter");
  await expect(firstRow.last()).toHaveText('"longer"');
  expect((await app.download()).includes("\x06longer")).toBe(true);
  await app.expectAccessible();

  await page.getByRole("radio", { name: "Statistics" }).check();
  await expect(page.getByRole("row", { name: /^id / }).getByRole("cell")).toHaveText([
    "4",
    "1007",
    "4007",
    "2507",
    "all differ",
  ]);
  await page.getByRole("textbox", { name: "Filter rows" }).fill("levle > 0");
  await expect(page.getByRole("alert")).toHaveText("There is no field levle. Did you mean level?");
  await app.expectAccessible();
});

test("the table goes to the field that is selected elsewhere, also when sorted @quick", async ({ app, page }) => {
  await app.open(
    "a.bin",
    Array.from({ length: 200 }, (_, at) => at),
    "struct Pair { u8 even, odd; };",
  );
  await app.cell(81).click();
  await app.showTab("Table");
  const table = page.getByRole("grid", { name: "Table" });
  await expect(table.locator("[data-cursor]")).toHaveText("81");
  await table.getByRole("columnheader", { name: "even" }).dblclick();
  await expect(table.getByRole("columnheader", { name: "even" })).toHaveAttribute("aria-sort", "descending");
  await app.cell(4).click();
  await expect(table.locator("[data-cursor]")).toHaveText("4");
  await expect(table.getByRole("row", { selected: true })).toHaveAttribute("aria-rowindex", "99");
});

test("a plot zooms, and a click selects the element under it", async ({ app, page }) => {
  await app.open("readings.bin", readings(), LAYOUT);
  await app.showTab("Plot");
  await page.getByRole("button", { name: /Column/ }).click();
  await page.getByRole("option", { name: "level" }).click();
  await expect(page.getByText("5,000 elements")).toBeVisible();
  await app.button("Zoom in").click();
  await expect(page.getByText("0–2,499 of 5,000")).toBeVisible();
  await page.getByRole("application", { name: /^Plot/ }).press("Shift+ArrowRight");
  await expect(page.getByText("625–3,124 of 5,000")).toBeVisible();

  // The sine crosses zero at 1,885, which is nearly the middle.
  await page.locator(".u-over").click();
  const selected = page.getByRole("treegrid", { name: "Fields" }).locator('[aria-selected="true"]');
  await expect(selected).toHaveAttribute("data-path", /^records\[18[678]\d\]\.level$/);
  await app.expectAccessible();
});

test("a plot with nothing to draw says why", async ({ app, page }) => {
  await app.open("a.bin", Buffer.alloc(40, 0xff), "f32 values[];");
  await app.showTab("Plot");
  await expect(page.getByText("no element here has a finite value")).toBeVisible();
});

test("a click near a spike selects that one element of a million", async ({ app, page }) => {
  await app.open("a.bin", Buffer.alloc(1_000_000).fill(200, 503_217, 503_218), "u8 values[];");
  await app.showTab("Plot");
  await expect(page.getByText("1,000,000 elements")).toBeVisible();
  await expect(page.getByRole("progressbar")).toHaveCount(0);
  const { width } = await page.locator(".u-over").boundingBox();
  await page.locator(".u-over").click({ position: { x: width / 2, y: 25 } });
  await expect(app.field("values[503217]")).toHaveAttribute("aria-selected", "true");
});

test("over gigabytes, a stopped plot says so and can go on, and statistics show as they come", async ({
  app,
  page,
}, info) => {
  const path = info.outputPath("huge.bin");
  writeFileSync(path, "");
  truncateSync(path, 24 * 2 ** 30);
  await app.openPath(path, "struct Sample { u32 id; f32 level; };");
  await app.showTab("Plot");
  await expect(page.getByText("3,221,225,472 elements")).toBeVisible();
  await app.button("Cancel").click();
  await expect(page.getByText(/^Stopped at \d+%$/)).toBeVisible();
  await app.button("Run again").click();
  await expect(page.getByRole("progressbar", { name: "Reading every element" })).toBeVisible();
  await app.showTab("Table");
  await page.getByRole("radio", { name: "Statistics" }).check();
  await expect(
    page
      .getByRole("row", { name: /^level / })
      .getByRole("cell")
      .nth(1),
  ).toHaveText("0");
  await app.showTab("Layout");
  rmSync(path);
});

test("the plot of a WAV is its sound, and the list of arrays keeps the focus", async ({ app, page }) => {
  await app.openPath("src/formats/wav/sample.wav");
  await app.showTab("Plot");
  const arrays = page.getByRole("button", { name: / Array$/ });
  await expect(arrays).toContainText("samples");
  await arrays.press("ArrowDown");
  await page.getByRole("option", { name: "wave.chunks", exact: true }).press("Enter");
  await expect(page.getByText("2 elements")).toBeVisible();
  await expect(arrays).toBeFocused();
});

test("a table keeps its filter and sort across tabs, exports by them, and has an exact mean", async ({ app, page }) => {
  const bytes = Buffer.alloc(40 * 8);
  for (let at = 0; at < 40; at++) {
    bytes.writeUInt32LE(1_700_000_001 + at, at * 8);
    bytes.writeFloatLE((at % 20) / 10, at * 8 + 4);
  }
  await app.open("a.bin", bytes, "struct Sample { u32 at; f32 level; };");
  await app.showTab("Table");
  await page.getByRole("radio", { name: "Statistics" }).check();
  await expect(page.getByRole("row", { name: /^at / }).getByRole("cell").nth(3)).toHaveText("1700000020.5");
  await page.getByRole("radio", { name: "Rows" }).check();
  const heading = page.getByRole("grid", { name: "Table" }).getByRole("columnheader", { name: "at" });
  await heading.dblclick();
  await page.getByRole("textbox", { name: "Filter rows" }).fill("level == 0.1");
  await app.showTab("Layout");
  await app.showTab("Table");
  await expect(page.getByText("2 of 40 rows")).toBeVisible();
  await expect(heading).toHaveAttribute("aria-sort", "descending");

  async function exported(start) {
    const [download] = await Promise.all([page.waitForEvent("download"), start()]);
    return readFileSync(await download.path(), "utf8");
  }
  const csv = "at,level\r\n1700000022,0.1\r\n1700000002,0.1\r\n";
  expect(await exported(() => app.button("These rows as CSV").click())).toBe(csv);
  expect(await exported(() => app.run("Export the array as CSV"))).toBe(csv);
  expect((await exported(() => app.button("Export the whole array").click())).match(/\n/g)).toHaveLength(41);
  await app.field("records").click();
  expect(JSON.parse(await exported(() => app.run("Export the selected field as JSON")))).toEqual([
    { at: 1_700_000_022, level: 0.1 },
    { at: 1_700_000_002, level: 0.1 },
  ]);
  await app.open("b.bin", bytes);
  await expect(page.getByRole("textbox", { name: "Filter rows" })).toHaveValue("");
});
