import { closeSync, mkdirSync, openSync, writeSync } from "node:fs";
import { rm } from "node:fs/promises";
import { clipboardText, paste } from "./clipboard";
import { expect, hex, test } from "./page";

const grid = (page) => page.getByRole("grid", { name: "Text", exact: true });
const character = (page, offset) =>
  grid(page)
    .getByRole("gridcell")
    .filter({ has: page.locator(`[data-offset="${offset}"]`) });
const details = (page) => page.getByRole("region", { name: "Character" });

async function openText(app, content) {
  await app.open("a.txt", content);
  await app.showTab("Text");
  await expect(app.page.getByText(/^Detected |do not look like text/)).toBeVisible();
}

async function pick(page, select, encoding) {
  await page.getByRole("button", { name: new RegExp(`${select}$`) }).click();
  await page.getByRole("option", { name: new RegExp(`^${encoding} `) }).click();
}

test("a surrogate pair is one character over four bytes @quick", async ({ app, page }) => {
  await openText(app, hex("35 D8 E1 DF"));
  await pick(page, "Encoding", "UTF-16LE");
  await expect(character(page, 3)).toHaveAccessibleName("𝟡 U+1D7E1: 35 D8 E1 DF");
  await expect(details(page)).toContainText("U+1D7E1 MATHEMATICAL DOUBLE-STRUCK DIGIT NINE");
  await expect(details(page)).toContainText("D835 DFE1");
});

test("pasted garbled text is explained and repaired", async ({ app, page }) => {
  await expect(page.getByRole("button", { name: "Paste bytes" })).toBeVisible();
  await paste(page, "Ã¥");
  await expect(page.getByText("UTF-8 read as Windows-1252")).toBeVisible();
  await app.expectAccessible();
  await page.getByRole("button", { name: "Repair", exact: true }).click();
  await expect(character(page, 0)).toContainText("å");
  expect(await app.download()).toEqual(Buffer.from("å"));
});

test("garbling is found far into a file, right text stays, and what is left is told", async ({ app }) => {
  const right = "«IRMÃ» no Café.\n".repeat(2000);
  await openText(app, `${right}coÃ»t â€œhiâ€?`);
  await app.button("Repair").click();
  await expect(app.notices).toContainText("still looks garbled in 1 place");
  await expect(app.notices).not.toContainText("Repaired");
  expect(String(await app.download())).toBe(`${right}coût “hiâ€?`);
});

test("a 1 GiB UTF-8 file scrolls to its end", async ({ app, page }, { outputDir }) => {
  const size = 2 ** 30;
  mkdirSync(outputDir, { recursive: true });
  const path = `${outputDir}/large.txt`;
  const file = openSync(path, "w");
  writeSync(file, "語 and å\n".repeat(30_000));
  writeSync(file, "end€", size - 6);
  closeSync(file);
  await app.openPath(path);
  await app.showTab("Text");
  await character(page, 0).click();
  await page.mouse.wheel(0, 54 * 100);
  await expect(character(page, 0)).toHaveCount(0);
  await expect(grid(page)).toContainText("語");
  await page.keyboard.press("ControlOrMeta+End");
  await expect(character(page, size - 1)).toHaveAccessibleName("€ U+20AC: E2 82 AC");
  await expect(page.getByRole("button", { name: "Count characters" })).toBeVisible();
  await rm(path);
});

test("hidden characters are marked, and each invalid sequence is found with its cause", async ({ app, page }) => {
  await openText(app, Buffer.concat([Buffer.from("\ufeffa\u202eb\r\n"), hex("c0 af 41 ed a0 80 e2 82")]));
  for (const [offset, mark] of [
    [0, "BOM"],
    [4, "RLO"],
    [8, "CR"],
    [9, "LF"],
  ])
    await expect(character(page, offset)).toContainText(mark);
  expect(await grid(page).textContent()).not.toContain("\u202e");
  for (const cause of ["overlong", "lone surrogate", "cut short", "overlong"]) {
    await page.getByRole("button", { name: "Next invalid" }).click();
    await expect(details(page)).toContainText(`Invalid, ${cause}`);
  }
  await app.expectAccessible();
});

test("a selection is measured in bytes, units and code points, and copies exactly", async ({ app, page }) => {
  await openText(app, "𝟡é𝟡\r\n");
  await character(page, 0).click();
  for (const key of ["ArrowRight", "Shift+End", "ControlOrMeta+c"]) await page.keyboard.press(key, { delay: 50 });
  await expect(details(page)).toContainText("At byte 4, UTF-16 unit 2, code point 1, line 1");
  await expect(details(page)).toContainText("Selected: 8 bytes, 5 UTF-16 units, 4 code points");
  expect(await clipboardText(page)).toBe("é𝟡\r\n");
  for (const key of ["End", "ControlOrMeta+v"]) await page.keyboard.press(key);
  await expect(character(page, 19)).toContainText("LF");
  expect(await app.download()).toEqual(Buffer.from("𝟡é𝟡\r\né𝟡\r\n"));
});

