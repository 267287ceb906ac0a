/** Making sense of bytes without knowing the layout language. */
import { expect, hex, test } from "./page";

// struct.pack(">HI", 0xCAFE, 1700000000) + b"hall"
const PACKET = hex("cafe 6553f100 68616c6c");

test("a packet is described field after field in one dialog", async ({ app, page }) => {
  await app.open("packet.bin", PACKET);
  await app.button("Add the first field…").click();
  const dialog = page.getByRole("dialog");
  await dialog.getByRole("textbox", { name: "Name" }).fill("magic");
  await dialog.getByRole("radio", { name: "u16be unsigned, big-endian, 2 bytes 51966" }).check();
  await app.button("Add and go on").click();
  await expect(dialog).toContainText("Add field at 0x2");
  await page.keyboard.type("sent at");
  await dialog.getByRole("radio", { name: /1700000000/ }).check();
  await page.keyboard.press("Enter");
  await expect(app.layout).toContainText("u16be magic;u32be sent_at;");

  await page.getByRole("row", { name: /^gap/ }).dblclick();
  await expect(dialog.getByRole("radio", { name: /^char\[4\]/ })).toBeChecked();
  await app.button("Add and go on").click();
  await expect(app.value("field_06")).toHaveText('"hall"');
});

test("Add field gives the focus back to the bytes", async ({ app, page }) => {
  await app.open("packet.bin", PACKET);
  await app.cell(2).click();
  await page.keyboard.press("ControlOrMeta+E");
  await page.getByRole("radio", { name: /^u32be/ }).check();
  await page.keyboard.press("Enter");
  await expect(page.getByRole("grid", { name: "Hex" })).toBeFocused();
});

test("a field's type is picked from a list that shows each value", async ({ app, page }) => {
  await app.open("packet.bin", PACKET, "u16 magic; u32 sent;");
  await app.field("sent").click();
  await page.keyboard.press("t");
  await page.getByRole("option", { name: "u32be 1700000000" }).click();
  await expect(app.layout).toHaveText("u16 magic; u32be sent;");
});

test("a header is picked from the page, and the struct in use is named", async ({ app, page }) => {
  await app.open("packet.bin", PACKET);
  const chooser = page.waitForEvent("filechooser");
  await app.button("Use a header…").click();
  const buffer = Buffer.from("struct first { char c; };\ntypedef struct { short s; } second_t;");
  await (await chooser).setFiles({ name: "a.h", mimeType: "text/plain", buffer });
  await expect(page.getByRole("button", { name: /Record type/ })).toContainText("second_t");
});

test("a new file takes its numbers straight from the keyboard", async ({ app, page }) => {
  await app.button("New file").click();
  await app.button("Create").click();
  await expect(app.field("first")).toHaveAttribute("aria-selected", "true");
  await expect(page.getByRole("treegrid")).toBeFocused();
  await page.keyboard.type("42\n");
  await expect(app.value("first")).toHaveText("42");
  await page.keyboard.press("ArrowDown");
  await page.keyboard.type("1\n");
  await expect(app.value("second")).toHaveText("1");
  expect(await app.download()).toEqual(hex("0000002A 00000001 00000000"));
});

test("a refusal does not lie over a dialog that is opened next", async ({ app, page }) => {
  await app.open("a.bin", [1], "u8 a;");
  await app.field("a").click();
  await page.keyboard.type("300\n");
  await expect(page.getByText("does not fit")).toBeVisible();
  await app.button("Share").click();
  await expect(page.getByText("does not fit")).toHaveCount(0);
});

test("long lines wrap, long floats do not, and sizes in bits fit their column", async ({ app, page }) => {
  await app.open("a.bin", Buffer.alloc(200, 0xaa), `u3 head; u7 xs[201]; // ${"long ".repeat(60)}`);
  const size = app.field("xs").getByRole("gridcell", { name: "1407 bits" });
  const textWidth = await size.evaluate((cell) => {
    const range = document.createRange();
    range.selectNodeContents(cell);
    return range.getBoundingClientRect().width;
  });
  expect(textWidth).toBeLessThanOrEqual((await size.boundingBox()).width);
  expect(await page.locator(".cm-scroller").evaluate((box) => box.scrollWidth - box.clientWidth)).toBe(0);
  const height = async (type) => (await page.locator(`tr[data-type=${type}]`).boundingBox()).height;
  await expect(page.locator("tr[data-type=f64]")).toContainText("e-103");
  expect(await height("f64")).toBe(await height("u8"));
});
