import { truncate, utimes } from "node:fs/promises";
import { crc32 } from "node:zlib";
import { Disk } from "./disk";
import { counting, goTo } from "./grid";
import { App, expect, hex, packed, test } from "./page";
import { expectStored, fileOnDisk, storedDrafts } from "./storage";

async function newTab({ page }: App) {
  const app = new App(await page.context().newPage());
  await app.page.goto("./");
  return app;
}

test("edits and the typed layout survive the page being killed, with undo", async ({ app, page }, info) => {
  const path = await fileOnDisk(info, "a.bin", hex("01 02 03 04"));
  await app.openPath(path, "u16 first, second;");
  await app.typeAt(0, "AA");
  await app.typeAt(3, "BB");
  await expectStored(app, ["aabb"], "second");
  const crashed = page.waitForEvent("crash");
  void (await page.context().newCDPSession(page)).send("Page.crash").catch(() => undefined);
  await crashed;

  const next = await newTab(app);
  await expect(next.page.getByRole("list", { name: "Unsaved work" })).toContainText("2 edits and 1 typed layout");
  await next.expectAccessible();
  await next.openPath(path);
  await next.button("Restore").click();
  await expect(next.layout).toHaveText("u16 first, second;");
  expect(await next.download()).toEqual(hex("AA 02 03 BB"));
  await next.button("Undo").click();
  expect(await next.download()).toEqual(hex("AA 02 03 04"));
  await expectStored(next, ["aa"]);
});

test("edits are not applied to a file of the same name, size and time but other content", async ({
  app,
  page,
}, info) => {
  await app.openPath(await fileOnDisk(info, "a.bin", hex("01 02")));
  await app.typeAt(0, "AA");
  await expectStored(app, ["aa"]);
  await page.reload();
  await expect(app.button("Restore")).toBeVisible();
  await app.openPath(await fileOnDisk(info, "a.bin", hex("01 03")));
  await expect(app.notices).toContainText("kept but not applied");
  expect(await app.download()).toEqual(hex("01 03"));
  await expectStored(app, ["aa"]);
});

test("Restore brings the layout back at once, and asks for a file that has no handle", async ({ app, page }, info) => {
  const path = await fileOnDisk(info, "a.bin", hex("01 02"));
  await app.openPath(path, "u16 mine;");
  await app.typeAt(0, "AA");
  await expectStored(app, ["aa"]);
  await page.reload();
  const chooser = page.waitForEvent("filechooser");
  await app.button("Restore").click();
  await expect(app.layout).toHaveText("u16 mine;");
  await (await chooser).setFiles(path);
  await expect(app.field("mine")).toContainText("682");
});

test("a file with a handle comes back in one click, and saving ends its draft", async ({ app, page }) => {
  const disk = new Disk(app);
  await disk.open("a.bin", hex("01 02"));
  await app.typeAt(1, "AA");
  await expectStored(app, ["aa"]);
  await page.reload();
  await app.button("Restore").click();
  await app.button("Save").click();
  await expect(app.notices).toContainText("Saved a.bin");
  expect(await disk.read("a.bin")).toEqual(hex("01 AA"));
  await expectStored(app, []);
});

test("bytes that are on no disk come back with their edits @quick", async ({ app, page }) => {
  await page.goto(`./#v=1&layout=${packed("u16 x;")}&data=${packed([1, 2])}`);
  await app.typeAt(1, "AA");
  await expectStored(app, ["aa"]);
  await page.goto("about:blank");
  await page.goto("./");
  await app.button("Restore").click();
  await expectStored(app, ["aa"]);
  expect(await app.download()).toEqual(hex("01 AA"));
});

