import { readdirSync } from "node:fs";
import { expect, test } from "./page";
import { BUILT_PAGE } from "./site";

test("a whole journey asks for nothing but the page's own files @quick", async ({ app, page, context, site }) => {
  const requests = [];
  context.on("request", (request) => requests.push(`${request.method()} ${request.url()}${request.postData() ?? ""}`));
  page.on("websocket", (socket) => requests.push(socket.url()));
  await page.reload();
  await page.getByRole("button", { name: "BMP image" }).click();
  await app.typeAt(6, "AA");
  await app.setLayout("u16 secret;");
  await expect(app.field("secret")).toBeVisible();
  for (const tab of await page.getByRole("tab").all()) await tab.click();
  await app.download();
  await app.button("Share").click();
  await page.getByRole("checkbox", { name: "Include the file" }).check();
  await expect(page.getByRole("textbox", { name: "Link" })).toHaveValue(/&data=/);

  const own = ["", ...readdirSync(BUILT_PAGE, { recursive: true })].map(
    (path) => `GET ${site}${path.replaceAll("\\", "/")}`,
  );
  expect(requests.length).toBeGreaterThan(5);
  expect(requests.filter((request) => !own.includes(request) && !/^GET (blob|data):/.test(request))).toEqual([]);
  expect(await context.cookies()).toEqual([]);
});

test("the page's policy allows no inline script, no eval and no other origin", async ({ page }) => {
  await page.goto("./");
  const policy = await page.locator("meta[http-equiv=Content-Security-Policy]").getAttribute("content");
  const directives = new Map(policy.split("; ").map((line) => [line.split(" ")[0], line.split(" ").slice(1)]));
  expect(directives.get("default-src")).toEqual(["'none'"]);
  expect(directives.get("script-src")).toEqual(["'self'", "'wasm-unsafe-eval'"]);
  expect([...directives.values()].flat().filter((source) => !/^('[\w-]+'|blob:|data:)$/.test(source))).toEqual([]);
  const ran = await page.evaluate(() => {
    document.head.append(Object.assign(document.createElement("script"), { textContent: "window.ran = true" }));
    return window.ran;
  });
  expect(ran).toBeUndefined();
});
