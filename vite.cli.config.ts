import { lezer } from "@lezer/generator/rollup";
import { defineConfig, type Plugin } from "vite";
import { notices } from "./scripts/notices-plugin.js";
import { presets } from "./scripts/presets-plugin.js";
import { wat } from "./scripts/wat-plugin.js";

/** Node starts CommonJS sooner: it needs no ES module loader, and loads only the parts of its own modules that are used. */
const commonJs: Plugin = {
  name: "common-js",
  generateBundle() {
    this.emitFile({ type: "asset", fileName: "package.json", source: '{ "type": "commonjs" }\n' });
  },
};

/** The command line, bundled with its libraries so that the package installs nothing else. */
export default defineConfig({
  plugins: [lezer(), presets(), wat(), commonJs, notices().write],
  publicDir: false,
  ssr: { noExternal: true },
  build: {
    ssr: true,
    outDir: "dist/cli",
    target: "node20",
    minify: true,
    rolldownOptions: {
      checks: { pluginTimings: false },
      input: { byteloupe: "src/cli/main.ts" },
      output: {
        format: "cjs",
        strict: true,
        entryFileNames: "[name].js",
        chunkFileNames: "assets/[name]-[hash].js",
        dynamicImportInCjs: false,
        // Node reads ASCII faster than it does UTF-8.
        minify: { codegen: { asciiOnly: true } },
        banner: (chunk) => (chunk.isEntry ? "#!/usr/bin/env node" : ""),
        // Node takes about a millisecond for each file, so what nearly every command needs comes in two.
        codeSplitting: {
          groups: [
            { name: "start", tags: ["$initial"], test: (id) => !/cli[\\/]main\.ts$/.test(id) },
            { name: "engine", test: /src[\\/]cli[\\/](layout|report)\.ts$/ },
          ],
        },
      },
    },
  },
});
