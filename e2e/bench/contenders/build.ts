import { lezer } from "@lezer/generator/rollup";
import kaitai from "kaitai-struct-compiler";
import { existsSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "vite";
import { parse } from "yaml";
import ksy from "./records.ksy?raw";

const NAMES = ["byteloupe", "binary-parser", "kaitai", "loop", "stringify"];
const here = (path: string) => fileURLToPath(new URL(path, import.meta.url));

/** Writes each contender to the folder as `NAME.js`. The peers' libraries run as they are published. */
async function buildContenders(outDir: string): Promise<void> {
  const input = Object.fromEntries(NAMES.map((name) => [name, here(`${name}.ts`)]));
  await build({
    configFile: false,
    publicDir: false,
    logLevel: "error",
    plugins: [lezer()],
    build: { ssr: true, outDir, target: "node20", rolldownOptions: { input } },
  });
  const generated = await kaitai.compile("javascript", parse(ksy), null, false);
  writeFileSync(join(outDir, "Records.cjs"), generated["Records.js"]);
  writeFileSync(join(outDir, "package.json"), '{ "type": "module" }');
  symlinkSync(here("../../../node_modules"), join(outDir, "node_modules"), "junction");
}

/** The path of a contender's program. All are built on first use. */
export async function contender(scratch: string, name: string): Promise<string> {
  const folder = join(scratch, "contenders");
  if (!existsSync(folder)) await buildContenders(folder);
  return join(folder, `${name}.js`);
}
