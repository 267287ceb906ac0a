/** The panels say only what is so, and can be used on a phone. */
import { readFileSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { expect, hex, test } from "./page";

async function compareByField(app, buffer) {
  await app.showTab("Compare");
  await app.page.getByLabel("File to compare with").setInputFiles({ name: "b.bin", mimeType: "", buffer });
  await app.page.getByRole("radio", { name: "By field" }).check();
}

test("an export of layouts is known by its content, whatever its name", async ({ app, page }) => {
  const exported = (...names) =>
    JSON.stringify({
      format: "byteloupe-layouts",
      version: 1,
      layouts: names.map((name) => ({ name, language: "loupe", text: `u8 ${name};` })),
    });
  await app.drop({ "backup.txt": Buffer.from(`\uFEFF${exported("one", "two")}`, "utf16le") });
  await expect(app.notices).toContainText("Imported 2 layouts.");
  async function pick(name, text) {
    const [chooser] = await Promise.all([page.waitForEvent("filechooser"), app.run("Import layouts")]);
    await chooser.setFiles({ name, mimeType: "", buffer: Buffer.from(text) });
  }
  await pick("mine.loupe", exported("three", "four", "five"));
  await expect(app.notices).toContainText("Imported 3 layouts.");
  await pick("package.json", "{}");
  await expect(app.notices).toContainText("package.json cannot be imported: it holds no layouts.");
});

test("without fields nothing is said to agree, and Share tells of an error", async ({ app, page }) => {
  await app.open("a.bin", [1, 2]);
  await compareByField(app, Buffer.from([3, 4]));
  await expect(page.getByText("The layout has no fields yet")).toBeVisible();
  await expect(page.getByRole("tab", { name: /^Problems/ })).toHaveText("Problems");
  await app.setLayout("u8[2] d;");
  await expect(page.getByText("the brackets go after the name: write u8 d[2]").first()).toBeVisible();
  await app.button("Share").click();
  await expect(page.getByRole("dialog").getByRole("alert")).toContainText("The layout has an error");
});

test("Problems shows no 0 until the whole file has been checked", async ({ app, page }, info) => {
  const path = info.outputPath("huge.bin");
  writeFileSync(path, "");
  truncateSync(path, 24 * 2 ** 30);
  await app.openPath(path, "struct Item { u8 n; u8 zero == 0; bytes data[n]; };");
  await expect(page.getByRole("tab", { name: /^Problems/ })).toHaveText("Problems …");
  await app.open("a.bin", [0, 0]);
  await expect(page.getByRole("tab", { name: /^Problems/ })).toHaveText("Problems 0");
  rmSync(path);
});

test("hovering a field marks its bytes, and an added record opens in Compare", async ({ app, page }) => {
  await app.open("a.bin", hex("01 0203"), "struct P { u8 x, y; }; struct R { u8 id; P at; }; R rs[];");
  await app.field("rs[0].at").hover();
  await expect(app.cell(2)).toHaveClass(/is-pointed/);
  await expect(app.cell(0)).not.toHaveClass(/is-pointed/);
  await compareByField(app, hex("01 0203 04 0506"));
  await expect(app.cell(2)).not.toHaveClass(/is-pointed/);
  const rows = page.getByRole("grid", { name: "Differences" }).getByRole("row");
  await rows.first().click();
  await expect(rows).toHaveCount(3);
  await rows.last().click();
  await expect(rows.last().getByRole("gridcell")).toHaveText(["rs[1].at.y", "6"]);
  await app.expectAccessible();
});

test("Pixels starts from the picture's geometry, and starts anew with each file", async ({ app, page }) => {
  const bmp = readFileSync("src/formats/bmp/sample.bmp");
  await app.open("a.bmp", bmp);
  await app.showTab("Pixels");
  const width = page.getByRole("spinbutton", { name: "Picture width" });
  await expect(width).toHaveValue(`${bmp.readInt32LE(18)}`);
  await app.button("Pixel settings").click();
  await expect(page.getByRole("textbox", { name: "From offset" })).toHaveValue(
    `0x${bmp.readUInt32LE(10).toString(16).toUpperCase()}`,
  );
  await expect(page.getByRole("textbox", { name: "Bits a pixel" })).toHaveValue(`${bmp.readUInt16LE(28)}`);
  await expect(page.getByRole("checkbox", { name: "Bottom up" })).toBeChecked();
  await page.keyboard.press("Escape");
  await width.fill("5");
  await app.open("b.bin", Buffer.alloc(100, 7));
  await expect(width).toHaveValue("64");
});

test("the keys reach the last of thousands of problems", async ({ app, page }) => {
  await app.open("a.bin", Buffer.alloc(3000, 1), "struct Item { u8 zero == 0; };");
  await app.showTab("Problems");
  const list = page.getByRole("grid", { name: "Problems" });
  await list.press("End");
  await expect(list.getByRole("row", { selected: true })).toContainText("records[2999].zero");
  await expect(list.getByRole("row", { selected: true })).toBeInViewport();
});

test.describe("on a phone", () => {
  test.use({ viewport: { width: 360, height: 740 }, hasTouch: true });

  test("a problem is shown whole, an index keeps its end, and a second tap edits", async ({ app, page }) => {
    const layout = "struct A { struct { struct { u8 xs[]; } c; } b; }; u32 the_magic_number == 0x12345678; A a;";
    await app.open("a.bin", Buffer.alloc(12_345_683), layout);
    await app.showTab("Problems");
    const message = page.locator(".problem-message");
    await expect(message).toContainText("expected");
    expect(await message.evaluate((cell) => cell.scrollWidth - cell.clientWidth)).toBe(0);

    await app.showTab("Fields");
    await app.run("Go to a field or an index");
    await page.getByRole("textbox", { name: "Path or index" }).fill("a.b.c.xs[-1]");
    await page.keyboard.press("Enter");
    const row = app.field("a.b.c.xs[12345677]");
    const [text, room] = [await row.locator("bdi").boundingBox(), await row.locator(".field-name").boundingBox()];
    expect(text.x + text.width).toBeLessThanOrEqual(room.x + room.width + 1);

    await row.tap();
    await expect(row).toHaveAttribute("aria-selected", "true");
    await expect(row.getByRole("textbox")).toHaveCount(0);
    await row.tap();
    await expect(row.getByRole("textbox")).toBeFocused();
  });
});
