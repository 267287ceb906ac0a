import { readFileSync } from "node:fs";
import { expect, hex, test } from "./page";

/** Two rows of two pixels at 24 bits, stored from the bottom up: blue and white under red and green. */
const BMP = hex(`424d 46000000 00000000 36000000 28000000 02000000 02000000 0100 1800 00000000 10000000
  00000000 00000000 00000000 00000000  ff0000 ffffff 0000  0000ff 00ff00 0000`);

const drawn = (page) =>
  page.locator(".picture canvas").evaluate((canvas) => {
    const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    return Array.from(data, (part) => part.toString(16).padStart(2, "0"))
      .join("")
      .match(/.{8}/g);
  });

test("a BMP is drawn from its fields, follows edits, and its pixels and bytes select each other", async ({
  app,
  page,
}) => {
  await app.open("four.bmp", BMP);
  await expect.poll(() => drawn(page)).toEqual(["ff0000ff", "00ff00ff", "0000ffff", "ffffffff"]);
  await page.getByRole("application", { name: /^Picture/ }).click({ position: { x: 5, y: 5 } });
  await expect(app.cell(62)).toHaveAttribute("aria-selected", "true");

  await app.typeAt(57, "00");
  await expect(page.getByText("Pixel 1, 1 #FFFF00")).toBeVisible();
  await app.expectAccessible();
});

test("a PNG is drawn by the browser", async ({ app, page }) => {
  const png = readFileSync("src/formats/png/sample.png");
  await app.open("sample.png", png);
  await expect(page.getByText(`${png.readUInt32BE(16)} × ${png.readUInt32BE(20)}, drawn by the browser`)).toBeVisible();
});

test("any bytes can be seen as pixels, and one bit plane shows what low bits hide", async ({ app, page }) => {
  await app.open("noise.bin", hex("80 81 7f 7e"));
  await app.button("See bytes as pixels").click();
  await page.getByLabel("Picture width").fill("2");
  await expect.poll(() => drawn(page)).toEqual(["808080ff", "818181ff", "7f7f7fff", "7e7e7eff"]);
  await app.button("Pixel settings").click();
  await page.getByRole("button", { name: /Bit plane/ }).click();
  await page.getByRole("option", { name: "Bit 0" }).click();
  await expect.poll(() => drawn(page)).toEqual(["000000ff", "ffffffff", "ffffffff", "000000ff"]);
  await app.expectAccessible();
});

test("the pixels of a narrow, tall range have hard edges", async ({ app, page }) => {
  await app.open("long.bin", Buffer.alloc(100_000));
  await app.showTab("Pixels");
  await expect(page.locator(".picture canvas")).toHaveCSS("image-rendering", "pixelated");
});
