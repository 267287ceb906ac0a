import { lezer } from "@lezer/generator/rollup";
import { readFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { runnerImport } from "vite";

const QUERY = /\.loupe\?(model|signature)$/;

/** Source text whose value is a copy of some plain data. What the data shares, the copy shares, cycles included. */
function sourceOf(data) {
  const uses = new Map();
  const count = (value) => {
    if (typeof value !== "object" || value === null) return;
    uses.set(value, (uses.get(value) ?? 0) + 1);
    if (uses.get(value) === 1) Object.values(value).forEach(count);
  };
  count(data);

  const [names, open, early, statements] = [new Map(), new Set(), new Set(), []];
  const literal = (value) => {
    if (Array.isArray(value)) return `[${value.map(write)}]`;
    if (Object.getPrototypeOf(value) === Uint8Array.prototype) return `new Uint8Array([${value}])`;
    if (Object.getPrototypeOf(value) !== Object.prototype || Object.hasOwn(value, "__proto__"))
      throw new Error(`A model holds something that is no plain data: ${value}`);
    return `{${Object.entries(value).map(([key, member]) => `${JSON.stringify(key)}:${write(member)}`)}}`;
  };
  const write = (value) => {
    if (typeof value === "string") return JSON.stringify(value);
    if (typeof value === "bigint") return `${value}n`;
    if (typeof value === "function") throw new Error("A model holds a function");
    if (typeof value !== "object" || value === null) return Object.is(value, -0) ? "-0" : String(value);
    if (uses.get(value) === 1) return literal(value);
    if (open.has(value) && !early.has(value)) {
      // It is inside itself, so it is made empty now and filled later.
      early.add(value);
      statements.push(`const ${names.get(value)} = ${Array.isArray(value) ? "[]" : "{}"};`);
    } else if (!names.has(value)) {
      const name = `shared${names.size}`;
      names.set(value, name);
      open.add(value);
      const text = literal(value);
      open.delete(value);
      statements.push(early.has(value) ? `Object.assign(${name}, ${text});` : `const ${name} = ${text};`);
    }
    return names.get(value);
  };
  const result = write(data);
  return `${statements.join("\n")}\nexport default ${result};`;
}

let compiler;
const layouts = new Map();

async function loadCompiler() {
  const path = fileURLToPath(new URL("../src/layout/signature.ts", import.meta.url));
  const load = async (file) => (await runnerImport(file, { plugins: [lezer()], logLevel: "error" })).module;
  return { ...(await load(join(path, "../loupe/compile.ts"))), ...(await load(path)) };
}

/**
 * Compiles presets while building. `layout.loupe?model` gives a preset's text and layout, and
 * `layout.loupe?signature` the part of the layout that detection tries first.
 */
export function presets() {
  return {
    name: "presets",
    enforce: "pre",
    watchChange: () => layouts.clear(),
    load: {
      filter: { id: QUERY },
      async handler(id) {
        const path = id.slice(0, id.lastIndexOf("?"));
        const { compileLoupe, signatureOf } = await (compiler ??= loadCompiler());
        const read = (file) => (this.addWatchFile(file), readFile(file, "utf8"));
        const presetText = (name) => read(join(dirname(path), "..", name, "layout.loupe")).catch(() => undefined);
        const text = await read(path);
        if (!layouts.has(text)) layouts.set(text, compileLoupe({ language: "loupe", text }, presetText));
        const { layout, diagnostics } = await layouts.get(text);
        const first = diagnostics.find(({ severity }) => severity === "error");
        if (first) this.error(`${path}:${text.slice(0, first.span.from).split("\n").length}: ${first.message}`);
        const data = id.endsWith("?model") ? { text, layout } : signatureOf(layout);
        return { code: sourceOf(data), map: null, moduleType: "js" };
      },
    },
  };
}
