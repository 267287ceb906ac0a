import { rm, truncate, writeFile } from "node:fs/promises";
import { Disk } from "./disk";
import { type App, expect, hex, test } from "./page";

async function save(app: App) {
  await app.button("Save").click();
  await expect(app.notices).toContainText("Saved ");
  await app.notices.getByRole("status").filter({ hasText: "Saved " }).getByRole("button", { name: "Dismiss" }).click();
  await expect(app.title).not.toContainText(/edit/i);
}

test("editing, saving and undo go on after a save in place", async ({ app, page }) => {
  const disk = new Disk(app);
  await disk.open("a.bin", hex("01 02"));
  await app.cell(1).click();
  await page.keyboard.press("Insert");
  await page.keyboard.type("AA");
  await page.keyboard.press("Insert");
  await expect(app.title).toContainText("1 edit");
  await save(app);
  expect(await disk.read("a.bin")).toEqual(hex("01 AA 02"));
  await app.typeAt(0, "BB");
  await save(app);
  expect(await disk.read("a.bin")).toEqual(hex("BB AA 02"));
  await app.button("Undo").click();
  await app.button("Undo").click();
  await expect(app.title).toContainText("2 edits");
  await save(app);
  expect(await disk.read("a.bin")).toEqual(hex("01 02"));
});

const ONE_PAST_A_MEBIBYTE = Buffer.from(Array.from({ length: 1_048_577 }, (_, index) => index % 251));

for (const way of ["open", "openWithoutHandle"] as const) {
  test(`an unedited file is the same downloaded and saved onto itself (${way})`, async ({ app }) => {
    const disk = new Disk(app);
    await disk[way]("a.bin", ONE_PAST_A_MEBIBYTE);
    expect((await app.download()).equals(ONE_PAST_A_MEBIBYTE)).toBe(true);
    await disk.choose("a.bin");
    await save(app);
    expect((await disk.read("a.bin")).equals(ONE_PAST_A_MEBIBYTE)).toBe(true);
  });

  test(`a full disk leaves the original whole and the edits in place (${way})`, async ({ app }) => {
    const disk = new Disk(app);
    await disk[way]("a.bin", hex("01 02"));
    await app.typeAt(0, "BB");
    await disk.choose("a.bin");
    await disk.failOnce("QuotaExceededError");
    await app.button("Save").click();
    await expect(app.notices).toContainText("a.bin was not saved: the disk is full. Nothing on disk has changed");
    expect(await disk.read("a.bin")).toEqual(hex("01 02"));
    await save(app);
    expect(await disk.read("a.bin")).toEqual(hex("BB 02"));
  });
}

test("refused permission and a cancelled picker lose nothing", async ({ app, page }) => {
  const disk = new Disk(app);
  await disk.open("a.bin", hex("01 02"));
  await app.typeAt(0, "BB");
  await page.evaluate(() => void (FileSystemHandle.prototype.requestPermission = async () => "denied"));
  await app.button("Save").click();
  await expect(app.notices).toContainText("permission to write was refused");
  expect(await disk.read("a.bin")).toEqual(hex("01 02"));
  expect(await app.download()).toEqual(hex("BB 02"));

  await page.evaluate(
    () => void (window.showSaveFilePicker = () => Promise.reject(new DOMException("", "AbortError"))),
  );
  await app.drop({ "b.bin": [7] });
  await app.button("Discard edits").click();
  await expect(app.title).toContainText("b.bin");
  await app.typeAt(0, "CC");
  await app.button("Save").click();
  await expect(app.button("Save")).toBeEnabled();
  await expect(app.title).toContainText("1 edit");
});

test("a long save shows progress, holds edits off, and can be cancelled", async ({ app, page }) => {
  const disk = new Disk(app);
  await app.open("large.bin", Buffer.alloc(9_000_000));
  await app.typeAt(0, "BB");
  await disk.choose("copy.bin");
  await page.evaluate(() => {
    FileSystemWritableFileStream.prototype.write = () => new Promise((resolve) => (window.finishWrite = resolve));
  });
  await app.button("Save").click();
  await expect(page.getByRole("progressbar", { name: "Saving large.bin" })).toBeVisible();
  await app.button("Undo").click();
  await expect(app.notices).toContainText("cannot be edited until the save ends");
  await app.notices.getByRole("button", { name: "Cancel" }).click();
  await page.evaluate(() => window.finishWrite());
  await expect(app.notices).toContainText("the save was cancelled");
  await expect(app.cell(0)).toHaveText("BB");
  await expect(app.title).toContainText("1 edit");
});

test("the cost of saving a huge file, and the loss of undo, are stated first", async ({ app, page }, info) => {
  const path = info.outputPath("huge.bin");
  await writeFile(path, "");
  await truncate(path, 2 ** 31);
  await app.openPath(path);
  await app.button("Save").click();
  await expect(page.getByRole("alertdialog")).toContainText("2 GiB of free space");
  await app.button("Cancel").click();
  await app.run("Select all");
  await app.run("Delete bytes");
  await expect(app.title).toContainText("0 bytes");
  await app.button("Save").click();
  await expect(page.getByRole("alertdialog")).toContainText("not be able to undo past this save");
  await rm(path);
});

for (const happening of ["changed", "deleted"]) {
  test(`a file ${happening} by another program is not saved over, and the edits are kept`, async ({ app }) => {
    const disk = new Disk(app);
    await disk.open("a.bin", hex("01 02 03"));
    await app.typeAt(0, "BB");
    await (happening === "changed" ? disk.write("a.bin", hex("0A 0B 0C")) : disk.remove("a.bin"));
    await app.button("Save").click();
    await expect(app.notices).toContainText(
      "a.bin was changed or deleted on disk by another program. Nothing was written.",
    );
    if (happening === "changed") expect(await disk.read("a.bin")).toEqual(hex("0A 0B 0C"));
    expect(await app.download()).toEqual(hex("BB 02 03"));
  });
}

test("the edits can be made again to a new version of the same size", async ({ app }) => {
  const disk = new Disk(app);
  await disk.open("a.bin", hex("01 02 03"));
  await app.typeAt(0, "BB");
  await disk.write("a.bin", hex("0A 0B 0C"));
  await app.button("Save").click();
  await app.button("Open the new version").click();
  await app.button("Make the edits again").click();
  await save(app);
  expect(await disk.read("a.bin")).toEqual(hex("BB 0B 0C"));
});

test("a file too large to copy gives no download once it has changed", async ({ app, page }, info) => {
  const path = info.outputPath("large.bin");
  await writeFile(path, "");
  await truncate(path, 100_000_000);
  await app.openPath(path);
  await app.typeAt(0, "BB");
  await truncate(path, 10);
  page.on("download", () => app.errors.push("a download began"));
  await app.button("Download").click();
  await expect(app.notices).toContainText("Your edits are kept, but the bytes around them can no longer be read");
  await expect(app.title).toContainText("1 edit");
});

test("without a way to write in place, Download is the way to save", async ({ app, page }) => {
  await page.addInitScript(() => void (window.showSaveFilePicker = window.showOpenFilePicker = undefined));
  await page.reload();
  await app.open("a", hex("01 02"));
  await app.typeAt(1, "FF");
  await expect(app.button("Save")).toHaveCount(0);
  const download = page.waitForEvent("download");
  await page.keyboard.press("ControlOrMeta+s");
  expect((await download).suggestedFilename()).toBe("a");
  await expect(app.title).not.toContainText("edit");
});
