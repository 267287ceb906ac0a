import { availableParallelism } from "node:os";
import { defineConfig, mergeConfig } from "vitest/config";
import page from "./vite.config.ts";

/** These need nothing but Node and the build. */
const QUICK = ["src/**/*.test.{ts,tsx}", "e2e/{cli,library,serve}*.test.ts"];
const FIREFOX = ["e2e/firefox.test.ts"];

export default mergeConfig(
  page,
  defineConfig({
    test: {
      testTimeout: 120_000,
      // The default leaves one core idle, which is half of a small machine.
      maxWorkers: availableParallelism(),
      reporters: ["default", "./scripts/no-skips.js"],
      projects: [
        { extends: true, test: { name: "quick", include: QUICK } },
        { extends: true, test: { name: "slow", include: ["e2e/**/*.test.ts"], exclude: [...QUICK, ...FIREFOX] } },
        // A browser needs the machine to itself.
        { extends: true, test: { name: "firefox", include: FIREFOX, sequence: { groupOrder: 1 } } },
      ],
    },
  }),
);
