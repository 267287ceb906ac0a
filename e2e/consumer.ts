/** Programs that use the library as others do, in a project that has the package in its `node_modules`. */
import { expect } from "@playwright/test";
import { execFileSync } from "node:child_process";
import { readFileSync, statSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build, createServer } from "vite";
import { addExampleFiles, ROOT } from "./program";
import { serveSite } from "./site";

const DOCS = readFileSync(join(ROOT, "docs/library.md"), "utf8");

const PROGRAM = `
import { compile, LayoutError, open, type BinaryFile, type Value } from "byteloupe";

const layout = await compile("struct A { char tag; int n; };", { language: "c", abi: "arm" });
const file: BinaryFile = await open(new Uint8Array(8), { layout });
const { repairs } = await file.append("records", { tag: "B", n: 7 });
const numbers: number[] = [];
for await (const { n } of file.elements<{ n: number }>("records")) numbers.push(n);
const tag: Value | undefined = await file.get("records[1].tag");
const line = await compile("\\n?").catch((error) => error instanceof LayoutError && error.diagnostics[0]?.line);
console.log(JSON.stringify([numbers, tag, repairs.length, new Blob([await file.bytes()]).size, line]));

export async function mistakes() {
  // @ts-expect-error The model is private.
  layout.root;
  // @ts-expect-error Only compile makes a layout.
  await open("a", { layout: { warnings: [] } });
  // @ts-expect-error There is no such language.
  await compile("", { language: "rust" });
}`;

const node = (cwd, ...args) => execFileSync(process.execPath, args, { cwd, encoding: "utf8" });

export function expectProgramWorks(project) {
  writeFileSync(join(project, "program.mts"), PROGRAM);
  const tsc = [join(ROOT, "node_modules/typescript/bin/tsc"), "program.mts", "--strict", "--target", "es2022"];
  const nodeTypes = ["--lib", "es2022", "--types", "node", "--typeRoots", join(ROOT, "node_modules/@types")];
  node(project, ...tsc, "--module", "nodenext", ...nodeTypes);
  node(project, ...tsc, "--module", "preserve", "--noEmit");
  expect(JSON.parse(node(project, "program.mjs"))).toEqual([[0, 7], "B", 0, 16, 2]);
}

/** Runs in the page, and in a worker of the page. */
const USE = `
import { compile, open } from "byteloupe";

export async function use(large) {
  const messageOf = (error) => error instanceof Error && error.message;
  const text = "struct Item { u64 __proto__; bytes(prefix: u8) name; }; u8 count; Item items[count];";
  const file = await open(new Uint8Array(1), { layout: await compile(text) });
  const edit = file.append("items", { ["__proto__"]: 2n ** 60n, name: Uint8Array.of(7) });
  const refusal = file.set("count", 256).catch(messageOf);
  const items = [];
  for await (const item of file.elements("items")) items.push(String(Object.entries(item)));
  const streamed = [...new Uint8Array(await new Response(file.stream()).arrayBuffer())];
  const bytes = [...(await file.bytes())];
  await file.close();
  const huge = await open(large, { layout: await compile("struct A { unsigned n; };", { language: "c" }) });
  return {
    items,
    streamed,
    bytes,
    repaired: (await edit).repairs[0].path,
    refusal: await refusal,
    closed: await file.get("count").catch(messageOf),
    line: await compile("\\n?").catch((error) => error.diagnostics[0].line),
    last: await huge.field("records[-1].n"),
    value: await huge.get("records[-1].n"),
  };
}`;

const BYTES = [1, 0, 0, 0, 0, 0, 0, 0, 16, 1, 7];
const USED = {
  items: [`__proto__,${2n ** 60n},name,7`],
  streamed: BYTES,
  bytes: BYTES,
  repaired: "count",
  refusal: "count: 256 does not fit u8 (0 to 255)",
  closed: "The file is closed.",
  line: 2,
  last: expect.objectContaining({ offset: 2 ** 33 - 4, size: 4 }),
  value: 0,
};

const PAGE_FILES = {
  "index.html": `<input type="file"><output></output><input type="file" id="large">
    <script type="module" src="main.js"></script><script type="module" src="both.js"></script>`,
  "main.js": /```js title="main.js"\n([^]*?)```/.exec(DOCS)[1],
  "use.js": USE,
  "inner.js": `import { use } from "./use.js"; onmessage = async ({ data }) => postMessage(await use(data));`,
  "both.js": `import { use } from "./use.js";
    window.useInBoth = (large) => {
      const worker = new Worker(new URL("./inner.js", import.meta.url), { type: "module" });
      worker.postMessage(large);
      return Promise.all([use(large), new Promise((resolve) => (worker.onmessage = ({ data }) => resolve(data)))]);
    };`,
  large: "",
};

async function visit(project, page, server) {
  try {
    await page.goto(server.url);
    await page.locator("input").first().setInputFiles(join(project, "picture.bmp"));
    await expect(page.locator("output")).toHaveText(String(statSync(join(project, "picture.bmp")).size));
    await page.locator("#large").setInputFiles(join(project, "large"));
    expect(await page.evaluate(() => window.useInBoth(document.querySelector("#large").files[0]))).toEqual([
      USED,
      USED,
    ]);
  } finally {
    await page.goto("about:blank");
    await server.close();
  }
}

/** Under Vite's dev server and from its build, with no configuration. */
export async function expectPageWorks(project, page) {
  addExampleFiles(project);
  for (const [name, text] of Object.entries(PAGE_FILES)) writeFileSync(join(project, name), text);
  truncateSync(join(project, "large"), 2 ** 33);
  const quiet = { root: project, logLevel: "error" };
  const dev = await (await createServer({ ...quiet, server: { host: "127.0.0.1", port: 0 } })).listen();
  await visit(project, page, { url: dev.resolvedUrls.local[0], close: () => dev.close() });
  await build({ ...quiet, base: "./" });
  await visit(project, page, await serveSite(join(project, "dist")));
}
