import { mkdir, readFile } from "node:fs/promises";
import { expect, hex, test } from "./page";

const BMP = await readFile(new URL("../src/formats/bmp/sample.bmp", import.meta.url));

for (const title of ["BMP image", "Struct dump", "UTF-16 text", "Packed bit stream"]) {
  test(`the sample ${title} opens with its fields in one click`, async ({ page, app }) => {
    await page.getByRole("button", { name: title }).click();
    await expect(page.getByRole("treegrid", { name: "Fields" }).locator("[data-path]").first()).toBeVisible();
    await expect(app.layoutPicker).not.toContainText("Untitled");
  });
}

test("a known format gets its preset whatever its name, and the next file gets the starter", async ({ app }) => {
  await app.drop({ "picture.dat": BMP });
  await expect(app.layoutPicker).toContainText("BMP");
  await app.drop({ "unknown.bin": hex("01 02 03") });
  await expect(app.layout).toContainText("type fields as in C");
});

test("a typed layout stays for the next unknown file, and can be had back after a known one", async ({ app, page }) => {
  await app.open("a.bin", hex("01 02 03"), "u8 mine;");
  await app.open("b.bin", hex("07 02 03"));
  await expect(app.field("mine")).toContainText("7");
  await app.drop({ "c.bmp": BMP });
  await expect(app.layoutPicker).toContainText("BMP");
  await app.layoutPicker.click();
  await page.getByRole("menuitem", { name: "u8 mine;" }).click();
  await expect(app.field("mine")).toContainText("66");
});

test("an empty file opens, and downloads empty", async ({ app }) => {
  await app.open("empty", []);
  await expect(app.title).toContainText("0 bytes");
  expect(await app.download()).toHaveLength(0);
});

test("of several files the first opens, and the others are a click away", async ({ app }) => {
  await app.drop({ "a.bin": [1], "b.bin": [2] });
  await expect(app.cell(0)).toHaveText("01");
  await app.button("Open b.bin").click();
  await expect(app.cell(0)).toHaveText("02");
});

test("a dropped folder is explained", async ({ app, page }, info) => {
  const folder = info.outputPath("captures");
  await mkdir(folder);
  await expect(app.button("Choose a file")).toBeVisible();
  const session = await page.context().newCDPSession(page);
  const data = { items: [], files: [folder], dragOperationsMask: 1 };
  for (const type of ["dragEnter", "dragOver"] as const)
    await session.send("Input.dispatchDragEvent", { type, x: 50, y: 200, data });
  await expect(page.getByText("Drop to open")).toBeVisible();
  await session.send("Input.dispatchDragEvent", { type: "drop", x: 50, y: 200, data });
  await expect(app.notices).toContainText("captures is a folder");
  await expect(page.getByText("Drop to open")).toBeHidden();
});

test("a layout and its import, dropped beside a data file, apply to it however they were saved", async ({ app }) => {
  await app.drop({
    "Point.LOUPE": Buffer.from("\ufeffstruct Point { u8 x, y; };\r\n", "utf16le"),
    "data.bin": hex("05 07"),
    "main.loupe": "\ufeffimport point;\r\nPoint corner;\r\n",
  });
  await expect(app.layoutPicker).toContainText("main.loupe");
  await expect(app.field("corner.y")).toContainText("7");
});

test("a header that the layout includes completes it when dropped later", async ({ app }) => {
  await app.drop({ "data.bin": hex("05 01"), "row.h": '#include "types.h"\nstruct Row { word id; };' });
  await expect(app.layoutPicker).toContainText("row.h");
  await app.drop({ "types.h": "typedef unsigned short word;" });
  await expect(app.field("records[0].id")).toContainText("261");
});

test("a sketch is the layout of the data beside it, and alone is bytes", async ({ app }) => {
  const sketch = "struct Row { byte id; byte level; };\nvoid setup() {}\nvoid loop() {}";
  await app.drop({ "logger.ino": sketch });
  await expect(app.page.getByRole("banner")).toContainText(`${sketch.length} bytes`);
  await app.drop({ "data.bin": hex("05 07"), "logger.ino": sketch });
  await expect(app.layoutPicker).toContainText("logger.ino");
  await expect(app.field("records[0].level")).toContainText("7");
});

test("unsaved edits are asked about before another file, and before leaving", async ({ app, page }) => {
  await app.open("a.bin", hex("01 02"));
  await app.typeAt(0, "AA");
  await app.drop({ "b.bin": [9] });
  await expect(page.getByRole("alertdialog")).toContainText("a.bin has edits that are not saved");
  await app.expectAccessible();
  await page.keyboard.press("Escape");
  await expect(app.cell(0)).toHaveText("AA");

  const asked = page.waitForEvent("dialog");
  await page.close({ runBeforeUnload: true });
  expect((await asked).type()).toBe("beforeunload");
  await (await asked).dismiss();
  await app.drop({ "b.bin": [9] });
  await app.button("Discard edits").click();
  await expect(app.cell(0)).toHaveText("09");
});

test("a file's name is inert, visible text", async ({ app, page }) => {
  await app.open("<img src=x onerror=alert(1)>\u202egpj.exe", [1]);
  await expect(app.title).toContainText("<img src=x onerror=alert(1)>\\u202Egpj.exe");
  await expect(page).toHaveTitle(/\\u202Egpj\.exe/);
});

test("the system's Open with opens a file", async ({ app, page }) => {
  await page.addInitScript(() => {
    const handle = { getFile: async () => new File([Uint8Array.of(0x5a)], "launched.bin") };
    Object.defineProperty(window, "launchQueue", { value: { setConsumer: (consume) => consume({ files: [handle] }) } });
  });
  await page.reload();
  await expect(app.cell(0)).toHaveText("5A");
});

test("42, 1 and 0 become three big-endian integers in a new file", async ({ app, page }) => {
  await app.button("New file").click();
  await page.getByRole("textbox", { name: "Fields" }).fill("endian big; u32 a, b, c;");
  await app.expectAccessible();
  await app.button("Create").click();
  await app.edit("a", "42");
  await app.edit("b", "1");
  expect(await app.download()).toEqual(hex("0000002A 00000001 00000000"));
});

test("a new file has its constants and checksums, and a wrong layout is explained", async ({ app, page }) => {
  await app.button("New file").click();
  const fields = page.getByRole("textbox", { name: "Fields" });
  await fields.fill("nonsense x;");
  await app.button("Create").click();
  await expect(page.getByRole("dialog").getByRole("alert")).toContainText("nonsense");
  await fields.fill('char check[9] == "123456789"; u32be crc = crc32(check);');
  await app.button("Create").click();
  await expect(app.title).toContainText("untitled.bin");
  expect(await app.download()).toEqual(hex("313233343536373839 CBF43926"));
});