test("two tabs keep their own drafts, and an open tab's is not offered", async ({ app }, info) => {
  const path = await fileOnDisk(info, "a.bin", hex("01 02 03"));
  await app.openPath(path);
  await app.typeAt(0, "AA");
  const second = await newTab(app);
  await second.openPath(path);
  await second.typeAt(0, "BB");
  await second.typeAt(2, "CC");
  await expectStored(second, ["aa", "bbcc"]);

  const third = await newTab(app);
  await second.page.close();
  await expect(offered(third)).toHaveText([/2 edits/]);
  await third.button("Discard").click();
  await expectStored(third, ["aa"]);
  await expect(offered(third)).toHaveCount(0);
});

const offered = ({ page }: App) => page.getByRole("list", { name: "Unsaved work" }).getByRole("listitem");

test("a double click discards one draft, and Undo brings it back whole", async ({ app, page }) => {
  for (const [digits, stored] of [
    ["AA", ["aa"]],
    ["BB", ["aa", "bb"]],
  ]) {
    await page.goto(`./#v=1&layout=${packed("u8 x;")}&name=${digits}.bin&data=${packed(counting(40_000))}`);
    await app.typeAt(0, digits);
    await expectStored(app, stored);
    await page.goto("about:blank");
  }
  await page.goto("./");
  await expect(offered(app)).toHaveCount(2);
  await app.button("Discard").first().dblclick({ delay: 80 });
  await expect(app.notices).toContainText("Discarded 1 edit of BB.bin");
  await expectStored(app, ["aa"]);
  await app.notices.getByRole("button", { name: "Undo" }).click();
  await expectStored(app, ["aa", "bb"]);
  await page.reload();
  await expect(offered(app)).toHaveCount(2);
  await offered(app).filter({ hasText: "BB.bin" }).getByRole("button", { name: "Restore" }).click();
  await expect(app.title).toContainText("1 edit");
  expect(await app.download()).toEqual(counting(40_000).fill(0xbb, 0, 1));
});

test("a reloaded link is offered its draft", async ({ app, page }) => {
  await page.goto(`./#v=1&layout=${packed("u16 x;")}&data=${packed([1, 2])}`);
  await app.typeAt(1, "AA");
  await expectStored(app, ["aa"]);
  await page.reload();
  await expect(app.notices).toContainText("You left unsaved work on this file: 1 edit");
  await app.button("Restore").click();
  await expect(app.cell(1)).toHaveText("AA");
  expect(await app.download()).toEqual(hex("01 AA"));
});

test("a newer date is no other file, but a byte between the samples is", async ({ app, page }, info) => {
  const bytes = counting(1_000_000);
  await app.openPath(await fileOnDisk(info, "a.bin", bytes));
  await app.typeAt(0, "AA");
  await expect.poll(async () => (await storedDrafts(app))[0]?.checksum).toBe(crc32(bytes));
  await page.reload();
  await app.openPath(await fileOnDisk(info, "a.bin", Buffer.from(bytes).fill(0xff, 30_000, 30_001)));
  await expect(app.notices).toContainText("kept but not applied");
  await app.openPath(await fileOnDisk(info, "a.bin", bytes, 2e9));
  await app.button("Restore").click();
  await expect(app.cell(0)).toHaveText("AA");
  expect((await app.download()).equals(bytes.fill(0xaa, 0, 1))).toBe(true);
});

test("a file too large to compare whole takes its draft under another date only when told to", async ({
  app,
  page,
}, info) => {
  const path = await fileOnDisk(info, "a.bin", "");
  await truncate(path, 2 ** 30);
  await app.openPath(path);
  await app.typeAt(0, "AA");
  await expectStored(app, ["aa"]);
  await page.reload();
  await utimes(path, 2e9, 2e9);
  await app.openPath(path);
  await app.button("Restore").click();
  await app.button("Make the edits anyway").click();
  await expect(app.cell(0)).toHaveText("AA");
});

