import { paste } from "./clipboard";
import { expect, hex, test } from "./page";

const choice = (page, name) => page.getByRole("dialog").getByRole("radio", { name });
const openBytes = (page) => page.getByRole("button", { name: "Open these bytes" });
const KERNEL_LOG = "[   12.345678] rx: 00000000: d3 00 41 ff  ..A.\n[   12.345679] rx: 00000004: 42 0a        B.\n";

test.beforeEach(({ app }) => expect(app.page.getByRole("button", { name: "Paste bytes" })).toBeVisible());

test("a dump behind a log's prefix pastes as its bytes", async ({ app, page }) => {
  await paste(page, KERNEL_LOG);
  await expect(app.notices).toContainText("Read as: Dump");
  expect(await app.download()).toEqual(hex("d3 00 41 ff 42 0a"));
});

test("the open order of words is asked", async ({ app, page }) => {
  await paste(page, "J-Link>mem32 0x08000000,2\n08000000 = 20005000 080001C1");
  await expect(choice(page, /big-endian words.* 20 00 50 00/)).toBeVisible();
  await choice(page, /little-endian words.* 00 50 00 20/).check();
  await openBytes(page).click();
  expect(await app.download()).toEqual(hex("00 50 00 20 c1 01 00 08"));
});

test("several literals are offered one by one", async ({ app, page }) => {
  await paste(page, String.raw`12:00:01 sent b'\x01\x03'` + "\n" + String.raw`{"msg": "got b'\\x01\\x83\\x02'"}`);
  await expect(choice(page, /1 of 2, on line 1.* 01 03/)).toBeChecked();
  await choice(page, /2 of 2, on line 2/).check();
  await openBytes(page).click();
  expect(await app.download()).toEqual(hex("01 83 02"));
});

test("a dump that does not add up is an error, and no reading is chosen", async ({ page }) => {
  await paste(page, KERNEL_LOG.replace("00000004", "00000008"));
  await expect(page.getByRole("dialog").getByRole("alert")).toContainText("line 2, column 20: The offset is 00000008");
  await expect(openBytes(page)).toBeDisabled();
});

test("a warning is shown after the paste, and in the dialog", async ({ app, page }) => {
  await paste(page, "; made by the flash tool\n:03000000010203F7\n");
  await expect(app.notices).toContainText("Line 2: There is no end record");
  await page.getByRole("button", { name: "Read differently…" }).click();
  await expect(page.getByRole("dialog")).toContainText("Line 2: There is no end record");
  await app.expectAccessible();
});

test("a log that is opened as a file offers the bytes that it spells", async ({ app, page }) => {
  await app.open("dmesg.txt", Buffer.from(`\ufeff${KERNEL_LOG}`, "utf16le"));
  await page.getByRole("button", { name: "Read those bytes…" }).click();
  await openBytes(page).click();
  await expect(app.cell(0)).toHaveText("D3");
  expect(await app.download()).toEqual(hex("d3 00 41 ff 42 0a"));
});

test("Chinese in UTF-16BE with no mark gets its preset, in that order", async ({ app, page }) => {
  await app.open("a.bin", Buffer.from("我们明天上午在学校门口见面", "utf16le").swap16());
  await expect(page.locator('[data-path="text"]')).toContainText("我们明天上午在学校门口见面");
  await page.getByRole("tab", { name: "Text", exact: true }).click();
  await expect(page.getByText("Detected UTF-16BE")).toBeVisible();
});

test("a short blob is offered in both orders of UTF-16", async ({ app, page }) => {
  await app.open("a.bin", Buffer.from("你好", "utf16le"));
  await page.getByRole("tab", { name: "Text", exact: true }).click();
  await expect(page.getByRole("button", { name: "UTF-16BE", exact: true })).toBeVisible();
  await page.getByRole("button", { name: "UTF-16LE", exact: true }).click();
  await expect(page.getByRole("grid", { name: "Text" })).toContainText("好");
});
