import { clipboardText, paste } from "./clipboard";
import { expect, hex, test } from "./page";

const value = (page, type) => page.getByRole("grid", { name: "Values" }).locator(`[data-type="${type}"] td`);
const choice = (page, name) => page.getByRole("dialog").getByRole("radio", { name });

test.beforeEach(({ app }) => expect(app.page.getByRole("button", { name: "Paste bytes" })).toBeVisible());

test("a Python literal pasted on the empty page opens as a file @quick", async ({ app, page }) => {
  await paste(page, String.raw`b'\xe6\x04\x00\x00'`);
  await expect(value(page, "u32")).toHaveText(["1254", "3859021824"]);
  await expect(app.notices).toContainText("String literal");
});

test("an ambiguous text shows each reading with its bytes", async ({ app, page }) => {
  await paste(page, "01100010");
  await expect(choice(page, /^Hex 4 bytes 01 10 00 10/)).toBeFocused();
  await app.expectAccessible();
  await page.keyboard.press("ArrowDown");
  await expect(choice(page, /^Bits 1 byte 62/)).toBeChecked();
  await page.keyboard.press("Enter");
  expect(await app.download()).toEqual(hex("62"));
});

test("a damaged text is located, and can be mended in the dialog", async ({ app, page }) => {
  await paste(page, "41 42 43\n44 4G 46");
  await expect(page.getByRole("dialog").getByRole("alert")).toContainText("line 2, column 5");
  await expect(page.getByRole("button", { name: "Open these bytes" })).toBeDisabled();
  await page.getByRole("textbox", { name: "Text to read" }).fill("41 42 43\n44 4F 46");
  await page.getByRole("button", { name: "Open these bytes" }).click();
  expect(await app.download()).toEqual(Buffer.from("ABCDOF"));
});

test("plain text is written in the chosen encoding, with its own line ends", async ({ app, page }) => {
  await page.getByRole("button", { name: "Paste bytes" }).click();
  await expect(page.getByRole("textbox", { name: "Text to read" })).toBeFocused();
  await paste(page, "где\r\n");
  await page.getByRole("button", { name: /Encoding for plain text/ }).click();
  await page.getByRole("option", { name: /^Windows-1251/ }).click();
  await expect(choice(page, /E3 E4 E5 0D 0A/)).toBeChecked();
  await page.getByRole("button", { name: "Open these bytes" }).click();
  expect(await app.download()).toEqual(hex("e3 e4 e5 0d 0a"));
});

test("a paste can be read differently, and is still one undo step", async ({ app, page }) => {
  await app.open("a.bin", hex("00 00 00 00 00"));
  await app.cell(1).click();
  await paste(page, "cafe");
  await expect(app.cell(2)).toHaveText("FE");
  await page.getByRole("button", { name: "Read differently…" }).click();
  await choice(page, /^Plain text/).check();
  await page.getByRole("button", { name: "Paste this way instead" }).click();
  await expect(app.cell(4)).toHaveText("65");
  await app.run("Undo");
  expect(await app.download()).toEqual(hex("00 00 00 00 00"));
});

for (const [column, copied] of [
  ["hex", "58 0D 0A 59"],
  ["text", "X\r\nY"],
]) {
  test(`bytes copied in the ${column} column paste whole at a bare cursor, as one undo step`, async ({ app, page }) => {
    await app.open("a.bin", hex("58 0d 0a 59 00 00 00 00 ff"));
    const row = page
      .getByRole("grid", { name: "Hex" })
      .getByRole("row")
      .filter({ has: page.locator('[data-offset="0"]') });
    await expect(app.cell(0)).toHaveText("58");
    const first = column === "hex" ? 0 : (await row.getByRole("gridcell").allTextContents()).indexOf("X");
    const cell = (offset) => row.getByRole("gridcell").nth(first + offset);
    await cell(0).click();
    await cell(3).click({ modifiers: ["Shift"] });
    await page.keyboard.press("ControlOrMeta+c");
    expect(await clipboardText(page)).toBe(copied);
    await cell(4).click();
    await page.keyboard.press("ControlOrMeta+v");
    await expect(app.cell(7)).toHaveText("59");
    await page.keyboard.press("ControlOrMeta+z");
    await expect(app.cell(4)).toHaveText("00");
    await page.keyboard.press("ControlOrMeta+Shift+z");
    expect(await app.download()).toEqual(hex("58 0d 0a 59 58 0d 0a 59 ff"));
  });
}

