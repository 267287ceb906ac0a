import { clipboardText } from "./clipboard";
import { cells, goTo, grid, press } from "./grid";
import { expect, hex, test } from "./page";

const textCells = (page) => grid(page).locator(".lane-text [role=gridcell]");

async function chooseEncoding(page, name) {
  await page.getByRole("button", { name: "Text column encoding" }).click();
  await page.getByRole("option", { name }).first().click();
  await expect(page.getByRole("listbox")).toBeHidden();
}

for (const column of ["hex", "text"])
  test(`a line end survives copy and paste in the ${column} column, as one step`, async ({ app, page }) => {
    await app.open("a.bin", hex("58 0D 0A 59"));
    await (column === "hex" ? cells(page) : textCells(page)).first().click();
    await press(page, "Shift+End", "ControlOrMeta+c");
    expect(await clipboardText(page)).toBe(column === "hex" ? "58 0D 0A 59" : "X\r\nY");
    await press(page, "ArrowRight", "ControlOrMeta+v");
    await expect(cells(page)).toHaveText("58 0D 0A 59 58 0D 0A 59".split(" "));
    await press(page, "ControlOrMeta+z");
    await expect(cells(page)).toHaveCount(4);
    await press(page, "Home", "Shift+ArrowRight", "ControlOrMeta+x");
    await expect(cells(page)).toHaveText(["0D", "0A", "59"]);
  });

test("an input method writes nothing until it is done, and then once", async ({ app, page }) => {
  const client = await page.context().newCDPSession(page);
  await app.open("a.bin", hex("00 00 00 00"));
  await chooseEncoding(page, "UTF-8");
  await textCells(page).first().click();
  for (const text of ["a", "あ"])
    await client.send("Input.imeSetComposition", { text, selectionStart: 1, selectionEnd: 1 });
  await expect(page.getByRole("textbox", { name: "Text column" })).toHaveCSS("opacity", "1");
  await expect(cells(page)).toHaveText(["00", "00", "00", "00"]);
  await client.send("Input.insertText", { text: "あ" });
  await press(page, "Enter");
  await expect(cells(page)).toHaveText(["E3", "81", "82", "00"]);
});

test("a character that the encoding lacks is refused by name", async ({ app, page }) => {
  await app.open("a.bin", hex("00"));
  await textCells(page).first().click();
  await page.keyboard.insertText("é");
  await expect(app.notices).toContainText("ASCII cannot write é");
  await expect(cells(page)).toHaveText(["00"]);
});

test("a character across a row's end is the same at every scroll position", async ({ app, page }) => {
  // The second byte of this character is a letter by itself.
  await app.open("a.bin", [...Buffer.alloc(47, "."), ...hex("83 41"), ...Buffer.alloc(2000, ".")]);
  await chooseEncoding(page, "Shift");
  await goTo(page, 0);
  await app.cell(0).hover();
  for (const [top, drawn] of [
    [16, "ア"],
    [32, "ア"],
    [48, ""],
  ]) {
    await page.mouse.wheel(0, 21);
    await expect(cells(page).first()).toHaveAttribute("data-offset", String(top));
    expect((await textCells(page).allTextContents()).join("").replace(/[. ]/g, "")).toBe(drawn);
  }
});

test("markup, controls and direction marks stay inert, and the cells keep their order", async ({ app, page }) => {
  await app.open("a.bin", "\u202eאב\n<img onerror=alert(1) src=x>");
  await chooseEncoding(page, "UTF-8");
  await expect(grid(page).locator(".lane-text").nth(1)).toHaveText("¤ א ב ·<img one");
  await expect(grid(page).locator("img")).toHaveCount(0);
  const lefts = await textCells(page).evaluateAll((all) =>
    all.slice(0, 16).map((cell) => cell.getBoundingClientRect().x),
  );
  expect(lefts).toEqual(lefts.toSorted((a, b) => a - b));
});
