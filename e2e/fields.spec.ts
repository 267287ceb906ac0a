import { readFile } from "node:fs/promises";
import { deflateSync } from "node:zlib";
import { expect, hex, test } from "./page";

const SAVEGAME = "src/formats/examples/savegame";
const openSavegame = async (app) =>
  app.open("save.bin", await readFile(`${SAVEGAME}.bin`), await readFile(`${SAVEGAME}.loupe`, "utf8"));

async function exported(app, command) {
  const download = app.page.waitForEvent("download");
  await app.run(command);
  return readFile(await (await download).path(), "utf8");
}

test("a selection in the tree shows in the bytes, and the reverse @quick", async ({ app, page }) => {
  await app.open(
    "a.bin",
    Array.from({ length: 200 }, (_, at) => at),
    "struct P { u8 x, y; }; u16 id; P ps[98];",
  );
  await app.field("ps[1]").click();
  await expect(page.getByText("0x4–0x5 (2 bytes)").or(page.getByText("0x04–0x05 (2 bytes)"))).toBeVisible();
  await app.cell(151).click();
  await expect(app.field("ps[74].y")).toHaveAttribute("aria-selected", "true");
  await expect(page.getByText("ps[74] › y")).toBeVisible();
  await page.getByRole("button", { name: "2 bytes unexplained" }).click();
  await expect(page.getByRole("row", { name: /^gap C6 C7/ })).toHaveAttribute("aria-selected", "true");
});

test("the tree is walked, folded and filtered by keyboard", async ({ app, page }) => {
  await openSavegame(app);
  const isSelected = (path) => expect(app.field(path)).toHaveAttribute("aria-selected", "true");
  const press = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  await app.field("position.y").click();
  await press("ArrowLeft", "ArrowLeft", "ArrowDown");
  await isSelected("gold");
  await expect(app.field("position")).toHaveAttribute("aria-expanded", "false");
  await press("ArrowUp", "ArrowRight", "ArrowRight");
  await isSelected("position.x");
  await press("End");
  await isSelected("checksum");
  await press("Home", "/");
  await expect(page.getByRole("textbox", { name: "Filter fields" })).toBeFocused();
  await page.keyboard.type("healing");
  await expect(app.field("items[1].healing")).toBeVisible();
  await expect(app.field("gold")).toHaveCount(0);
  await press("Escape", "Control+j");
  await page.getByRole("textbox", { name: "Path or index" }).fill("items[-1].name");
  await press("Enter");
  await isSelected("items[7].name");
  await expect(page.getByRole("treegrid")).toBeFocused();
});

test("a 64-bit value is exact in the tree, the edit box and every export", async ({ app, page }) => {
  await app.open("a.bin", hex("01 00 00 00 00 00 20 00"), "u64 xs[];");
  await expect(app.value("xs[0]")).toHaveText("9007199254740993");
  await app.field("xs[0]").press("Enter");
  await expect(page.getByRole("textbox", { name: "Value of xs[0]" })).toHaveValue("9007199254740993");
  await page.keyboard.press("Escape");
  expect(await exported(app, "Export all values as JSON")).toBe('{"xs":[9007199254740993]}\n');
  expect(await exported(app, "Export the array as CSV")).toBe("xs\r\n9007199254740993\r\n");
  await app.run("Show numbers in hexadecimal");
  await expect(app.value("xs[0]")).toHaveText("0x0020000000000001");
});

test("the byte order changes UTF-16, but not UTF-8 or LEB128", async ({ app, page }) => {
  await app.open("a.bin", hex("03 A9 C3 A9 AC 02"), "text(utf16) a[2]; text(utf8) b[2]; uleb128 c;");
  await expect(app.value("a")).toHaveText('"\ua903"');
  await page.getByRole("radio", { name: "Big-endian" }).check();
  await expect(app.value("a")).toHaveText('"Ω"');
  await expect(app.value("b")).toHaveText('"é"');
  await expect(app.value("c")).toHaveText("300");
});

