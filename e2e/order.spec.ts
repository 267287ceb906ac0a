/** The page has one byte order, and one encoding for a file's text. */
import { grid } from "./grid";
import { expect, hex, test } from "./page";

const radio = (page, name) => page.getByRole("radio", { name: `${name}-endian` });
const encoding = (page) => page.getByRole("button", { name: /Encoding$/ });
const textColumn = (page) => grid(page).locator(".lane-text").nth(1);

async function pick(page, select, name) {
  await page.getByRole("button", { name: select }).click();
  await page.getByRole("option", { name: new RegExp(`^${name} `) }).click();
}

test("the toggle, the Text view and the fields agree on UTF-16", async ({ app, page }) => {
  await app.open("a.txt", Buffer.from("some text", "utf16le"));
  await app.showTab("Text");
  await expect(encoding(page)).toHaveText("UTF-16LE");
  await radio(page, "Big").check();
  await expect(encoding(page)).toHaveText("UTF-16BE");
  await expect(app.value("text")).toContainText("猀");
  await pick(page, /Encoding$/, "UTF-16LE");
  await expect(radio(page, "Little")).toBeChecked();
  await expect(app.value("text")).toContainText("some text");
});

test("a mark decides the order, the text column and Find follow it, and the layout follows Convert", async ({
  app,
  page,
}) => {
  await app.open("a.txt", Buffer.from("\ufeffAя乁", "utf16le").swap16());
  await expect(page.getByText("set by the mark")).toBeVisible();
  await expect(radio(page, "Big")).toBeChecked();
  await radio(page, "Little").check();
  await expect(page.getByText("mark says big")).toBeVisible();
  await expect(textColumn(page)).toContainText("A я 乁");
  await radio(page, "Big").check();
  await app.showTab("Find");
  await page.getByRole("button", { name: "Search by" }).click();
  await page.getByRole("option", { name: "Text", exact: true }).click();
  await page.getByRole("textbox", { name: "Find", exact: true }).fill("A");
  await page.keyboard.press("Enter");
  await expect(page.getByRole("grid", { name: "Hits" }).getByRole("row")).toHaveText([/0x2.*UTF-16BE$/]);

  await app.run("Convert to another encoding");
  await page.getByRole("radio", { name: "The whole file" }).check();
  await app.button("Convert").click();
  await expect(app.layoutPicker).toHaveText("Untitled");
  await expect(radio(page, "Little")).toBeChecked();
  await expect(page.getByRole("button", { name: "Text column encoding" })).toHaveText("UTF-8");
  await app.run("Undo");
  await expect(app.value("text")).toContainText("Aя乁");
  await app.run("Redo");
  await app.run("Convert to another encoding");
  await pick(page, /To$/, "UTF-16BE");
  await app.button("Convert").click();
  await expect(app.value("text")).toContainText("Aя乁");
  await expect(radio(page, "Big")).toBeChecked();
});

test("toggling back, or editing the endian line, ends the override", async ({ app, page }) => {
  const layout = (order) => `endian ${order}; u16 a;`;
  await app.open("a.bin", hex("01 00"), layout("little"));
  await expect(app.value("a")).toHaveText("1");
  await radio(page, "Big").check();
  await expect(app.button("Use the order in the text")).toBeVisible();
  await radio(page, "Little").check();
  await expect(app.button("Use the order in the text")).toBeHidden();

  await radio(page, "Big").check();
  await app.setLayout(`${layout("little")} let b = a;`);
  await expect(app.value("b")).toHaveText("256");
  await app.setLayout(layout("big"));
  await app.setLayout(layout("little"));
  await expect(app.value("a")).toHaveText("1");
  await expect(radio(page, "Little")).toBeChecked();
});
