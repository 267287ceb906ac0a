import { lezer } from "@lezer/generator/rollup";
import { readFileSync } from "node:fs";
import { defineConfig, type Plugin } from "vite";
import { notices } from "./scripts/notices-plugin.js";
import { presets } from "./scripts/presets-plugin.js";

const [forNode, forBrowser] = [notices(), notices()];

const declarations: Plugin = {
  name: "declarations",
  applyToEnvironment: ({ name }) => name === "ssr",
  generateBundle() {
    this.emitFile({ type: "asset", fileName: "index.d.ts", source: readFileSync("src/api/library/types.ts", "utf8") });
  },
};

/** The library, bundled twice: for Node, and as one file for browsers that holds its own worker. */
export default defineConfig({
  plugins: [
    lezer(),
    presets(),
    declarations,
    { ...forNode.write, applyToEnvironment: ({ name }) => name === "ssr" },
    { ...forBrowser.write, applyToEnvironment: ({ name }) => name === "client" },
  ],
  worker: { plugins: () => [lezer(), presets(), forBrowser.collect] },
  publicDir: false,
  ssr: { noExternal: true },
  builder: {},
  environments: {
    client: {
      build: {
        outDir: "dist/library/browser",
        target: "es2023",
        lib: { entry: "src/api/library/browser.ts", formats: ["es"], fileName: "index" },
      },
    },
    ssr: {
      build: {
        outDir: "dist/library/node",
        target: "node20",
        minify: true,
        rolldownOptions: {
          input: { index: "src/api/library/node.ts", thread: "src/api/library/node-thread.ts" },
          output: {
            chunkFileNames: "[name]-[hash].js",
          },
        },
      },
    },
  },
});
