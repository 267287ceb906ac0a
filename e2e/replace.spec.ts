import { expect, hex, test } from "./page";

const rows = (page, name) => page.getByRole("grid", { name }).getByRole("row");

async function choose(page, select, option) {
  await page.getByRole("button", { name: select }).click();
  await page.getByRole("option", { name: option, exact: true }).click();
}

async function prepare(app, mode, text, replacement) {
  const { page } = app;
  await app.run("Replace");
  await choose(page, "Search by", mode);
  await page.getByRole("textbox", { name: "Replace with" }).fill(replacement);
  await page.getByRole("textbox", { name: "Find", exact: true }).fill(text);
  await page.keyboard.press("Enter");
  await expect(rows(page, "Hits").first()).toHaveAttribute("aria-selected", "true");
}

test("a value is replaced in its field's type, or refused", async ({ app, page }) => {
  await app.open("a.bin", hex("07000000 64000000 09000000 0064 0000"), "u32 a[3]; u16be b, c;");
  await prepare(app, "Value", "100", "70000");
  await app.button("Replace").click();
  await expect(app.notices).toContainText("Replaced 1 hit, as u32le");
  await app.button("Replace all").click();
  await expect(page.getByRole("alert").filter({ hasText: "70000 does not fit b, which is u16be" })).toBeVisible();
  await page.getByRole("textbox", { name: "Replace with" }).fill("9999");
  await app.button("Replace all").click();
  await expect(app.value("b")).toHaveText("9999");
  expect(await app.download()).toEqual(hex("07000000 70110100 09000000 270F 0000"));
});

test("with no layout, a value is replaced in the type that is shown", async ({ app, page }) => {
  await app.open("a.bin", hex("0700 E604 0000 FF 04E6"));
  await prepare(app, "Value", "1254", "258");
  await expect(page.getByRole("button", { name: "Type to replace as" })).toHaveText("u16le");
  await app.expectAccessible();
  await app.button("Replace all").click();
  await expect(app.notices).toContainText("The hit at 0x7 was left alone: it is u16be, not u16le");
  await choose(page, "Type to replace as", "u16be");
  await app.button("Replace all").click();
  await expect(app.notices).toContainText("as u16be");
  expect(await app.download()).toEqual(hex("0700 0201 0000 FF 0102"));
});

test("text is replaced in the encoding that it has", async ({ app, page }) => {
  const content = (letter) =>
    Buffer.concat([hex("8F"), Buffer.from(`a${letter}b`, "utf16le"), hex("0000 8F"), Buffer.from(`AB${letter}\0`)]);
  await app.open("a.bin", content("C"));
  await prepare(app, "Text", "C", "€");
  await expect(rows(page, "Hits")).toHaveText([/0x3.*UTF-16LE$/, /0xC.*UTF-8$/]);
  await app.button("Replace all").click();
  await expect(app.notices).toContainText("Replaced 2 hits");
  expect(await app.download()).toEqual(content("€"));
});

test("text in a field of fixed size takes its encoding and moves nothing", async ({ app }) => {
  await app.open("a.bin", "a cat\0\0\0\x07", "text(cp1251) name[8]; u8 age;");
  await prepare(app, "Text", "cat", "кошка");
  await app.button("Replace all").click();
  await expect(app.value("name")).toContainText("a кошка");
  expect(await app.download()).toEqual(hex("61 20 EA EE F8 EA E0 00 07"));
});

test("a regular expression ignores the case of letters, not of bytes", async ({ app }) => {
  await app.open("a.bin", "AB ab Ab");
  await prepare(app, "Regex", "\\x41b", "-");
  await app.button("Replace all").click();
  await expect(app.notices).toContainText("Replaced 2 hits");
  expect(String(await app.download())).toBe("- ab -");
});
