import { defineConfig } from "@playwright/test";
import { findBrowser } from "./scripts/browser.js";

/** The tests drive the built page: run `npm run build` first. Each worker serves it on a free port (`e2e/page.ts`). */
export default defineConfig({
  testDir: "e2e",
  testMatch: "*.spec.ts",
  // One page keeps two cores busy, and some tests race a long job.
  workers: 1,
  timeout: 60_000,
  expect: { timeout: 15_000 },
  forbidOnly: Boolean(process.env.CI),
  reporter: [["list"], ["./scripts/no-skips.js"]],
  projects: [
    { name: "quick", grep: /@quick/ },
    { name: "slow", grepInvert: /@quick/ },
  ],
  use: {
    viewport: { width: 1440, height: 900 },
    serviceWorkers: "block",
    launchOptions: { executablePath: findBrowser() },
  },
});
