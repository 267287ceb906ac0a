import { lezer } from "@lezer/generator/rollup";
import react from "@vitejs/plugin-react";
import { defineConfig } from "vite";
import { notices } from "./scripts/notices-plugin.js";
import { wat } from "./scripts/wat-plugin.js";
import { contentPolicy, installable, publicAddress } from "./vite.site.ts";

/** The service worker is built apart, from these. */
const licences = notices(["workbox-core", "workbox-precaching", "workbox-routing", "workbox-strategies"]);

export default defineConfig({
  base: "./",
  plugins: [react(), lezer(), wat(), contentPolicy(), installable(), publicAddress(), licences.write],
  worker: { format: "es", plugins: () => [lezer(), wat(), licences.collect] },
  build: { outDir: "dist/page", target: "es2023", assetsInlineLimit: 0 },
});
