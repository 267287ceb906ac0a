import { lezer } from "@lezer/generator/rollup";
import react from "@vitejs/plugin-react";
import { defineConfig } from "vitest/config";
import { wat } from "./scripts/wat-plugin.js";
import { contentPolicy, installable } from "./vite.site.ts";

export default defineConfig({
  base: "./",
  plugins: [react(), lezer(), wat(), contentPolicy(), installable()],
  worker: { format: "es", plugins: () => [lezer(), wat()] },
  build: { outDir: "dist/page", target: "es2023", assetsInlineLimit: 0 },
  test: { include: ["src/**/*.test.{ts,tsx}", "e2e/**/*.test.ts"], testTimeout: 120_000 },
});
