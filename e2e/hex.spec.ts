import { deflateSync, inflateSync } from "node:zlib";
import { cells, counting, goTo, grid, press, spoken, withLayout } from "./grid";
import { expect, hex, test } from "./page";

test("one digit is an edit that undo takes back, and an inserted byte is one step @quick", async ({ app, page }) => {
  await app.open("a.bin", hex("10 20"));
  await app.cell(0).click();
  await press(page, "a");
  await expect(cells(page)).toHaveText(["A0", "20"]);
  await expect(app.cell(0)).toHaveCSS("text-decoration-line", "underline");
  await press(page, "ControlOrMeta+z");
  await expect(cells(page)).toHaveText(["10", "20"]);

  await press(page, "ArrowRight", "Insert", "b", "c");
  for (let round = 0; round < 5; round++) {
    await expect(cells(page)).toHaveText(["10", "BC", "20"]);
    await press(page, "ControlOrMeta+z");
    await expect(cells(page)).toHaveText(["10", "20"]);
    await press(page, "ControlOrMeta+Shift+z");
  }
  expect(await app.download()).toEqual(hex("10 BC 20"));
});

test("Backspace does nothing at the start, takes back a typo, and else deletes", async ({ app, page }) => {
  await app.open("a.bin", hex("10 20 30"));
  await app.cell(0).click();
  await press(page, "Backspace", "Escape");
  await expect(cells(page)).toHaveText(["10", "20", "30"]);
  await page.keyboard.type("aab");
  await press(page, "Backspace");
  await expect(cells(page)).toHaveText(["AA", "20", "30"]);
  await press(page, "ArrowRight", "Backspace", "Delete");
  await expect(cells(page)).toHaveText(["AA"]);
});

test("an empty file can be typed into, in both columns", async ({ app, page }) => {
  await app.open("empty.bin", []);
  await grid(page).click();
  await grid(page).focus();
  await press(page, "Backspace", "Delete", "4", "1", "Tab");
  await page.keyboard.type("B c");
  await expect(cells(page)).toHaveText(["41", "42", "20", "63"]);
  await press(page, "ControlOrMeta+z");
  await expect(cells(page)).toHaveCount(0);
});

test("AltGr, the keypad and shifted digits type their characters", async ({ app, page }) => {
  const client = await page.context().newCDPSession(page);
  const [ALT, CTRL, SHIFT] = [1, 2, 8];
  const type = (text, code, modifiers) =>
    client.send("Input.dispatchKeyEvent", { type: "keyDown", key: text, text, code, modifiers });
  await app.open("a.bin", hex("00 00 00"));
  await app.cell(0).click();
  await type("7", "Numpad7", 0);
  await type("1", "Digit1", SHIFT);
  await press(page, "Tab");
  await type("[", "Digit8", CTRL | ALT);
  await type("{", "KeyB", CTRL | ALT);
  await expect(cells(page)).toHaveText(["71", "5B", "7B"]);
  await expect(page.locator(".is-bookmarked")).toHaveCount(0);
});

test("the mouse and the keys select, and a screen reader hears the cell", async ({ app, page }) => {
  await app.open("a.bin", counting(64));
  const selected = grid(page).locator("[data-offset][aria-selected=true]");
  await app.cell(18).hover();
  await page.mouse.down();
  await app.cell(15).hover();
  await page.mouse.up();
  await expect(selected).toHaveText(["0F", "10", "11", "12"]);
  await press(page, "Shift+ArrowRight");
  await expect(selected).toHaveText(["10", "11", "12"]);
  await app.cell(20).click({ modifiers: ["Shift"] });
  await expect(page.getByText("0x12–0x14 (3 bytes)")).toBeVisible();
  await press(page, "ArrowDown");
  expect(await spoken(page)).toMatch(/^24, offset 0x24/);
  await press(page, "ControlOrMeta+a");
  await expect(selected).toHaveCount(64);
  await app.expectAccessible();
});

test("dragging past the edge scrolls and goes on selecting", async ({ app, page }) => {
  await app.open("a.bin", counting(2000));
  await app.cell(0).hover();
  await page.mouse.down();
  await page.mouse.move(700, 719);
  await expect(page.getByText("(2,000 bytes)")).toBeVisible();
});

test("go to takes absolute, relative and end offsets, and says why it refuses", async ({ app, page }) => {
  await app.open("a.bin", counting(5000));
  await app.cell(0).click();
  for (const [text, heard] of [
    ["0x800", "0x800"],
    ["+16", "0x810"],
    ["-1", "0x80F"],
    ["end-1", "0x1387"],
  ]) {
    await press(page, "ControlOrMeta+g");
    await expect(page.getByRole("textbox", { name: "Go to offset" })).toBeFocused();
    await page.keyboard.type(`${text}\n`);
    await expect.poll(() => spoken(page)).toContain(`offset ${heard}`);
  }
  await goTo(page, 5001);
  await expect(page.getByRole("alert").filter({ hasText: "past the end, which is at 5000" })).toBeVisible();
});

