/** The page on a host of the local network, which is no secure context. The name leads to the tests' own server. */
import { findBrowser } from "../scripts/browser.js";
import { App, expect, hex, packed, test } from "./page";
import { expectStored, fileOnDisk } from "./storage";

const HOST = "byteloupe.test";

test.use({
  launchOptions: {
    executablePath: findBrowser(),
    args: [`--host-resolver-rules=MAP ${HOST} 127.0.0.1`, "--no-proxy-server"],
  },
});

async function newTab(context, site: string) {
  const app = new App(await context.newPage());
  await app.page.goto(site.replace("127.0.0.1", HOST));
  expect(await app.page.evaluate(() => isSecureContext)).toBe(false);
  return app;
}

test("a file that is dropped from the desktop opens", async ({ context, site }, info) => {
  const app = await newTab(context, site);
  await expect(app.button("Choose a file")).toBeVisible();
  const session = await context.newCDPSession(app.page);
  const data = { items: [], files: [await fileOnDisk(info, "a.bin", hex("01 02"))], dragOperationsMask: 1 };
  for (const type of ["dragEnter", "dragOver", "drop"])
    await session.send("Input.dispatchDragEvent", { type, x: 300, y: 300, data });
  await app.typeAt(1, "AA");
  expect(await app.download()).toEqual(hex("01 AA"));
});

test("an open tab's draft is offered only once that tab has closed", async ({ context, site }, info) => {
  const path = await fileOnDisk(info, "a.bin", hex("01 02 03"));
  const first = await newTab(context, site);
  await first.openPath(path);
  await first.typeAt(0, "AA");
  await expectStored(first, ["aa"]);
  const second = await newTab(context, site);
  await second.openPath(path);
  await second.page.waitForTimeout(2000);
  await expect(second.button("Restore")).toHaveCount(0);
  await first.page.close();
  await second.button("Restore").click();
  await expect(second.cell(0)).toHaveText("AA");
});

test("a tab that only seemed closed loses nothing to Restore in another", async ({ context, site }) => {
  await context.addInitScript(() => (BroadcastChannel.prototype.postMessage = () => undefined));
  const first = await newTab(context, site);
  const bytes = Buffer.alloc(40_000);
  await first.page.goto(`${first.page.url()}#v=1&layout=${packed("u8 x;")}&data=${packed(bytes)}`);
  await first.typeAt(0, "AA");
  await expectStored(first, ["aa"]);
  const second = await newTab(context, site);
  await expect(second.button("Restore")).toBeVisible();
  await first.typeAt(2, "BB");
  await expectStored(first, ["aabb"]);
  await second.button("Restore").click();
  await expect(second.cell(2)).toHaveText("BB");
  await expectStored(second, ["aabb"]);

  await first.typeAt(4, "CC");
  await expectStored(first, ["aabb", "aabbcc"]);
  await first.page.reload();
  await expect(first.notices).toContainText("3 edits");
  await first.button("Restore").click();
  await expect(first.cell(4)).toHaveText("CC");
  expect(await first.download()).toEqual(Buffer.concat([hex("AA 00 BB 00 CC")], bytes.length));
});
