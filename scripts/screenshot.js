// Takes the README's picture from the built page: `npm run build && node scripts/screenshot.js`.
import { chromium } from "@playwright/test";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { findBrowser } from "./browser.js";

const server = spawn(process.execPath, ["dist/cli/byteloupe.js", "--port", "0", "--no-open"]);
const [announcement] = await once(server.stdout, "data");
const browser = await chromium.launch({ executablePath: findBrowser() });
try {
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 }, colorScheme: "dark" });
  await page.goto(/http:\S+/.exec(announcement)[0]);
  await page.getByRole("button", { name: /^BMP image/ }).click();
  await page.locator('[data-path="info.width"]').click();
  await page.locator(".picture canvas").waitFor();
  await page.getByText("Every byte explained").waitFor();
  await page.mouse.move(0, 0);
  await page.waitForTimeout(1000);
  await page.screenshot({ path: "docs/screenshot.png" });
} finally {
  await browser.close();
  server.kill();
}
