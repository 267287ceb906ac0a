import { readFile } from "node:fs/promises";
import { type App, expect, hex, packed, test } from "./page";

async function enterName({ page }: App, name: string) {
  const field = page.getByRole("textbox", { name: "Name" });
  await field.fill(name);
  await page.keyboard.press("Enter");
  await expect(field).toBeHidden();
}

async function exported(app: App, button: string) {
  const download = app.page.waitForEvent("download");
  await app.button(button).click();
  return {
    name: (await download).suggestedFilename(),
    buffer: await readFile(await (await download).path()),
    mimeType: "text/plain",
  };
}

test("a saved layout outlives a reload and a link, with its byte order", async ({ app, page }) => {
  await app.open("a.bin", hex("01 02 03"), "u16 mine;");
  await page.getByRole("radio", { name: "Big-endian" }).check();
  await app.run("Save this layout");
  await enterName(app, "Telemetry");
  await page.goto(`./#v=1&layout=${packed("u8 theirs;")}&name=Telemetry`);
  await page.reload();
  await app.open("a.bin", hex("01 02 03"));
  await app.layoutPicker.click();
  await page.getByRole("menuitem", { name: "Telemetry" }).click();
  await expect(app.field("mine")).toContainText("258");
  await app.button("Use the order in the text").click();
  await expect(app.field("mine")).toContainText("513");
});

test("layouts are renamed, exported, deleted and imported, and an import replaces none", async ({ app, page }) => {
  await app.open("a.bin", hex("01 02 03"), "u16 mine;");
  await app.run("Save this layout");
  await enterName(app, "First");
  await app.run("My layouts");
  await app.button("Rename First").click();
  await enterName(app, "Second");
  const rows = page.getByRole("list", { name: "Saved layouts" }).getByRole("listitem");
  await expect(rows).toHaveText([/^Second/]);
  await app.expectAccessible();

  const single = await exported(app, "Export Second");
  expect([single.name, single.buffer.toString()]).toEqual(["Second.loupe", "u16 mine;"]);
  const all = await exported(app, "Export all");
  await app.button("Delete Second").click();
  await expect(rows).toHaveCount(0);
  await app.notices.getByRole("button", { name: "Undo" }).click();
  await expect(rows).toHaveCount(1);

  const chooser = page.waitForEvent("filechooser");
  await app.button("Import…").click();
  await (await chooser).setFiles([all, { ...single, buffer: Buffer.from("u8 other;") }]);
  await expect(app.notices).toContainText("Imported 1 layout. 1 you already had.");
  await expect(rows).toHaveText([/^SecondLayout/, /^Second \(2\)/]);
});

test("the gallery is searched, and opens a sample under its preset", async ({ app, page }) => {
  await app.button("Browse all formats").click();
  const search = page.getByRole("searchbox", { name: "Search formats" });
  await search.fill("no such thing");
  await expect(page.getByRole("dialog")).toContainText("No such format");
  await search.fill("bitmaps os/2");
  await expect(page.getByRole("dialog").getByRole("listitem")).toHaveCount(1);
  await app.expectAccessible();
  await app.button("Try a sample: BMP").click();
  await expect(app.cell(0)).toHaveText("42");
  await expect(app.layoutPicker).toContainText("BMP");
});

test("the toggles show the layout's own order, and replace it", async ({ app, page }) => {
  await app.open("a.bin", hex("C1 02 03"), "endian big; u4 first, second;");
  await expect(page.getByRole("radio", { name: "Big-endian" })).toBeChecked();
  await expect(app.field("first")).toContainText("12");
  await page.getByRole("radio", { name: "LSB first" }).check();
  await expect(app.field("second")).toContainText("12");
});

test("saving a layout asks the browser to keep it", async ({ app, page }) => {
  await page.evaluate(() => (navigator.storage.persist = async () => (window.wasAsked = true)));
  await app.open("a.bin", hex("01"), "u8 mine;");
  await app.run("Save this layout");
  await page.getByRole("textbox", { name: "Name" }).fill("Mine");
  await page.keyboard.press("Enter");
  await expect(app.notices).toContainText("Saved Mine");
  expect(await page.evaluate(() => window.wasAsked)).toBe(true);
});
