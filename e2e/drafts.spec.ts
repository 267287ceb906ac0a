import { utimes, writeFile } from "node:fs/promises";
import { Disk } from "./disk";
import { App, expect, hex, packed, test } from "./page";

/** Waits until the stored drafts hold these typed bytes. */
async function expectStored({ page }: App, typed: string[], layout = "") {
  const stored = () =>
    page.evaluate(async (layout) => {
      const result = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
      const database = await result(indexedDB.open("byteloupe"));
      const drafts = await result(database.transaction("drafts").objectStore("drafts").getAll());
      database.close();
      const typedIn = ({ file }) =>
        file.steps
          .flatMap((step) => step.changes)
          .flatMap((splice) => splice.insert)
          .flatMap((piece) => [...piece.bytes]);
      return drafts
        .filter((draft) => draft.layout.text.includes(layout))
        .map((draft) =>
          typedIn(draft)
            .map((byte) => byte.toString(16))
            .join(""),
        );
    }, layout);
  await expect.poll(async () => (await stored()).sort()).toEqual(typed);
}

async function newTab({ page }: App) {
  const app = new App(await page.context().newPage());
  await app.page.goto("./");
  return app;
}

async function fileOnDisk(info, name, bytes) {
  const path = info.outputPath(name);
  await writeFile(path, bytes);
  await utimes(path, 1e9, 1e9);
  return path;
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

test("bytes that are on no disk come back with their edits", async ({ app, page }) => {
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
  const offered = third.page.getByRole("list", { name: "Unsaved work" }).getByRole("listitem");
  await second.page.close();
  await expect(offered).toHaveText([/2 edits/]);
  await third.button("Discard").click();
  await expectStored(third, ["aa"]);
  await expect(offered).toHaveCount(0);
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
