import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { decoded, edited, sampleOf, valueAt } from "../../../src/formats/testing";
import { groups, hexOf, printedBy, testWith, writtenBy } from "./tools";

describe("elf", () => {
  const SOURCE = { "a.c": "extern int other(int); int count = 3; int twice(int x) { return other(x) * count; }" };
  const sectionsByReadelf = (bytes) =>
    groups(
      printedBy("readelf -SW in", { in: bytes }),
      /^ +\[ *[1-9]\d*\] (\S+) +\S+ +[0-9a-f]{8,} ([0-9a-f]+) ([0-9a-f]+)/gm,
    ).map(([name, offset, size]) => ({ name, offset: parseInt(offset, 16), size: parseInt(size, 16) }));

  testWith(
    ["clang", "readelf"],
    "sections, symbols and relocations agree with readelf in each class and byte order",
    async () => {
      for (const target of ["x86_64", "i386", "powerpc", "powerpc64"]) {
        const bytes = writtenBy(`clang --target=${target}-linux-gnu -c a.c -o out`, SOURCE);
        const { sections } = await decoded("elf", bytes);
        expect(sections.slice(1)).toMatchObject(sectionsByReadelf(bytes));
        const globals = sections.flatMap(({ symbols = [] }) => symbols).filter(({ binding }) => binding === "GLOBAL");
        expect(globals.map(({ size, type, name }) => [`${size}`, type, name])).toEqual(
          groups(printedBy("readelf -sW in", { in: bytes }), /(\d+) (\w+) +GLOBAL .* (\S+)$/gm),
        );
        expect(sections.flatMap(({ relocations = [] }) => relocations).map(({ address }) => address)).toEqual(
          groups(printedBy("readelf -rW in", { in: bytes }), /^([0-9a-f]{8,}) /gm).map((address) =>
            parseInt(address, 16),
          ),
        );
      }
    },
  );

  testWith(["clang", "readelf"], "a section of an object can grow", async () => {
    const bytes = writtenBy("clang --target=x86_64-linux-gnu -c a.c -o out", SOURCE);
    const at = (await decoded("elf", bytes)).sections.findIndex(({ name }) => name === ".comment");
    const changed = await edited("elf", bytes, `sections[${at}].data=${hexOf("long ".repeat(30))}00`);
    expect(printedBy("readelf -p .comment in", { in: changed })).toContain("long ".repeat(30));
    expect(printedBy("readelf -s in", { in: changed })).toBe(printedBy("readelf -s in", { in: bytes }));
  });

  testWith(["readelf"], "finds the sections of the Node executable", async ({ skip }) => {
    skip(process.platform !== "linux", "Node is no ELF file here");
    const bytes = readFileSync(process.execPath);
    for (const [index, { name, size }] of sectionsByReadelf(bytes).entries()) {
      const section = `sections[${index + 1}]`;
      expect([await valueAt("elf", bytes, `${section}.name`), await valueAt("elf", bytes, `${section}.size`)]).toEqual([
        name,
        size,
      ]);
    }
  });
});

describe("pe", () => {
  testWith(["llvm-readobj"], "sections, imports, exports and resources agree with llvm-readobj", async () => {
    const bytes = await sampleOf("pe");
    const { sections, imports, exports, resources } = await decoded("pe", bytes);
    const listed = (option, pattern) => groups(printedBy(`llvm-readobj ${option} in`, { in: bytes }), pattern);
    expect(sections.map(({ name }) => name)).toEqual(listed("--sections", /Name: (\S+)/g));
    expect(imports.flatMap(({ library, functions }) => [library.text, ...functions.map(({ name }) => name)])).toEqual(
      listed("--coff-imports", /(?:Name|Symbol): (\S+)/g),
    );
    expect(exports.names.map(({ text }) => text)).toEqual(listed("--coff-exports", /Name: (\w+)/g));
    const [named] = resources.entries[0].directory.entries;
    expect([named.name.text, named.directory.entries[0].resource.data]).toEqual(["MOTTO", hexOf("Small is beautiful")]);
  });

  testWith(["clang", "ld"], "the checksum that GNU ld would write follows an edit", async ({ skip }) => {
    skip(!printedBy("ld -V 2>&1 || true").includes("i386pep"), "this ld cannot write PE");
    const linked = (number) =>
      writtenBy(
        "clang --target=x86_64-w64-mingw32 -c a.c; ld -m i386pep -s --no-insert-timestamp -e start a.o -o a.exe; mv a.exe out",
        {
          "a.c": `int number = ${number}; int start(void) { return number; }`,
        },
      );
    const { sections } = await decoded("pe", linked(1));
    const at = sections.findIndex(({ name }) => name === ".data");
    expect(hexOf(await edited("pe", linked(1), `sections[${at}].data=7f${sections[at].data.slice(2)}`))).toBe(
      hexOf(linked(127)),
    );
  });
});

