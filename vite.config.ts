import { lezer } from "@lezer/generator/rollup";
import react from "@vitejs/plugin-react";
import { defineConfig } from "vite";
import { notices } from "./scripts/notices-plugin.js";
import { presets } from "./scripts/presets-plugin.js";
import { wat } from "./scripts/wat-plugin.js";
import { contentPolicy, installable, publicAddress } from "./vite.site.ts";

/** The service worker is built apart, from these. */
const licences = notices(["workbox-core", "workbox-precaching", "workbox-routing", "workbox-strategies"]);

export default defineConfig({
  base: "./",
  plugins: [react(), lezer(), presets(), wat(), contentPolicy(), installable(), publicAddress(), licences.write],
  worker: {
    format: "es",
    plugins: () => [lezer(), presets(), wat(), licences.collect],
    // The command line puts off loading the layout compiler, which the decode worker needs at once.
    rolldownOptions: { checks: { ineffectiveDynamicImport: false } },
  },
  build: { outDir: "dist/page", target: "es2023", assetsInlineLimit: 0 },
});
