import { defineConfig } from "@playwright/test";
import { findBrowser } from "./scripts/browser.js";

/** The tests drive the built page: run `npm run build` first. Each worker serves it on a free port (`e2e/page.ts`). */
export default defineConfig({
  testDir: "e2e",
  testMatch: "*.spec.ts",
  workers: 1,
  timeout: 60_000,
  expect: { timeout: 15_000 },
  forbidOnly: Boolean(process.env.CI),
  reporter: "list",
  use: {
    viewport: { width: 1440, height: 900 },
    serviceWorkers: "block",
    launchOptions: { executablePath: findBrowser() },
  },
});
