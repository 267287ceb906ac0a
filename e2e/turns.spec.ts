/** Edits that are asked for while another is being worked out. */
import { type App, expect, hex, test } from "./page";

const LAYOUT = "u8 sum = sum8(name); u8 n; char name[n]; u8 rest[];";
const BYTES = hex("61 01 61 10 20 30 40");

/** Holds back each request for an edit on its way to the worker, until `release`. */
function holdRepairs() {
  const { postMessage } = Worker.prototype;
  let held = [];
  Worker.prototype.postMessage = function (message, ...rest) {
    const send = () => postMessage.call(this, message, ...rest);
    if (held && message.argumentList?.[2]?.value === "edit") held.push(send);
    else send();
  };
  window.release = () => {
    held.forEach((send) => send());
    held = undefined;
  };
}

async function startLongEdit(app: App) {
  await app.open("a.bin", BYTES, LAYOUT);
  await app.page.evaluate(holdRepairs);
  await app.field("name").press("Enter");
  await app.field("name").getByRole("textbox").fill("abc");
  await app.page.keyboard.press("Enter");
  await expect(app.notices).toContainText("Repairing");
}

const release = (app: App) => app.page.evaluate(() => window.release());

test("bytes typed during a repair follow it, each where it was typed", async ({ app, page }) => {
  await startLongEdit(app);
  await app.cell(3).click();
  await page.keyboard.type("AABB");
  await app.cell(6).click();
  await page.keyboard.type("CC");
  await app.cell(5).click();
  await page.keyboard.press("Insert");
  await app.button("Overwrite").click();
  await release(app);
  await expect(app.cell(8)).toHaveText("CC");
  await page.keyboard.type("DD");
  expect(await app.download()).toEqual(hex("26 03 616263 AA BB DD CC"));
  for (let step = 0; step < 3; step++) await app.button("Undo").click();
  expect(await app.download()).toEqual(hex("26 03 616263 10 20 30 40"));
});

test("keys after Enter go on to the next fields while the first is still being written", async ({ app, page }) => {
  await app.open("a.bin", hex("01 02 03"), "u8 a, b, c;");
  await page.evaluate(holdRepairs);
  await app.field("a").press("Enter");
  await page.keyboard.type("16\n\n");
  await expect(app.field("a").getByRole("textbox")).toHaveValue("16");
  await page.keyboard.type("17\n");
  await page.keyboard.press("ArrowDown");
  await page.keyboard.type("\n34\n");
  await page.keyboard.press("ArrowDown");
  await page.keyboard.type("300\n51\n");
  await expect(app.field("c").getByRole("textbox")).toHaveValue("51");
  await release(app);
  await expect(app.notices).toContainText("“300” was not written");
  expect(await app.download()).toEqual(hex("11 22 33"));
});

for (const [view, cell, expected] of [
  ["Table", '[aria-label="Table"] [role="gridcell"]', "11 22 03"],
  ["Value", '[data-type="u8"] td', "22 02 03"],
]) {
  test(`keys after Enter in ${view} do not wait for the write`, async ({ app, page }) => {
    await app.open("a.bin", hex("01 02 03"), "u8 values[];");
    await page.evaluate(holdRepairs);
    await app.showTab(view);
    await page.locator(cell).first().dblclick();
    await page.locator(cell).getByRole("textbox").fill("16");
    await page.keyboard.type("\n\n17\n");
    await page.keyboard.press("ArrowDown");
    await page.keyboard.type("\n34\n");
    await release(app);
    expect(await app.download()).toEqual(hex(expected));
  });
}

test("a value is written in the byte order under which it was typed", async ({ app, page }) => {
  await app.open("a.bin", hex("00 00"), "u16 a;");
  await page.evaluate(holdRepairs);
  await app.field("a").press("Enter");
  await page.keyboard.type("258");
  await page.getByRole("radiogroup", { name: "Byte order" }).getByText("Big").click();
  await release(app);
  await expect(app.field("a")).toContainText("513");
  expect(await app.download()).toEqual(hex("02 01"));
});

test("Download waits for the repair", async ({ app, page }) => {
  await startLongEdit(app);
  const download = page.waitForEvent("download");
  await app.button("Download").click();
  await release(app);
  expect(Buffer.concat(await (await (await download).createReadStream()).toArray())).toEqual(
    hex("26 03 616263 10 20 30 40"),
  );
});

test("opening another file during a repair asks about that edit", async ({ app, page }) => {
  await startLongEdit(app);
  await app.drop({ "b.bin": hex("00") });
  await release(app);
  await expect(page.getByRole("alertdialog")).toContainText("a.bin has edits that are not saved");
});

test("Undo during a repair takes back that edit", async ({ app, page }) => {
  await startLongEdit(app);
  await app.cell(3).click();
  await page.keyboard.press("Control+z");
  await release(app);
  expect(await app.download()).toEqual(BYTES);
});

test("Undo takes back a value that is still in its box", async ({ app }) => {
  await startLongEdit(app);
  await app.page.keyboard.press("Control+z");
  await release(app);
  expect(await app.download()).toEqual(BYTES);
});

test("an edit whose layout changes under it says that it was not made", async ({ app, page }) => {
  await startLongEdit(app);
  await app.cell(3).click();
  await app.setLayout(`${LAYOUT} // More`);
  await release(app);
  await expect(page.getByText("changed while the edit was being worked out")).toBeVisible();
  expect(await app.download()).toEqual(BYTES);
});
