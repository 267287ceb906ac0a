import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, hex, test } from "./page";
import { BUILT_PAGE } from "./site";

const FIRST_PAINT_BUDGET = 250_000;

test("the start page paints within the budget of script", async ({ page }) => {
  const html = readFileSync(join(BUILT_PAGE, "index.html"), "utf8");
  const scripts = Array.from(html.matchAll(/"\.\/(assets\/[^"]+\.js)"/g), ([, path]) => path);
  const size = scripts.reduce((sum, path) => sum + gzipSync(readFileSync(join(BUILT_PAGE, path))).length, 0);
  expect(size).toBeLessThanOrEqual(FIRST_PAINT_BUDGET);
  await page.route("**/*.js", (route) =>
    scripts.some((path) => route.request().url().endsWith(path)) ? route.continue() : undefined,
  );
  await page.goto("./", { waitUntil: "commit" });
  await expect(page.getByRole("heading", { name: "Read any binary file" })).toBeVisible();
});

test("the start page, the palette and the shortcut sheet are accessible @quick", async ({ app, page }) => {
  await app.expectAccessible();
  await page.keyboard.press("ControlOrMeta+k");
  await page.keyboard.type("theme");
  await app.expectAccessible();
  await app.page.getByRole("searchbox").fill("");
  await page.keyboard.press("Escape");
  await expect(page.getByRole("dialog")).toBeHidden();
  await page.keyboard.press("F1");
  await expect(page.getByRole("dialog", { name: "Keyboard shortcuts" })).toContainText("Undo");
  await app.expectAccessible();
});

test("the palette works by keys alone, none of which reach the bytes, and the theme is remembered", async ({
  app,
  page,
}) => {
  await app.open("a.bin", hex("01 02"));
  await app.cell(0).click();
  await page.keyboard.press("ControlOrMeta+k");
  await page.keyboard.type("dark th");
  await page.keyboard.press("Enter");
  await expect(page.locator("html")).toHaveAttribute("data-theme", "dark");
  await page.keyboard.type("7F");
  expect(await app.download()).toEqual(hex("7F 02"));
  await page.reload();
  await expect(page.locator("html")).toHaveAttribute("data-theme", "dark");
});

test("no two commands share a shortcut", async ({ app, page }) => {
  await app.run("Keyboard shortcuts");
  await expect(page.getByRole("definition").first()).toBeVisible();
  const shortcuts = await page.getByRole("definition").allTextContents();
  expect(shortcuts.filter((keys, index) => /Ctrl|⌘|F\d/.test(keys) && shortcuts.indexOf(keys) !== index)).toEqual([]);
});

test("F6 moves through the panes", async ({ app, page }) => {
  await app.open("a.bin", hex("01 02 03"), "u16 x;");
  await app.cell(0).click();
  await page.keyboard.press("F6");
  await expect(app.layout).toBeFocused();
  await page.keyboard.press("Shift+F6");
  await page.keyboard.type("7F");
  await expect(app.cell(0)).toHaveText("7F");
});

for (const [name, width, height] of [
  ["a 400 px screen", 400, 760],
  ["200% zoom", 720, 450],
  ["a small laptop", 1250, 700],
] as const) {
  test(`on ${name} every control is in reach`, async ({ app, page }) => {
    await page.setViewportSize({ width, height });
    await app.open("a-capture-with-a-rather-long-name-2031-04-17.bin", hex("01 02 03"), "u16 x;");
    await app.typeAt(0, "05");
    await page.getByRole("radio", { name: "Big-endian" }).check();
    await app.showTab("Fields");
    await expect(app.field("x")).toContainText("1282");
    expect(await app.download()).toEqual(hex("05 02 03"));
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(width);
    await app.expectAccessible();
  });
}

test("a panel or a dialog that fails takes neither the page nor the edits", async ({ app, page }) => {
  await app.open("a.bin", hex("01 02"));
  await app.typeAt(0, "AA");
  await page.route(/assets\/(TextView|Gallery)-.*\.js/, (route) => route.abort());
  await app.showTab("Text");
  await expect(page.getByText("The Text panel failed")).toBeVisible();
  await app.run("Browse formats");
  await expect(app.notices).toContainText("The dialog failed");
  await app.showTab("Hex");
  await app.typeAt(1, "BB");
  expect(await app.download()).toEqual(hex("AA BB"));
});

test("a pane fills the page and goes back, and the dividers are remembered", async ({ app, page }) => {
  await app.open("a.bin", hex("01 02 03"));
  await app.cell(0).click();
  await app.run("Enlarge the pane");
  await expect(page.getByRole("tab", { name: "Fields" })).toBeHidden();
  await app.button("Show all panes").click();
  const divider = page.getByRole("separator", { name: "Resize the columns" });
  await divider.press("ArrowLeft");
  await expect(divider).toHaveAttribute("aria-valuenow", "50");
  await page.reload();
  await app.open("a.bin", hex("01 02 03"));
  await expect(divider).toHaveAttribute("aria-valuenow", "50");
});

test("a long changed value and its tick stay out of the type's column", async ({ app }) => {
  const name = "a name that is far too long for its column";
  await app.open("a.bin", name + name, `char first[${name.length}]; char copy[${name.length}] = first;`);
  await app.edit("first", name.toUpperCase());
  await expect(app.field("copy").getByRole("img", { name: "changed" })).toBeVisible();
  const tick = await app.field("copy").getByRole("img", { name: "holds" }).boundingBox();
  expect(tick.x + tick.width).toBeLessThan((await app.field("copy").locator(".field-type").boundingBox()).x);
});
