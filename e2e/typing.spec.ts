/** Gestures that write bytes write those that were meant, and no others. */
import { paste } from "./clipboard";
import { cells, grid, press } from "./grid";
import { expect, hex, test } from "./page";

const character = (page, offset) => grid(page, "Text").locator(`[data-start="${offset}"]`).first();
const expectText = (app, text) => expect.poll(async () => String(await app.download())).toBe(text);

async function openText(app, content) {
  await app.open("a.txt", content);
  await app.showTab("Text");
  await expect(app.page.getByText(/^Detected /)).toBeVisible();
}

test("a paste goes to the pane in use, and only a byte view writes it", async ({ app, page }) => {
  const bytes = hex("01 00 02 00 00 00");
  await app.open("a.bin", bytes);
  await app.cell(0).click();
  await app.showTab("Layout");
  await paste(page, 'kind, size = struct.unpack("<HI", data)');
  await expect(app.value("records[0].size")).toHaveText("2");

  await app.showTab("Find");
  await expect(page.getByRole("textbox", { name: "Find", exact: true })).toBeVisible();
  await paste(page, "AA BB");
  await expect(page.getByRole("textbox", { name: "Find", exact: true })).toHaveValue("AA BB");

  await app.field("records[0].kind").click();
  await paste(page, "AA BB");
  await expect(app.notices).toContainText("Nothing was pasted");
  expect(await app.download()).toEqual(bytes);

  await app.showTab("Hex");
  await paste(page, "AA BB");
  await expect(cells(page)).toHaveText(["AA", "BB", "02", "00", "00", "00"]);
});

test("a double click selects a word, and typing replaces only that", async ({ app, page }) => {
  await openText(app, "Hello cat and dög.");
  await character(page, 7).dblclick();
  await page.keyboard.type("elephx");
  await press(page, "Backspace");
  await page.keyboard.type("ant");
  await expectText(app, "Hello elephant and dög.");
  await app.run("Undo");
  await expectText(app, "Hello cat and dög.");

  await character(page, 14).dblclick();
  await press(page, "Backspace");
  await page.keyboard.type("mouse");
  await character(page, 0).click();
  await page.keyboard.type("J");
  await expectText(app, "Jello cat and mouse.");
});

test("in Text, Backspace brings back the character that was typed over", async ({ app, page }) => {
  await openText(app, "a€c");
  await character(page, 0).click();
  await page.keyboard.type("xy");
  await press(page, "Backspace");
  await expectText(app, "x€c");
});

test("in Bits, Backspace takes back typed bits and deletes no byte", async ({ app, page }) => {
  await app.open("a.bin", hex("81 0F"));
  await app.cell(1).click();
  await app.showTab("Bits");
  await grid(page, "Bits").focus();
  await page.keyboard.type("1010000011");
  await expect(cells(page, "Bits")).toHaveText(["10000001", "10100000", "11000000"]);
  await press(page, ...Array(8).fill("Backspace"));
  await expect(cells(page, "Bits")).toHaveText(["10000001", "10001111"]);
  await press(page, "Backspace", "Backspace", "Backspace", "0");
  await expect(cells(page, "Bits")).toHaveText(["10000000", "00001111"]);
});

test("cut and paste move bytes in overwrite mode, and a paste that overwrites says so", async ({ app, page }) => {
  await app.open("a.bin", hex("01 02 03 04 05"));
  await app.cell(0).click();
  await press(page, "Shift+ArrowRight", "Shift+ArrowRight", "ControlOrMeta+x", "ArrowRight", "ControlOrMeta+v");
  await expect(cells(page)).toHaveText(["03", "01", "02", "04", "05"]);
  await expect(app.notices).toContainText("What was cut is inserted");

  await press(page, "ControlOrMeta+c", "Home", "ControlOrMeta+v");
  await expect(app.notices).toContainText("Pasted 1 byte, overwriting 1");
  await app.button("Insert instead").click();
  await expect(cells(page)).toHaveText(["04", "03", "01", "02", "04", "05"]);
});

test("text that is cut and pasted is moved", async ({ app, page }) => {
  await openText(app, "one two three");
  await character(page, 5).dblclick();
  await expect(page.getByRole("region", { name: "Character" })).toContainText("Selected: 3 bytes");
  await press(page, "ControlOrMeta+x", "Home", "ControlOrMeta+v");
  await expectText(app, "twoone  three");
});
