import { createHash } from "node:crypto";
import { closeSync, ftruncateSync, openSync, rmSync, writeSync } from "node:fs";
import { expect, hex, test } from "./page";

const box = (page) => page.getByRole("textbox", { name: "Find", exact: true });
const rows = (page, name) => page.getByRole("grid", { name }).getByRole("row");
const status = (page) => page.locator(".scan-status").getByRole("status").filter({ visible: true });

async function find(page, mode, text) {
  await page.getByRole("tab", { name: "Find" }).click();
  await page.getByRole("button", { name: "Search by" }).click();
  await page.getByRole("option", { name: mode, exact: true }).click();
  await box(page).fill(text);
  await box(page).press("Enter");
}

function sparseFile(path, size, bytes, at) {
  const handle = openSync(path, "w");
  ftruncateSync(handle, size);
  writeSync(handle, bytes, 0, bytes.length, at);
  closeSync(handle);
  return path;
}

test("hits are stepped through both ways, and replaced as one undo step", async ({ app, page }) => {
  const bytes = hex("AA AA AA BB CC AA AA BB 00 AA AA BB");
  await app.open("a.bin", bytes);
  await page.keyboard.press("ControlOrMeta+F");
  await expect(box(page)).toBeFocused();
  await find(page, "Hex", "AA AA B");
  await expect(page.getByRole("alert").filter({ hasText: "odd number of digits" })).toBeVisible();
  await find(page, "Hex", "AA AA B?");
  await expect(status(page)).toHaveText("1 of 3 hits");
  await expect(app.cell(1)).toHaveAttribute("aria-selected", "true");
  await page.keyboard.press("Shift+F3");
  await expect(status(page)).toHaveText("3 of 3 hits");
  await page.keyboard.press("F3");
  await expect(status(page)).toHaveText("1 of 3 hits");

  await page.getByRole("button", { name: "Show replace" }).click();
  await page.getByRole("textbox", { name: "Replace with" }).fill("01");
  await app.expectAccessible();
  await page.getByRole("button", { name: "Replace", exact: true }).click();
  await expect(status(page)).toHaveText("1 of 2 hits");
  await page.getByRole("button", { name: "Replace all" }).click();
  await expect(app.notices).toContainText("Replaced 2 hits");
  expect(await app.download()).toEqual(hex("AA 01 CC 01 00 01"));
  await app.run("Undo");
  expect(await app.download()).toEqual(hex("AA 01 CC AA AA BB 00 AA AA BB"));
});

test("a document of many pieces is searched as edited", async ({ app, page }) => {
  await app.open("a.txt", "one two ".repeat(2000));
  await find(page, "Regex", "t(w)o");
  await page.getByRole("button", { name: "Show replace" }).click();
  await page.getByRole("textbox", { name: "Replace with" }).fill("$1");
  await page.getByRole("button", { name: "Replace all" }).click();
  await expect(app.notices).toContainText("Replaced 2,000 hits");
  await find(page, "Text", "E W O");
  await expect(status(page)).toContainText("1,999 hits");
});

test("a value is found in its type, and becomes a field @quick", async ({ app, page }) => {
  await app.open("a.bin", hex("FF FF FF 40 2D F8 4D FF"));
  await find(page, "Value", "2.718");
  await expect(rows(page, "Hits")).toHaveText([/0x3.*f32be/]);
  await page.getByRole("button", { name: "Add field" }).click();
  await page.getByRole("dialog").getByRole("textbox", { name: "Name" }).fill("euler");
  await page.keyboard.press("Enter");
  await expect(app.field("euler")).toContainText("2.71828");
});

test("fields are found by name and value", async ({ app, page }) => {
  await app.open("a.bin", hex("01 0A 02 C8 03 1E"), "struct Item { u8 id, size; }; Item items[];");
  await find(page, "Fields", "size > 20");
  await expect(rows(page, "Hits")).toHaveText([/items\[1\]\.size200/, /items\[2\]\.size30/]);
  await expect(app.field("items[1].size")).toHaveAttribute("aria-selected", "true");
});

test("a search of a huge file shows hits as they come, and can be cancelled", async ({ app, page }, info) => {
  await app.openPath(sparseFile(info.outputPath("huge.bin"), 24 * 2 ** 30, hex("DE AD"), 1000));
  await find(page, "Hex", "DE AD");
  await expect(rows(page, "Hits")).toHaveText([/0x3E8/]);
  await page.getByRole("button", { name: "Cancel" }).click();
  await expect(status(page)).toContainText("1 hit · Stopped at");
  rmSync(info.outputPath("huge.bin"));
});

