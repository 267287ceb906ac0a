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

test("a plot zooms, and a click selects the element under it", async ({ app, page }) => {
  await app.open("readings.bin", readings(), LAYOUT);
  await app.showTab("Plot");
  await page.getByRole("button", { name: /Column/ }).click();
  await page.getByRole("option", { name: "level" }).click();
  await expect(page.getByText("5,000 elements")).toBeVisible();
  await app.button("Zoom in").click();
  await expect(page.getByText("1,250–3,749 of 5,000")).toBeVisible();

  await page.locator(".u-over").click();
  const selected = page.getByRole("treegrid", { name: "Fields" }).locator('[aria-selected="true"]');
  await expect(selected).toHaveAttribute("data-path", /^records\[(249|250)\d\]\.level$/);
  await app.expectAccessible();
});