test("a field's byte order, name and type are rewritten in the layout", async ({ app, page }) => {
  await app.open("a.bin", hex("00 FF 00 01"), "u16 a; u16 b;");
  await app.field("a").click();
  await app.field("a").getByRole("button", { name: "LE" }).click();
  await expect(app.value("a")).toHaveText("255");
  await expect(app.value("b")).toHaveText("256");
  await page.keyboard.press("F2");
  await page.getByRole("textbox", { name: "Name of a" }).fill("first");
  await page.keyboard.press("Enter");
  await expect(app.field("first")).toHaveAttribute("aria-selected", "true");
  await page.keyboard.press("t");
  await page.getByRole("textbox", { name: "Type of first" }).fill("i16");
  await page.keyboard.press("Enter");
  await expect(app.value("first")).toHaveText("-256");
  await expect(app.layout).toHaveText("i16 first; u16 b;");
  await page.keyboard.press("l");
  await expect(app.layout).toBeFocused();
});

test("the last good fields stay while the layout is broken", async ({ app, page }) => {
  await app.open("a.bin", [7], "u8 a;");
  await expect(app.value("a")).toHaveText("7");
  await app.setLayout("u8 a; u9");
  await expect(page.getByText("These fields follow its last good version")).toBeVisible();
  await expect(app.value("a")).toHaveText("7");
});

test("an absurd count is a located problem at once", async ({ app, page }) => {
  await app.open("a.bin", hex("FFFFFFFF 01000000 02000000 03000000"), "u32 count; u32 xs[count];");
  await expect(app.value("xs[2]")).toHaveText("3");
  await app.showTab("Problems");
  await page
    .getByRole("grid", { name: "Problems" })
    .getByRole("row", { name: /xs.*4294967295.*0x4/ })
    .click();
  await expect(app.field("xs")).toHaveAttribute("aria-selected", "true");
  await app.expectAccessible();
});

test("hostile text is shown inert", async ({ app, page }) => {
  const text = "\u202e\x07<img src=x onerror=alert(1)>";
  await app.open(`${text}.bin`, text, "/// \u202e<b>doc\ntext(utf8) s[];");
  await app.field("s").click();
  await expect(app.value("s")).toHaveText('"\\u202E\\u0007<img src=x onerror=alert(1)>"');
  await expect(page.locator("img[src=x]")).toHaveCount(0);
  expect(await page.getByRole("tabpanel", { name: "Fields" }).textContent()).not.toContain("\u202e");
});

test("selecting inside a transform shows its decoded bytes", async ({ app, page }) => {
  const layout = "struct S { u8 a, b; }; S s size(sizeof($file)) via(zlib);";
  await app.open("a.bin", deflateSync(hex("AB CD")), layout);
  await app.field("s").click();
  await page.getByRole("button", { name: "Open decoded bytes" }).click();
  await expect(app.cell(1)).toHaveText("CD");
  await app.cell(1).click();
  await expect(app.field("s.b")).toHaveAttribute("aria-selected", "true");
  await app.field("s").click();
  await expect(app.cell(0)).toHaveText("78");
});

test("the tree, its menu and its edit box are accessible", async ({ app, page }) => {
  test.slow();
  await openSavegame(app);
  await app.field("items").click();
  await app.expectAccessible();
  await app.field("status").press("Enter");
  await expect(page.getByRole("option", { name: "blessed" })).toBeVisible();
  await app.expectAccessible();
  await page.keyboard.press("Escape");
  await page.keyboard.press("Shift+F10");
  await expect(page.getByRole("menuitem", { name: "Rename the field" })).toBeVisible();
  await page.keyboard.press("Escape");
  await expect(page.getByRole("treegrid")).toBeFocused();
});

test("the view stays far down a list while that is read again", async ({ app, page }) => {
  const count = 2_000_000;
  const layout = "struct Item { u8 n; bytes data[n]; u16 value; }; Item items[];";
  await app.open("a.bin", Buffer.alloc(4 * count, Buffer.of(1, 0, 1, 0)), layout);
  const last = app.field(`items[${count - 1}]`);
  await app.field("items[1]").hover();
  await expect(async () => {
    await page.mouse.wheel(0, 100 * count);
    await expect(last).toBeInViewport({ timeout: 500 });
  }).toPass();
  await page.getByRole("radio", { name: /^Big/ }).click();
  await expect(last).toContainText("256");
  await expect(last).toBeInViewport();
});