test("in insert mode, cut and paste move more bytes than a clipboard takes", async ({ app, page }) => {
  const content = Buffer.alloc(5 * 2 ** 20, "abc");
  await app.open("a.bin", content);
  await app.cell(0).click();
  for (const key of ["Insert", "ControlOrMeta+a", "ControlOrMeta+x"]) await page.keyboard.press(key);
  await expect(value(page, "u8").first()).toHaveText("–");
  for (const key of ["ControlOrMeta+v", "ControlOrMeta+v"]) await page.keyboard.press(key);
  await expect(page.getByRole("tab", { name: "Value at 0xA00000" })).toBeVisible();
  expect((await app.download()).equals(Buffer.concat([content, content]))).toBe(true);
});

test("Copy as writes the chosen form", async ({ app, page }) => {
  await app.open("a.bin", hex("d3 00 27 41"));
  await app.run("Copy as");
  await choice(page, /^Python bytes/).check();
  await app.expectAccessible();
  await page.getByRole("button", { name: "Copy", exact: true }).click();
  await expect(app.notices).toContainText("Copied 4 bytes");
  expect(await clipboardText(page)).toBe(String.raw`b'\xd3\x00\'A'`);
});

test.describe("the value panel", () => {
  test("edits in either order by keyboard, and refuses what does not fit", async ({ app, page }) => {
    await app.open("a.bin", hex("01 00 00 00 00 00 20 00"));
    await expect(value(page, "u64").first()).toHaveText("9007199254740993");
    await value(page, "u8").first().focus();
    for (const key of ["ArrowDown", "ArrowDown", "ArrowRight"]) await page.keyboard.press(key);
    await page.keyboard.type("70000\n");
    await expect(page.getByRole("alert")).toContainText("0 to 65535");
    await app.expectAccessible();
    await page.getByRole("textbox", { name: "u16, big-endian" }).fill("0x1234");
    await page.keyboard.press("Enter");
    await expect(value(page, "u16").last()).toBeFocused();
    await page.keyboard.type("9");
    await page.keyboard.press("Escape");
    expect(await app.download()).toEqual(hex("12 34 00 00 00 00 20 00"));
  });

  test("reads the whole selection as one integer", async ({ app, page }) => {
    await app.open("a.bin", hex("00 00 00 00 00 00 00 00 01"));
    await app.cell(0).click();
    await page.keyboard.press("ControlOrMeta+a");
    await expect(value(page, "Selection")).toHaveText([String(2n ** 64n), "1"]);
  });

  test("the Enter that confirms an input method does not commit", async ({ app, page }) => {
    await app.open("a.bin", hex("41 42"));
    await value(page, "UTF-8").first().click();
    const input = await page.context().newCDPSession(page);
    await input.send("Input.imeSetComposition", { text: "あ", selectionStart: 1, selectionEnd: 1 });
    await input.send("Input.dispatchKeyEvent", { type: "rawKeyDown", key: "Enter", windowsVirtualKeyCode: 229 });
    await input.send("Input.insertText", { text: "あ" });
    await expect(page.getByRole("textbox", { name: "UTF-8, little-endian" })).toHaveValue("あ");
    await expect(app.cell(0)).toHaveText("41");
    await page.keyboard.press("Enter");
    expect(await app.download()).toEqual(hex("e3 81 82 42"));
  });
});
