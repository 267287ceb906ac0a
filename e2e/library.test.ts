/** The built library in Node. `install.spec.ts` has it installed, type-checked and in a page. */
import { mkdirSync, readFileSync, symlinkSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { output, scratchFolder } from "./conformance/tools";
import { addExampleFiles, ROOT } from "./program";

const folder = scratchFolder();
mkdirSync(join(folder, "node_modules"));
symlinkSync(ROOT, join(folder, "node_modules/byteloupe"), "junction");
addExampleFiles(folder);

function run(script) {
  writeFileSync(join(folder, "main.mjs"), `process.chdir(${JSON.stringify(folder)});\n${script}`);
  return output(process.execPath, [join(folder, "main.mjs")]);
}

test("the examples of its page run, and give what their comments say", () => {
  const blocks = readFileSync(join(ROOT, "docs/library.md"), "utf8").matchAll(/^```js\n([^]*?)^```/gm);
  const script = Array.from(blocks, ([, text]) => text).join("");
  const checked = script.replace(/^(.*); \/\/ => (.*)$/gm, "assert.deepStrictEqual($1, $2);");
  expect(checked).not.toMatch(/\/\/ =>/);
  expect(run(`import assert from "node:assert";\n${checked}`)).toContain("Healing draught\n");
});

test("a large Blob is read in part, can be saved, and need not be closed", () => {
  writeFileSync(join(folder, "large"), Uint8Array.of(7));
  truncateSync(join(folder, "large"), 2 ** 31);
  const script = `
    import { compile, open } from "byteloupe";
    import { openAsBlob, readFileSync } from "node:fs";
    const layout = await compile("u32 xs[];");
    const large = await open(await openAsBlob("large"), { layout });
    const read = [await large.get("xs[0]"), await large.get("xs[-1]"), process.memoryUsage.rss() < 2 ** 29];
    const numbers = Uint32Array.from({ length: 5e6 }, (_, at) => at);
    const file = await open(new Blob([numbers]), { layout });
    const refusal = await file.set("xs[0]", -1).catch((error) => error instanceof Error);
    await file.set("xs[4000000]", (numbers[4e6] = 1));
    await file.save("saved");
    await file.close();
    console.log(JSON.stringify([...read, refusal, readFileSync("saved").equals(Buffer.from(numbers.buffer))]));`;
  expect(JSON.parse(run(script))).toEqual([7, 0, true, true, true]);
});