describe("java-class", () => {
  testWith(["javac", "javap"], "constants and bytecode agree with javap", async () => {
    const source = `public class A {
      @Deprecated static double mix(long a, int[][] grid) {
        for (int i = 0; i < 9; i += 1000) try { a += grid[i][0] * 5000000000L; } catch (RuntimeException e) { a--; }
        switch ((int) a) { case 1: return 0.25; case 1000: return 1e300; }
        Runnable r = () -> System.out.println("\\ud800" + new int[2][3]);
        r.run();
        return a;
      } }`;
    for (const bytes of [
      writtenBy("javac -g A.java; mv A.class out", { "A.java": source }),
      await sampleOf("java-class"),
    ]) {
      const listing = printedBy("javap -v -p A.class", { "A.class": bytes });
      const { constants, methods } = await decoded("java-class", bytes);
      expect(constants.flatMap(({ tag }, index) => (tag ? [[`${index + 1}`, tag]] : []))).toEqual(
        groups(listing, /^ +#(\d+) = (\w+)/gm),
      );
      const instructions = methods.flatMap(({ attributes }) => attributes[0].code.instructions);
      expect(instructions.map(({ op, widened }) => (widened ? `${widened}_w` : op))).toEqual(
        groups(listing, /^ {6,9}\d+: ([a-z]\w+)/gm),
      );
    }
  });

  testWith(["java"], "a longer string constant still runs", async () => {
    const bytes = await sampleOf("java-class");
    const at = (await decoded("java-class", bytes)).constants.findIndex(({ value }) => value === "world");
    const changed = await edited("java-class", bytes, `constants[${at}].value=wide, wide world`);
    expect(printedBy("java -cp . Greeter", { "Greeter.class": changed }).trim()).toBe("Good morning, wide, wide world");
  });
});

describe("wasm", () => {
  test("imports agree with Node's, and an export can take a long name", async () => {
    const bytes = await sampleOf("wasm");
    const { sections } = await decoded("wasm", bytes);
    const at = (id) => sections.findIndex((section) => section.id === id);
    expect(sections[at("imports")].content.imports).toMatchObject(
      WebAssembly.Module.imports(new WebAssembly.Module(bytes)),
    );
    const name = "greatest_common_divisor_".repeat(8);
    const changed = await edited("wasm", bytes, `sections[${at("exports")}].content.exports[1].name=${name}`);
    const { instance } = await WebAssembly.instantiate(changed, { console });
    expect(instance.exports[name](12, 18)).toBe(6);
  });

  testWith(["wasm-objdump"], "the instructions of hash-wasm's modules agree with wasm-objdump", async () => {
    const bundle = readFileSync(new URL("../../../node_modules/hash-wasm/dist/index.esm.js", import.meta.url), "utf8");
    const modules = groups(bundle, /"(AGFzbQ[^"]+)"/g).map((text) => Buffer.from(text, "base64"));
    expect(modules.length).toBeGreaterThan(10);
    for (const bytes of modules.slice(0, 4)) {
      const { functions } = (await decoded("wasm", bytes)).sections.find(({ id }) => id === "code").content;
      expect(functions.flatMap(({ body }) => body.instructions.map(({ op }) => op.replace(/_$/, "")))).toEqual(
        groups(printedBy("wasm-objdump -d in", { in: bytes }), /\| +(?!local\[)([a-z][\w.]+)/g).map((op) =>
          op.replace(".", "_"),
        ),
      );
    }
  });
});
