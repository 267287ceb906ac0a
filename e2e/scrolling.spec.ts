import { mkdtemp, open, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { cells, counting, goTo, grid, press, withLayout } from "./grid";
import { expect, packed, test } from "./page";

const GIB = 2 ** 30;
const ROW_HEIGHT = 21;
let folder;

test.beforeEach(async () => void (folder = await mkdtemp(join(tmpdir(), "byteloupe-"))));
test.afterEach(() => rm(folder, { recursive: true }));

async function sparseFile(size, bytes) {
  const path = join(folder, "sparse.bin");
  const file = await open(path, "w");
  await file.truncate(size);
  for (const [offset, byte] of bytes) await file.write(Uint8Array.of(byte), 0, 1, offset);
  await file.close();
  return path;
}

const topOffset = async (page) => Number(await cells(page).first().getAttribute("data-offset"));

test("the thumb reaches the end of 5 GiB, and the wheel then moves exactly one row", async ({ app, page }) => {
  await app.openPath(await sparseFile(5 * GIB, [[5 * GIB - 1, 0x5a]]));
  const bar = await page.getByRole("scrollbar", { name: "Scroll hex" }).boundingBox();
  await page.mouse.move(bar.x + 5, bar.y + 5);
  await page.mouse.down();
  await page.mouse.move(bar.x + 5, bar.y + bar.height, { steps: 5 });
  await page.mouse.up();
  await expect(app.cell(0x13fffffff)).toHaveText("5A");
  await app.cell(0x13fffff80).hover();
  const [top, { y }] = [await topOffset(page), await app.cell(0x13fffff80).boundingBox()];
  await page.mouse.wheel(0, -ROW_HEIGHT);
  await expect.poll(() => topOffset(page)).toBe(top - 16);
  expect((await app.cell(0x13fffff80).boundingBox()).y).toBe(y + ROW_HEIGHT);
});

for (const [view, shown] of [
  ["Hex", /^[0-9A-F]+(41 ?){16}A{16}$/],
  ["Bits", /^[0-9A-F]+(01000001)+$/],
  ["Text", /^[0-9A-F]+A+(41 ?)+$/],
]) {
  test(`${view} shows the bytes as plain lines while it races, and as cells once it rests`, async ({ app, page }) => {
    await app.open("a.bin", Buffer.alloc(60_000, "A"));
    await app.showTab(view);
    await expect(cells(page, view).first()).toBeVisible();
    const racing = await grid(page, view)
      .locator(".virtual-viewport")
      .evaluate(async (viewport) => {
        for (let leap = 0; leap < 8; leap++) {
          viewport.dispatchEvent(new WheelEvent("wheel", { deltaY: 1000, cancelable: true }));
          await Promise.resolve();
        }
        const row = viewport.querySelectorAll("[role=row]")[1];
        return { text: row.textContent, cells: viewport.querySelectorAll("[data-offset]").length };
      });
    expect(racing).toEqual({ text: expect.stringMatching(shown), cells: 0 });
    await expect(cells(page, view).first()).toBeVisible();
  });
}

test("offsets past 2^32 have nine digits, and a click does not move the view", async ({ app, page }) => {
  await app.openPath(
    await sparseFile(5 * GIB, [
      [0x10, 0x11],
      [0x100000010, 0x22],
    ]),
  );
  await goTo(page, "0x100000010");
  await expect(app.cell(0x100000010)).toHaveText("22");
  const before = await app.cell(0x100000010).boundingBox();
  const heading = grid(page).getByRole("rowheader", { name: "100000010", exact: true });
  expect(await heading.evaluate((cell) => cell.scrollWidth <= cell.clientWidth)).toBe(true);
  await app.cell(0x100000011).click();
  await expect(page.getByText("0x100000011 (4294967313)")).toBeVisible();
  expect(await app.cell(0x100000010).boundingBox()).toEqual(before);
});

test("a page that is still loading is never shown as zeros", async ({ app, page }) => {
  await app.open("a.bin", Buffer.alloc(2 ** 20, 0x7e));
  await expect(app.cell(0)).toHaveText("7E");
  await page.evaluate(() => {
    const read = Blob.prototype.arrayBuffer;
    const released = new Promise((resolve) => (window.release = resolve));
    Blob.prototype.arrayBuffer = function () {
      return released.then(() => read.call(this));
    };
  });
  await goTo(page, 0x10000);
  await expect(app.cell(0xffff)).toHaveText("7E");
  await expect(app.cell(0x10000)).toHaveText("··");
  await page.evaluate(() => window.release());
  for (let border = 0x10000; border < 2 ** 20; border += 0x10000) {
    await goTo(page, border);
    await expect(app.cell(border)).toHaveText("7E");
    expect(new Set(await cells(page).allTextContents())).toEqual(new Set(["7E"]));
  }
});

test("the last byte of 24 GiB is reached and edited in both views, and all before it deleted", async ({
  app,
  page,
}) => {
  const last = 24 * GIB - 1;
  await withLayout(page, "f64 values[];");
  await app.openPath(await sparseFile(24 * GIB, [[last, 0x5a]]));
  await app.cell(0).click();
  await press(page, "ControlOrMeta+End");
  await expect(app.cell(last)).toHaveText("5A");
  await press(page, "4", "0", "ArrowLeft");
  await app.showTab("Bits");
  await grid(page, "Bits").locator(`[data-offset="${last}"]`).getByRole("gridcell").last().click();
  await app.showTab("Hex");
  await expect(app.cell(last)).toHaveText("41");
  await goTo(page, "0..end");
  await app.run("NOT selection");
  await expect(app.notices).toContainText("at most 64 MiB");
  await goTo(page, "0..end-1");
  await press(page, "Delete");
  await expect(cells(page)).toHaveText(["41"]);
  expect([...(await app.download())]).toEqual([0x41]);
});

test("the top bytes stay in view through an undo above them and a change of row length", async ({ app, page }) => {
  await app.open("a.bin", counting(9000));
  await goTo(page, "0..160");
  await press(page, "Delete");
  await goTo(page, "4000..+1");
  await expect(app.cell(4000)).toBeVisible();
  const top = await topOffset(page);
  await press(page, "ControlOrMeta+z");
  await expect.poll(() => topOffset(page)).toBe(top + 160);
  await app.run("Hex: 8 a row");
  await expect(grid(page).getByRole("rowheader").nth(1)).toHaveText(
    (top + 168).toString(16).toUpperCase().padStart(8, "0"),
  );
});

test.describe("on a small touch screen", () => {
  test.use({ hasTouch: true, isMobile: true, viewport: { width: 400, height: 800 } });

  test("a tap places the cursor, a drag from it selects, and a drag elsewhere scrolls", async ({ app, page }) => {
    const client = await page.context().newCDPSession(page);
    async function drag(from, to) {
      const [start, end] = [await app.cell(from).boundingBox(), await app.cell(to).boundingBox()];
      const touch = (type, part) => {
        const point = { x: start.x + 9 + (end.x - start.x) * part, y: start.y + 9 + (end.y - start.y) * part };
        return client.send("Input.dispatchTouchEvent", { type, touchPoints: type === "touchEnd" ? [] : [point] });
      };
      await touch("touchStart", 0);
      for (const part of [0.25, 0.5, 0.75, 1]) await touch("touchMove", part);
      await touch("touchEnd", 1);
    }
    await app.open("a.bin", counting(9000));
    await app.cell(1).tap();
    await drag(1, 5);
    await expect(page.getByText("0x1–0x5 (5 bytes)")).toBeVisible();
    await drag(5, 21);
    await expect(page.getByText("0x1–0x15 (21 bytes)")).toBeVisible();
    expect(await topOffset(page)).toBe(0);
    await app.cell(9).tap();
    await app.cell(9).tap();
    await expect(page.getByRole("textbox", { name: "Hex column" })).toBeFocused();
    await page.keyboard.insertText("ff");
    await expect(app.cell(9)).toHaveText("FF");
    await drag(40, 8);
    await expect.poll(() => topOffset(page)).toBeGreaterThanOrEqual(32);
    await expect(page.getByText("0xA (10)")).toBeVisible();
  });
});

test("a link opens at its offset, which stays in view when the panes are rearranged", async ({ app, page }) => {
  await page.goto(`./#v=1&at=5000&data=${packed(Buffer.alloc(100_000))}`);
  await expect(app.cell(5000)).toBeInViewport();
  await page.setViewportSize({ width: 700, height: 900 });
  await expect(page.getByRole("tablist")).toHaveCount(2);
  await expect(app.cell(5000)).toBeInViewport();
});