test("a search goes on when its worker dies", async ({ app, page }) => {
  await page.evaluate(() => {
    const { postMessage } = Worker.prototype;
    Worker.prototype.postMessage = function (order, ...rest) {
      if (order.name !== "findAll" || window.hasDied) return postMessage.call(this, order, ...rest);
      window.hasDied = true;
      this.terminate();
      this.dispatchEvent(new Event("error"));
    };
  });
  await app.open("a.bin", hex("E2 82 AC FF 51"));
  await find(page, "Regex", "Q");
  await expect(rows(page, "Hits")).toHaveText([/0x4/]);
  expect(await page.evaluate(() => window.hasDied)).toBe(true);
});

test("strings and hashes follow the edited document", async ({ app, page }) => {
  const bytes = Buffer.concat([
    hex("01 02"),
    Buffer.from("<img onerror>"),
    hex("8F"),
    Buffer.from("wide text", "utf16le"),
    hex("00 00 FF"),
  ]);
  await app.open("a.bin", bytes);
  await app.showTab("Strings");
  await expect(rows(page, "Strings")).toHaveText([/0x2<img onerror>ASCII/, /0x10wide text/]);
  await app.expectAccessible();
  await rows(page, "Strings").first().click();

  await app.showTab("Hashes");
  const digest = (name, data) => createHash(name).update(data).digest("hex");
  await page.getByRole("textbox", { name: "Hash to check" }).fill(`${digest("sha256", bytes).toUpperCase()}  a.bin`);
  await expect(page.getByText("Matches SHA-256.")).toBeVisible();
  await app.expectAccessible();
  await page.getByRole("radio", { name: "Selection" }).check();
  await expect(page.getByRole("row", { name: /^MD5/ })).toContainText(digest("md5", "<img onerror>"));
  await page.getByRole("radio", { name: "File" }).check();
  await app.cell(0).click();
  await page.keyboard.type("ff");
  await expect(page.getByRole("row", { name: /^MD5/ })).toContainText(digest("md5", bytes.with(0, 0xff)));
});

test("a second file is compared by bytes and by field, aligned after an insertion", async ({ app, page }) => {
  const file = (...names) =>
    Buffer.concat([Buffer.of(names.length), Buffer.from(names.map((name) => `${name}\0`).join(""))]);
  await app.open("a.bin", file("first name", "second name", "the last"), "u8 count; text(utf8, end: 0) names[count];");
  await app.showTab("Compare");
  const buffer = file("first name", "NEW", "second name", "the last");
  await page.getByLabel("File to compare with").setInputFiles({ name: "b.bin", mimeType: "", buffer });
  await expect(rows(page, "Differences")).toHaveText([/0x01 changed/, /4 added/]);
  await expect(page.getByRole("table", { name: "side by side" }).locator("del")).toHaveText(["03"]);
  await app.expectAccessible();
  await page.getByRole("radio", { name: "By field" }).check();
  await expect(rows(page, "Differences")).toHaveText([/count3 → 4/, /names\[1\]added "NEW"/]);
  await app.expectAccessible();
});

test("an unknown dump is offered a layout", async ({ app, page }) => {
  const bytes = Buffer.alloc(12 * 400);
  for (let row = 0; row < 400; row++) {
    bytes.writeUInt32BE(row, row * 12);
    bytes.writeDoubleBE(20 + 10 * Math.sin(row * row), row * 12 + 4);
  }
  await app.open("dump.bin", bytes);
  await expect(page.getByText("400 big-endian records of 12 bytes")).toBeVisible();
  await page.getByRole("button", { name: "Adjust…" }).click();
  await expect(page.getByRole("group", { name: "Proposed layout" })).toContainText("f64 value_4;");
  await app.expectAccessible();
  await page.getByRole("button", { name: "Use this layout" }).click();
  await expect(app.field("records")).toContainText("400");
});

test("the overview strip tells noise from zeros, and marks a hit", async ({ app, page }) => {
  const noise = createHash("shake256", { outputLength: 50_000 }).update("").digest();
  await app.open("a.bin", Buffer.concat([Buffer.alloc(50_000), noise]).fill("mark", 25_000, 25_004));
  const colourAt = (share) =>
    page
      .locator("canvas.overview")
      .evaluate(
        (canvas, share) =>
          String(canvas.getContext("2d").getImageData(canvas.width - 4, Math.round(canvas.height * share), 1, 1).data),
        share,
      );
  await expect.poll(async () => (await colourAt(0.1)) !== (await colourAt(0.9))).toBe(true);
  const before = await colourAt(0.25);
  await find(page, "Text", "mark");
  await expect.poll(() => colourAt(0.25)).not.toBe(before);
});

test("the overview strip does not take a few bytes for noise", async ({ app, page }) => {
  const hint = async () => {
    await page.locator("canvas.overview").dispatchEvent("pointermove");
    return page.locator("canvas.overview").getAttribute("title");
  };
  await app.open(
    "a.bin",
    Array.from({ length: 256 }, (_, at) => at),
  );
  await expect.poll(hint).toContain("Entropy 5.00");
  await app.open("b.bin", hex("01 02 03 04"), "u32 only;");
  await expect.poll(hint).toBe("0x0 · only");
});
