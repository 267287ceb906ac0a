import { appendFile, cp } from "node:fs/promises";
import { join } from "node:path";
import { App, expect, hex, test } from "./page";
import { BUILT_PAGE, serveSite } from "./site";

test.use({ serviceWorkers: "allow" });

async function install(page, url: string) {
  const app = new App(page);
  await page.goto(url);
  await expect
    .poll(() => page.evaluate(() => navigator.serviceWorker.controller?.state), { timeout: 45_000 })
    .toBe("activated");
  return app;
}

test("once loaded, the page is installable and works with its server gone", async ({ page, context }) => {
  const site = await serveSite();
  const app = await install(page, site.url);
  const session = await context.newCDPSession(page);
  const { installabilityErrors } = await session.send("Page.getInstallabilityErrors");
  expect(installabilityErrors.filter(({ errorId }) => errorId !== "in-incognito")).toEqual([]);
  site.close();
  await page.reload();
  await page.getByRole("button", { name: "BMP image" }).click();
  await app.setLayout("u16 magic;");
  await expect(app.field("magic")).toContainText("19778");
  expect(app.errors).toEqual([]);
});

test("an update never reloads over unsaved edits", async ({ page }, info) => {
  const folder = info.outputPath("site");
  await cp(BUILT_PAGE, folder, { recursive: true });
  const site = await serveSite(folder);
  const app = await install(page, site.url);
  await app.open("a.bin", hex("01 02"));
  await app.typeAt(0, "AA");
  await appendFile(join(folder, "sw.js"), "\n// The next version.\n");
  await page.evaluate(async () => void (await (await navigator.serviceWorker.ready).update()));
  await app.button("Update now").click();
  await expect(app.notices).toContainText("Save your edits");
  expect(await app.download()).toEqual(hex("AA 02"));
  await app.button("Update now").click();
  await expect(app.button("Choose a file")).toBeVisible();
  expect(await page.evaluate(async () => (await navigator.serviceWorker.ready).waiting)).toBeNull();
  site.close();
});
