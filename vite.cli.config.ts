import { lezer } from "@lezer/generator/rollup";
import { defineConfig } from "vite";
import { notices } from "./scripts/notices-plugin.js";
import { wat } from "./scripts/wat-plugin.js";

/** The command line, bundled with its libraries so that the package installs nothing else. */
export default defineConfig({
  plugins: [lezer(), wat(), notices().write],
  publicDir: false,
  ssr: { noExternal: true },
  build: {
    ssr: true,
    outDir: "dist/cli",
    target: "node20",
    minify: true,
    rolldownOptions: {
      input: { byteloupe: "src/cli/main.ts" },
      output: {
        banner: (chunk) => (chunk.isEntry ? "#!/usr/bin/env node" : ""),
        // Detection reads every preset, and one file loads faster than dozens.
        codeSplitting: { groups: [{ name: "presets", test: /\.loupe\?raw$/ }] },
      },
    },
  },
});
