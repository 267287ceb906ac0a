import { cells, goTo, grid, press, spoken, withLayout } from "./grid";
import { expect, hex, test } from "./page";

const bits = (page) => grid(page, "Bits").getByRole("gridcell");

test("a click or Space flips a bit, and digits set them", async ({ app, page }) => {
  await app.open("a.bin", hex("81 00"));
  await app.showTab("Bits");
  await bits(page).nth(1).click();
  await expect(cells(page, "Bits")).toHaveText(["11000001", "00000000"]);
  await press(page, "ArrowLeft", "Space", "Control+ArrowRight");
  await page.keyboard.type("101");
  await expect(cells(page, "Bits")).toHaveText(["01000001", "10100000"]);
  expect(await spoken(page)).toMatch(/^0, bit 4, offset 0x1/);
  await app.expectAccessible();
  expect(await app.download()).toEqual(hex("41 A0"));
});

test("a drag selects bits and flips none, and the Hex view shows their bytes", async ({ app, page }) => {
  await app.open("a.bin", hex("81 00 FF"));
  await app.showTab("Bits");
  await bits(page).nth(6).hover();
  await page.mouse.down();
  await bits(page).nth(9).hover();
  await page.mouse.up();
  await expect(page.getByText("0x0.6–0x1.1 (4 bits)")).toBeVisible();
  await press(page, "Delete");
  await expect(app.notices).toContainText("part of a byte");
  await app.showTab("Hex");
  await expect(grid(page).locator("[data-offset][aria-selected=true]")).toHaveText(["81", "00"]);
});

test("a field keeps its bits in whichever order they are drawn", async ({ app, page }) => {
  const selected = () =>
    bits(page).evaluateAll((all) =>
      all
        .slice(0, 8)
        .map((cell) => (cell.ariaSelected ? "x" : "-"))
        .join(""),
    );
  await withLayout(page, "bitorder lsb; u3 low; u5 high;");
  await app.open("a.bin", hex("05"));
  await app.showTab("Bits");
  await app.field("low").click();
  await expect(cells(page, "Bits")).toHaveText(["10100000"]);
  await expect.poll(selected).toBe("xxx-----");
  await app.run("Bits: Highest bit first");
  await expect(cells(page, "Bits")).toHaveText(["00000101"]);
  await expect.poll(selected).toBe("-----xxx");
  await bits(page).nth(6).click();
  await expect(cells(page, "Bits")).toHaveText(["00000111"]);
  expect(await spoken(page)).toBe("1, bit 1, offset 0x0, low, changed");
  await app.run("Flip the bit at the cursor");
  await expect(cells(page, "Bits")).toHaveText(["00000101"]);
});

test("the view opens at the selection", async ({ app, page }) => {
  await app.open("a.bin", Buffer.alloc(100_000));
  await goTo(page, 5000);
  await app.showTab("Bits");
  await expect(grid(page, "Bits").locator('[data-offset="5000"]')).toBeInViewport();
});
