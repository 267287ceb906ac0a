import { lezer } from "@lezer/generator/rollup";
import { defineConfig } from "vite";
import { notices } from "./scripts/notices-plugin.js";
import { presets } from "./scripts/presets-plugin.js";
import { wat } from "./scripts/wat-plugin.js";

/** The command line, bundled with its libraries so that the package installs nothing else. */
export default defineConfig({
  plugins: [lezer(), presets(), wat(), notices().write],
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
        // Node takes about a millisecond for each file, so what nearly every command needs comes in two.
        codeSplitting: {
          groups: [
            // The entry awaits the others, so none may import it.
            { name: "start", tags: ["$initial"], test: (id) => !/cli[\\/]main\.ts$/.test(id) },
            { name: "engine", test: /src[\\/]cli[\\/](layout|report)\.ts$/ },
          ],
        },
      },
    },
  },
});
