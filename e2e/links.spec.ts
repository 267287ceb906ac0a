import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { inflateRawSync } from "node:zlib";
import { paste } from "./clipboard";
import { App, expect, hex, packed, test } from "./page";
import { serveSite } from "./site";

async function share({ page }: App, ...options: string[]) {
  await page.getByRole("button", { name: "Share" }).click();
  for (const name of options) await page.getByRole("checkbox", { name }).check();
  const link = page.getByRole("textbox", { name: "Link" });
  await expect(link).toHaveValue(/#v=1&/);
  return link.inputValue();
}

async function inCleanBrowser(browser, link: string) {
  const app = new App(await (await browser.newContext({ serviceWorkers: "block" })).newPage());
  await app.page.goto(link);
  return app;
}

test("a link carries the layout and byte order to the next file dropped, and no bytes", async ({
  app,
  page,
  browser,
}) => {
  await app.open("secret.bin", hex("01 02 03"), "u16 size;");
  await expect(app.field("size")).toContainText("513");
  await page.getByRole("radio", { name: "Big-endian" }).check();
  await expect(app.field("size")).toContainText("258");
  const link = await share(app);
  await app.expectAccessible();
  const [, layout] = /#v=1&layout=([\w-]+)&endian=big$/.exec(link);
  expect(inflateRawSync(Buffer.from(layout, "base64url")).toString()).toBe("u16 size;");

  const other = await inCleanBrowser(browser, link);
  await expect(other.layout).toHaveText("u16 size;");
  await expect(other.page.getByRole("radio", { name: "Big-endian" })).toBeChecked();
  await other.expectAccessible();
  await other.drop({ "looks-like.bmp": "BM and more" });
  await expect(other.field("size")).toContainText("16973");
  await other.page.context().close();
});

test("on request a link carries the edited bytes, the name and the cursor @quick", async ({ app, browser }) => {
  await app.open("my packet.bin", hex("01 02 03"), "u8 a, b, c;");
  await app.typeAt(1, "FF");
  const other = await inCleanBrowser(browser, await share(app, "Include the file", "Start at the cursor"));
  await expect(other.title).toContainText("my packet.bin");
  await expect(other.field("b")).toContainText("255");
  await expect(other.cell(2)).toHaveAttribute("aria-selected", "true");
  expect(await other.download()).toEqual(hex("01 FF 03"));
  await other.page.context().close();
});

test("an unedited preset is shared by its name", async ({ app, page }) => {
  await page.goto("./#v=1&preset=bmp&bitorder=lsb");
  await expect(app.layoutPicker).toContainText("BMP");
  expect(await share(app)).toMatch(/#v=1&preset=bmp&bitorder=lsb$/);
});

test("a faulty link gets a message, and the page still works", async ({ app, page }) => {
  for (const [fragment, message] of [
    [`layout=${packed("u32 a, b, c; // the rest is cut").slice(0, -9)}`, "damaged or cut short"],
    ["preset=no-such", 'no preset named "no-such"'],
    [`preset=bmp&data=${packed(Buffer.alloc(40_000_000))}`, "limit of 16 MiB"],
  ]) {
    await page.goto(`./#v=1&${fragment}`);
    await expect(app.notices.getByRole("alert")).toContainText(message);
  }
  await app.open("a.bin", [1]);
  await expect(app.cell(0)).toHaveText("01");
});

const doubling = Array.from({ length: 40 }, (_, at) => `#define A${at + 1} A${at} A${at}\n`).join("");

for (const [limit, layout, refusal, language = ""] of [
  ["unpacked size", " ".repeat(9 * 2 ** 20), "limit of 8 MiB"],
  ["length", "u8 a;".repeat(200_001), /may hold 1,?000,?000 characters/],
  ["nesting", `let a = ${"(".repeat(5000)}1${")".repeat(5000)};`, "400 levels"],
  ["decode depth", "struct Link { u8 more; if (more) Link next; }; Link first;", /limit of 1,?024 levels/],
  ["work without input", "struct Nothing {}; Nothing all[1000000000000];", /limit of 65,?536 fields/],
  ["integer size", "let a = 1 << 100000000;", /limit of 65,?536 bits/],
  ["macro expansion", `#define A0 1+\n${doubling}struct S { char x[A40 1]; };`, "limit of 1,000,000 tokens", "&lang=c"],
]) {
  test(`a link past the limit on ${limit} is refused by name, and the page still works`, async ({ app, page }) => {
    await page.goto(`./#v=1&layout=${packed(layout)}${language}&data=${packed(Buffer.alloc(2000, 1))}`);
    if (limit === "decode depth") await app.showTab("Problems");
    await expect(page.getByText(refusal).first()).toBeVisible();
    await page.goto(`./#v=1&layout=${packed("u8 next;")}&data=${packed([1])}`);
    await expect(app.value("next")).toHaveText("1");
    await app.typeAt(0, "07");
    await expect(app.value("next")).toHaveText("7");
  });
}

test("a link opened over unsaved work takes none of it", async ({ app, page }) => {
  await app.open("a.bin", hex("01 02"), "u16 mine;");
  await app.typeAt(0, "AA");
  await page.goto(`./#v=1&layout=${packed("u8 theirs;")}&data=${packed([9])}`);
  await app.button("Cancel").click();
  await expect(app.layout).toHaveText("u16 mine;");
  await page.goto(`./#v=1&layout=${packed("u8 theirs;")}`);
  await expect(app.field("theirs")).toContainText("170");
  await app.layoutPicker.click();
  await page.getByRole("menuitem", { name: "u16 mine;" }).click();
  await expect(app.layout).toHaveText("u16 mine;");
  expect(page.url()).not.toContain("#");
});

const FOREIGN = `https://byteloupe.example/app/#v=1&layout=${packed("u16 far;")}&data=${packed([1, 2])}`;

const PASTE_PLACES = {
  "on the empty page": () => undefined,
  "into Hex": (app: App) => app.open("a.bin", hex("09 09")).then(() => app.cell(0).click()),
  "into the layout": (app: App) => app.open("a.bin", hex("09 09"), "u8 mine;"),
  "into the Paste dialog": async (app: App) => {
    await app.run("Paste…");
    await app.page.getByRole("textbox", { name: "Text to read" }).focus();
  },
};

for (const [place, prepare] of Object.entries(PASTE_PLACES)) {
  test(`another host's link opens when pasted ${place}`, async ({ app, page }) => {
    await prepare(app);
    await paste(page, ` <${FOREIGN.slice(0, 50)}\r\n${FOREIGN.slice(50)}>\n`);
    await expect(app.value("far")).toHaveText("513");
    expect(await app.download()).toEqual(hex("01 02"));
  });
}

test("a link pasted into a field's box is its value", async ({ app, page }) => {
  await app.open("a.bin", hex("00"), "text(utf8, prefix: u8) s;");
  await app.field("s").press("Enter");
  await expect(app.field("s").getByRole("textbox")).toBeFocused();
  await paste(page, FOREIGN);
  await page.keyboard.press("Enter");
  expect((await app.download()).subarray(1).toString()).toBe(FOREIGN);
});

test("a page built with a public address shares links that lead there", async ({ app, page }, info) => {
  test.slow();
  const [outDir, address] = [info.outputPath("page"), "https://byteloupe.example/app/"];
  const build = (url) =>
    promisify(execFile)("npm", ["run", "build:page", "--", "--outDir", outDir], {
      env: { ...process.env, BYTELOUPE_PUBLIC_URL: url },
    });
  await expect(build("byteloupe.example")).rejects.toThrow("Give the page's address");
  await build(address);
  const site = await serveSite(outDir);
  try {
    await page.goto(site.url);
    await app.open("a.bin", hex("01"), "u8 a;");
    expect((await share(app)).split("#")[0]).toBe(address);
  } finally {
    site.close();
  }
});