test("at a bare cursor, copy takes a whole character and paste replaces one", async ({ app, page }) => {
  await openText(app, "é€b");
  await character(page, 0).click();
  await page.keyboard.press("ControlOrMeta+c");
  await expect.poll(() => clipboardText(page)).toBe("é");
  await character(page, 2).click();
  await page.keyboard.press("ControlOrMeta+v");
  await expect(character(page, 4)).toContainText("b");
  expect(await app.download()).toEqual(Buffer.from("ééb"));
});

test("typing replaces whole characters, and keeps the file's line ends", async ({ app, page }) => {
  await openText(app, "€ab\r\n");
  await character(page, 0).click();
  await page.keyboard.type("x");
  for (const key of ["Insert", "Enter", "Delete", "End", "Backspace", "Backspace"]) await page.keyboard.press(key);
  await page.keyboard.type("é");
  await expect(details(page)).toContainText("At byte 6");
  expect(await app.download()).toEqual(Buffer.from("x\r\nbé"));
});

test("AltGr, the keypad and an input method each write their characters once", async ({ app, page }) => {
  await openText(app, "");
  await grid(page).click();
  const input = await page.context().newCDPSession(page);
  const press = (event) => input.send("Input.dispatchKeyEvent", { type: "keyDown", text: event.key, ...event });
  await press({ key: "[", code: "Digit8", modifiers: 3 });
  await press({ key: "7", code: "Numpad7", isKeypad: true });
  await press({ key: "1", code: "Digit1", modifiers: 8 });
  await input.send("Input.imeSetComposition", { text: "あ", selectionStart: 1, selectionEnd: 1 });
  await input.send("Input.dispatchKeyEvent", { type: "rawKeyDown", key: "Enter", windowsVirtualKeyCode: 229 });
  await expect(details(page)).toContainText("At byte 3,");
  await input.send("Input.insertText", { text: "あ" });
  await expect(details(page)).toContainText("At byte 6,");
  expect(await app.download()).toEqual(hex("5b 37 31 e3 81 82"));
});

test("a character that crosses a row's end is the same at every scroll position", async ({ app, page }) => {
  await openText(app, Buffer.concat([hex("41"), Buffer.alloc(4000, hex("93 fa 96 7b"))]));
  await pick(page, "Encoding", "Shift-JIS");
  await character(page, 0).hover();
  for (let row = 1; row <= 4; row++) {
    await page.mouse.wheel(0, 54);
    const top = grid(page).getByRole("row").first();
    await expect(top).toHaveAttribute("aria-rowindex", String(row + 1));
    await expect(top.getByRole("gridcell").first()).toHaveAccessibleName("日 U+65E5: 93 FA");
  }
});

test("a conversion lists what the target lacks before anything changes", async ({ app, page }) => {
  await openText(app, "é€€");
  await app.run("Convert to another encoding");
  await pick(page, "To", "Latin-1");
  await expect(page.getByRole("list", { name: "Missing characters" })).toHaveText("€ U+20AC ×2");
  await app.expectAccessible();
  await pick(page, "To", "UTF-16BE");
  await page.getByRole("checkbox", { name: /byte-order mark/ }).check();
  await page.getByRole("button", { name: "Convert", exact: true }).click();
  await expect(character(page, 2)).toHaveAccessibleName("é U+00E9: 00 E9");
  expect(await app.download()).toEqual(hex("feff 00e9 20ac 20ac"));
  await app.run("Undo");
  await expect(character(page, 0)).toHaveAccessibleName("é U+00E9: C3 A9");
});

test("a wrong declaration is reported, and the bytes are shown in every encoding", async ({ app, page }) => {
  await openText(app, Buffer.concat([Buffer.from("# coding: utf-8\n"), hex("cf f0 e8 e2 e5 f2")]));
  await expect(page.getByText("Line 1 declares utf-8, but the bytes at offset 16 are not valid UTF-8")).toBeVisible();
  await app.run("Compare encodings");
  await page.getByRole("radio", { name: /^KOI8-R.*оПХБЕР/ }).check();
  await app.expectAccessible();
  await page.getByRole("button", { name: "Read in this encoding" }).click();
  await expect(character(page, 16)).toHaveAccessibleName("о U+043E: CF");
});

test("a text file is offered as text, not as records, and is converted from its detected encoding", async ({
  app,
  page,
}) => {
  const text = "Съешь же еще этих мягких французских булок, да выпей чаю.\r\n".repeat(20);
  // Windows-1251 has А to я in order, from C0.
  const bytes = [...text]
    .map((letter) => letter.charCodeAt(0))
    .map((code) => (code > 0x7f ? code - 0x410 + 0xc0 : code));
  await app.open("letter.txt", bytes);
  await app.button("Read it as text").click();
  await expect(page.getByText("Detected Windows-1251")).toBeVisible();
  await expect(page.getByText("This looks like")).toHaveCount(0);
  await app.button("Convert…").click();
  await app.button("Convert").click();
  await expect(character(page, 0)).toHaveAccessibleName("С U+0421: D0 A1");
  expect(await app.download()).toEqual(Buffer.from(text));
});
