/** A value that is still in its box is written, or the page says why not. */
import { Disk } from "./disk";
import { expect, hex, test } from "./page";

const LAYOUT = "struct Pair { u8 key, n; }; Pair pairs[];";
const BYTES = hex("1E 01 0A 02 14 03");
const table = (page) => page.getByRole("grid", { name: "Table" });
const tableRow = (page, row) =>
  table(page)
    .locator(`[aria-rowindex="${row + 2}"]`)
    .getByRole("gridcell");

/** Each opens a box on the byte at offset 1. */
const BOXES = {
  async Fields(app) {
    await app.field("pairs[0].n").press("Enter");
    return app.page.getByRole("textbox", { name: "Value of pairs[0].n" });
  },
  async Value(app) {
    await app.showTab("Value");
    await app.page.locator('[data-type="u8"] td').first().click();
    return app.page.getByRole("textbox", { name: "u8, little-endian" });
  },
  async Table(app) {
    await app.showTab("Table");
    await tableRow(app.page, 0).last().dblclick();
    return table(app.page).getByRole("textbox");
  },
};

for (const [view, openBox] of Object.entries(BOXES)) {
  test(`a value typed in ${view} is written by every way out but Escape`, async ({ app, page }) => {
    const disk = new Disk(app);
    await disk.open("a.bin", BYTES);
    await app.setLayout(LAYOUT);
    async function type(text) {
      await app.cell(1).click();
      await expect(app.field("pairs[0].n")).toHaveAttribute("aria-selected", "true");
      const box = await openBox(app);
      await box.fill(text);
      return box;
    }
    await type("7");
    expect(await app.download()).toEqual(hex("1E 07 0A 02 14 03"));
    await type("8");
    await page.keyboard.press("ControlOrMeta+s");
    await expect(app.notices).toContainText("Saved a.bin");
    expect(await disk.read("a.bin")).toEqual(hex("1E 08 0A 02 14 03"));
    await type("9");
    await page.keyboard.press("Tab");
    await expect(app.cell(1)).toHaveText("09");
    await type("16");
    await app.cell(4).click();
    await expect(app.cell(1)).toHaveText("10");
    await type("17");
    await app.field("pairs").click();
    await expect(app.cell(1)).toHaveText("11");
    await type("18");
    await app.showTab("Problems");
    await expect(app.cell(1)).toHaveText("12");
    await type("19");
    await page.keyboard.press("Escape");

    const box = await type("300");
    await app.cell(4).click();
    await expect(box).toBeFocused();
    await expect(page.getByRole("alert").filter({ hasText: "255" })).toBeVisible();
    await app.button("Save").click();
    await expect(app.notices).toContainText(/Nothing was saved.*255/);
    await app.button("Discard the value").click();
    await expect(box).toHaveCount(0);
    expect(await app.download()).toEqual(hex("1E 12 0A 02 14 03"));
  });
}

test("the table's cursor stays on its record when an edit moves or hides that", async ({ app, page }) => {
  const bytes = Buffer.from(Array.from({ length: 200 }, (_, at) => [at + 1, 0]).flat());
  await app.open("a.bin", bytes, LAYOUT);
  await app.showTab("Table");
  await table(page).getByRole("columnheader", { name: "key" }).click();
  await expect(table(page).getByRole("columnheader", { name: "key" })).toHaveAttribute("aria-sort", "ascending");
  await tableRow(page, 1).first().click();
  async function edit(value) {
    await page.keyboard.press("Enter");
    await table(page).getByRole("textbox", { name: "Value of pairs[1].key" }).fill(value);
    await page.keyboard.press("Enter");
    await expect(table(page).getByRole("textbox")).toHaveCount(0);
  }
  await edit("250");
  await edit("251");
  await expect(table(page).locator("[data-cursor]")).toHaveText("251");
  await expect(table(page).getByRole("row", { selected: true })).toHaveAttribute("aria-rowindex", "201");

  await page.getByRole("textbox", { name: "Filter rows" }).fill("key > 198");
  await expect(page.getByText("3 of 200 rows")).toBeVisible();
  await tableRow(page, 2).first().click();
  await edit("0");
  await expect(page.getByText("2 of 200 rows")).toBeVisible();
  await page.keyboard.type("\n5\n");
  await expect(table(page).locator("[data-cursor]")).toHaveCount(0);
  expect(await app.download()).toEqual(bytes.fill(0, 2, 3));
});