test("a bookmark stays on its byte when an edit before it moves that", async ({ app, page }) => {
  await app.open("a.bin", counting(5000));
  await app.cell(40).click();
  await press(page, "ControlOrMeta+b", "ControlOrMeta+Home", "Shift+ArrowDown", "Delete", "Alt+PageDown");
  expect(await spoken(page)).toMatch(/^28, offset 0x18.*bookmark/);
});

test("the context menu runs raw edits, and Changes lists them", async ({ app, page }) => {
  const choose = async (...names) => {
    await app.cell(1).click({ button: "right" });
    for (const name of names) await page.getByRole("menuitem", { name }).click();
  };
  await app.open("a.bin", hex("01 02 03 04 05"));
  await app.cell(0).click();
  await app.cell(3).click({ modifiers: ["Shift"] });
  await choose("Transform", "Swap bytes in groups of 4");
  await expect(cells(page)).toHaveText(["04", "03", "02", "01", "05"]);
  await choose("Transform", "Swap bytes in groups of 8");
  await expect(app.notices).toContainText("needs a multiple of 8 bytes, and 4 bytes are selected");
  await choose("Transform", "XOR selection");
  await page.getByRole("textbox", { name: "Key" }).fill("zz");
  await press(page, "Enter");
  await expect(page.getByRole("textbox", { name: "Key" })).toHaveAttribute("aria-invalid", "true");
  await page.getByRole("textbox", { name: "Key" }).fill("F0 00");
  await press(page, "Enter");
  await expect(cells(page)).toHaveText(["F4", "03", "F2", "01", "05"]);
  await choose("Pad or truncate");
  await page.getByRole("textbox", { name: "New size" }).fill("+2");
  await page.getByRole("textbox", { name: "Pad with" }).fill("EE");
  await press(page, "Enter");
  expect(await app.download()).toEqual(hex("F4 03 F2 01 05 EE EE"));

  await app.showTab("Changes");
  const swap = page.getByRole("grid", { name: "Changes" }).getByRole("row", { name: "Swap" });
  await expect(swap.getByRole("gridcell")).toHaveText(["Swap by 4", "0x0", "01 02 03 04", "04 03 02 01"]);
  await swap.click();
  await app.expectAccessible();
  await page.getByRole("button", { name: "Undo back through this edit" }).click();
  await expect(cells(page)).toHaveText(["01", "02", "03", "04", "05"]);
});

test("fields colour their bytes, and are named on hover and to screen readers", async ({ app, page }) => {
  await withLayout(page, "u16 kind; u16 width; u8 mark == 8;");
  await app.open("a.bin", hex("01 02 14 00 07 09"));
  await expect(app.cell(4)).toHaveCSS("text-decoration-style", "wavy");
  const colours = await cells(page).evaluateAll((all) => all.map((cell) => getComputedStyle(cell).backgroundColor));
  expect(colours.map((colour) => colours.indexOf(colour))).toEqual([0, 0, 2, 2, 4, 5]);
  await app.cell(3).hover();
  await expect(page.locator(".byte-note")).toHaveText("0x3 width");
  await app.cell(3).dblclick();
  await expect(grid(page).locator("[data-offset][aria-selected=true]")).toHaveText(["14", "00"]);
  expect(await spoken(page)).toBe("00, offset 0x3, width");

  const strip = page.getByRole("toolbar", { name: "Bits of width" });
  await expect(strip).toHaveText("0001010000000000");
  await strip.getByRole("button", { name: "Bit 0 at 0x3" }).click();
  await expect(app.field("width")).toContainText("276");
  await app.expectAccessible();
});

test("the hits of a search are marked, and spoken", async ({ app, page }) => {
  await app.open("a.bin", hex("AB CD 00 AB CD 01"));
  await goTo(page, "0..2");
  await press(page, "Shift+F10");
  await page.getByRole("menuitem", { name: /^Find/ }).click();
  await expect(grid(page).locator("[data-offset].is-hit")).toHaveText(["AB", "CD", "AB", "CD"]);
  await expect(page.getByRole("textbox", { name: "Find", exact: true })).toBeFocused();
  await app.cell(4).click();
  expect(await spoken(page)).toContain("search hit");
});

test("the bytes inside a transform are shown, edited and stored again", async ({ app, page }) => {
  const packed = deflateSync("hello");
  const layout = "u8 length; u8 body[] size(length) via(zlib); u8 last;";
  await withLayout(page, layout);
  await app.open("a.bin", [packed.length, ...packed, 0x7f]);
  await app.field("body").click();
  await press(page, "ArrowRight");
  await app.field("body[0]").click();
  await expect(cells(page)).toHaveText(["68", "65", "6C", "6C", "6F"]);
  await app.cell(0).click();
  await page.keyboard.type("4a");
  await press(page, "ControlOrMeta+End", "ArrowRight");
  await page.keyboard.type("2121");
  await expect(cells(page)).toHaveText(["4A", "65", "6C", "6C", "6F", "21", "21"]);
  await app.expectAccessible();
  await page.getByRole("navigation", { name: "Shown bytes" }).getByRole("button", { name: "File" }).click();
  await expect(cells(page).last()).toHaveText("7F");
  const saved = await app.download();
  expect([saved[0], inflateSync(saved.subarray(1, -1)).toString()]).toEqual([saved.length - 2, "Jello!!"]);
});
