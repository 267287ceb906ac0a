/** The main journey in Firefox, which Playwright cannot drive as distributions ship it. */
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { launch } from "puppeteer-core";
import { expect, test } from "vitest";
import { findFirefox } from "../scripts/browser.js";
import { scratchFolder } from "./conformance/tools";
import { addExampleFiles, startServer } from "./program";

const folder = scratchFolder();
const downloads = join(folder, "downloads");
const PREFERENCES = {
  "browser.download.folderList": 2,
  "browser.download.dir": downloads,
  // Its panel would take the focus from the page.
  "browser.download.alwaysOpenPanel": false,
};

const eventually = (read) => expect.poll(read, { timeout: 45_000 });
const row = (path) => `[role=treegrid] [data-path="${path}"]`;
const textOf = (page, selector) => eventually(() => page.$eval(selector, (element) => element.textContent));

async function click(page, role, name) {
  await page.locator(`::-p-aria([role="${role}"][name="${name}"])`).click();
}

async function chord({ keyboard }, key) {
  const modifier = process.platform === "darwin" ? "Meta" : "Control";
  await keyboard.down(modifier);
  await keyboard.press(key);
  await keyboard.up(modifier);
}

async function editAndDownload(page) {
  const wanted = readFileSync(join(folder, "picture.bmp"));
  await (await page.waitForSelector("input[type=file]")).uploadFile(join(folder, "picture.bmp"));
  await textOf(page, `${row("header.file_size")} .field-value`).toBe(String(wanted.length));

  await page.click('[data-offset="2"]');
  await page.keyboard.type("01");
  await textOf(page, `${row("header.file_size")} .field-value`).toBe(String((wanted.length & ~0xff) | 1));
  await chord(page, "z");
  await textOf(page, `${row("header.file_size")} .field-value`).toBe(String(wanted.length));

  await page.click(row("info.x_pixels_per_metre"));
  await page.keyboard.press("Enter");
  await page.waitForSelector(`${row("info.x_pixels_per_metre")} input:focus`);
  await page.keyboard.type("4660\n");
  await textOf(page, '[data-offset="38"]').toBe("34");
  wanted.writeInt32LE(4660, 38);
  await click(page, "button", "Download");
  await eventually(() => readFileSync(join(downloads, "picture.bmp"), "hex")).toBe(wanted.toString("hex"));
}

async function find(page) {
  await chord(page, "f");
  await eventually(() => page.evaluate(() => document.activeElement.labels?.[0]?.textContent)).toBe("Find");
  await page.keyboard.type("34 12 00 00\n");
  await textOf(page, ".scan-status [role=status]").toBe("1 hit");
}

async function describeAndShare(page) {
  await click(page, "tab", "Layout");
  await page.locator(".cm-scroller").click();
  await chord(page, "a");
  await page.keyboard.type("u16 mark;");
  await textOf(page, `${row("mark")} .field-value`).toBe("19778");
  await click(page, "button", "Share");
  await page.locator("[role=dialog] input[type=checkbox]").click();
  const link = () => page.$eval("[role=dialog] [readonly]", (box) => box.value);
  await eventually(link).toContain("&data=");
  return link();
}

/** The changed byte lies between the fingerprint's samples, and the size stays. */
async function changeOnDisk(page) {
  const [path, bytes] = [join(folder, "changing.bin"), Buffer.alloc(1_000_000, 7)];
  writeFileSync(path, bytes);
  await (await page.waitForSelector("input[type=file]")).uploadFile(path);
  await page.locator('[data-offset="0"]').click();
  await page.keyboard.type("AA");
  await textOf(page, '[data-offset="0"]').toBe("AA");
  await click(page, "button", "Download");
  await eventually(() => readFileSync(join(downloads, "changing.bin")).length).toBe(bytes.length);
  rmSync(join(downloads, "changing.bin"));
  await page.locator('[data-offset="1"]').click();
  await page.keyboard.type("AA");
  await textOf(page, '[data-offset="1"]').toBe("AA");

  writeFileSync(path, Buffer.from(bytes).fill(9, 30_000, 30_001));
  await click(page, "button", "Download");
  await textOf(page, ".notices").toContain("still has the version that you opened");

  // Firefox numbers a name that it has given before.
  const copies = () => readdirSync(downloads).filter((name) => /^changing.*\.bin$/.test(name));
  await click(page, "button", "Download");
  const opened = bytes.fill(0xaa, 0, 2);
  await eventually(() => copies().map((name) => readFileSync(join(downloads, name)).equals(opened))).toEqual([true]);
}

test(
  "a file is opened, edited, downloaded, searched, described and shared, and a change on disk is noticed",
  { timeout: 300_000 },
  async ({ skip, onTestFinished }) => {
    const executablePath = findFirefox();
    skip(!executablePath, "Firefox is not installed, and FIREFOX_PATH is not set");
    addExampleFiles(folder);
    mkdirSync(downloads);
    const { server, address } = await startServer();
    onTestFinished(() => void server.kill());
    const browser = await launch({
      browser: "firefox",
      executablePath,
      extraPrefsFirefox: PREFERENCES,
      timeout: 120_000,
    });
    onTestFinished(() => browser.close(), 60_000);

    const errors = [];
    async function visit(url) {
      const page = await browser.newPage();
      page.on("pageerror", (error) => errors.push(error.message));
      await page.setViewport({ width: 1440, height: 900 });
      await page.goto(url);
      return page;
    }
    const page = await visit(address.href);
    await editAndDownload(page);
    await find(page);
    const shared = await visit(await describeAndShare(page));
    await textOf(shared, `${row("mark")} .field-value`).toBe("19778");
    await textOf(shared, '[data-offset="38"]').toBe("34");
    await changeOnDisk(await visit(address.href));
    expect(errors).toEqual([]);
  },
);