test("Restore and then Save first keep both versions", async ({ app, page }) => {
  const disk = new Disk(app);
  await disk.open("a.bin", hex("01 02"));
  await app.typeAt(0, "AA");
  await expectStored(app, ["aa"]);
  await page.reload();
  await disk.open("a.bin");
  await expect(app.notices).toContainText("You left unsaved work");
  await app.typeAt(1, "BB");
  await app.button("Restore").click();
  await app.button("Save first").click();
  await expect(app.notices).toContainText("from before the save");
  expect(await disk.read("a.bin")).toEqual(hex("01 BB"));
  expect(await app.download()).toEqual(hex("AA 02"));
});

test("opening the same file again after Save first shows what was saved", async ({ app }) => {
  const disk = new Disk(app);
  await disk.open("a.bin", hex("01 02"));
  await app.typeAt(0, "AA");
  await app.button("Open").click();
  await app.button("Save first").click();
  await expect(app.button("Undo")).toBeDisabled();
  expect(await app.download()).toEqual(hex("AA 02"));
});

test("downloaded edits outlast their file's closing, for a day", async ({ app, page }, info) => {
  const path = await fileOnDisk(info, "a.bin", hex("01 02"));
  await app.openPath(path);
  await app.typeAt(0, "AA");
  await app.download();
  await app.open("b.bin", hex("03"));
  await expect(app.title).toContainText("b.bin");
  await app.typeAt(0, "BB");
  await expectStored(app, ["aa", "bb"]);
  await page.clock.setFixedTime(Date.now() + 23 * 3_600_000);
  await page.reload();
  await expect(offered(app)).toHaveText([/b\.bin/, /a\.bin.*downloaded/]);
  await page.clock.setFixedTime(Date.now() + 25 * 3_600_000);
  await page.reload();
  await expectStored(app, ["bb"]);
});

test("a long history is stored step by step, through undo and new edits", async ({ app, page }, info) => {
  const bytes = Buffer.from("ab".repeat(4000));
  const path = await fileOnDisk(info, "a.bin", bytes);
  const replaceAll = async (found, replacement) => {
    await page.getByRole("textbox", { name: "Find", exact: true }).fill(found);
    await page.getByRole("textbox", { name: "Replace with" }).fill(replacement);
    await app.button("Replace all").click();
  };
  await app.openPath(path);
  await app.typeAt(0, "AA");
  await page.keyboard.press("Control+f");
  await app.button("Show replace").click();
  await replaceAll("62", "C1");
  await expect(app.title).toContainText("2 edits");
  await replaceAll("61", "C2");
  await expectStored(app, [`aa${"c1".repeat(4000)}${"c2".repeat(3999)}`]);
  await app.button("Undo").click();
  await goTo(page, 2);
  await app.typeAt(2, "BB");
  await expectStored(app, [`aa${"c1".repeat(4000)}bb`]);
  await page.reload();
  await app.openPath(path);
  await app.button("Restore").click();
  await expect(app.title).toContainText("3 edits");
  expect(await app.download()).toEqual(hex(`AAC1 BBC1 ${"61C1".repeat(3998)}`));
});

const BROKEN_STORAGE = {
  blocked: () => {
    const refuse = () => {
      throw new DOMException("Access is denied", "SecurityError");
    };
    for (const name of ["indexedDB", "localStorage"]) Object.defineProperty(window, name, { get: refuse });
  },
  full: () => {
    IDBObjectStore.prototype.put = () => {
      throw new DOMException("The quota is used up", "QuotaExceededError");
    };
  },
};

for (const [state, breakStorage] of Object.entries(BROKEN_STORAGE)) {
  test(`${state} storage gives a warning, and editing goes on`, async ({ app, page }) => {
    await page.addInitScript(breakStorage);
    await page.reload();
    await app.open("a.bin", hex("01 02"));
    await app.typeAt(0, "AA");
    await expect(app.notices).toContainText("will not survive a reload");
    expect(await app.download()).toEqual(hex("AA 02"));
    await app.run("Save this layout");
    await page.getByRole("textbox", { name: "Name" }).fill("Mine");
    await page.keyboard.press("Enter");
    await expect(page.getByRole("dialog")).toContainText("Export the layout instead");
  });
}
