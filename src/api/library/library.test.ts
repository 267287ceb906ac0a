import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import { deflateSync } from "node:zlib";
import { afterAll, describe, expect, test } from "vitest";
import { memorySource } from "../../bytes/source";
import { PRESETS, presetSample, presetText } from "../../formats/presets";
import { jsonOf } from "../../inspect/json";
import { OpenFile } from "../file";
import { loadLayout } from "../layout";
import { compile, LayoutError, open } from "./node";

const folder = fs.mkdtempSync(join(tmpdir(), "byteloupe-"));
afterAll(() => fs.rmSync(folder, { recursive: true }));

const hex = (digits) => new Uint8Array(Buffer.from(digits.replaceAll(" ", ""), "hex"));
const opened = async (text, digits, options?) => open(hex(digits), { layout: await compile(text, options) });
const hexOf = async (file) => Buffer.from(await file.bytes()).toString("hex");

async function all(items) {
  const list = [];
  for await (const item of items) list.push(item);
  return list;
}

function onDisk(name, digits, size?) {
  fs.writeFileSync(join(folder, name), hex(digits));
  if (size) fs.truncateSync(join(folder, name), size);
  return join(folder, name);
}

const ITEMS = "struct Item { u8 id; text(utf8, prefix: u8) name; }; u8 count; Item items[count];";
const TWO_ITEMS = "02 01 01 61 02 01 62";

describe("compile", () => {
  test.each([
    ["struct A { char a; int b; };", { language: "c", abi: "arm" }, "41 000000 02000000", { a: "A", b: 2 }],
    ["struct A { T a; }; struct B { char b; };", { language: "c", defines: ["T=short"], type: "A" }, "0100", { a: 1 }],
    ['#include "t.h"\nstruct A { T a; };', { language: "c", imports: { "t.h": "typedef short T;" } }, "0100", { a: 1 }],
    ["enum E { X, Y }; struct A { enum E a; };", { language: "c", shortEnums: true }, "01", { a: "Y" }],
    ["struct A { u16 a; };", { endian: "big" }, "0102", { a: 258 }],
    ["struct A { u4 a, b; };", { bitOrder: "lsb" }, "21", { a: 1, b: 2 }],
    ['import "t"; T records[];', { imports: { "t.loupe": "struct T { u8 a; };" } }, "07", { a: 7 }],
    ["[('a', '>u2')]", { language: "dtype" }, "0102", { a: 258 }],
    [">H", { language: "struct" }, "0102", { field0: 258 }],
    ["meta: {id: a}\nseq: [{id: records, type: u1, repeat: eos}]", { language: "ksy" }, "09", 9],
    ["\ufeffu8\r\nrecords[];\r\n", {}, "09", 9],
  ])("takes %j with %j", async (text, options, digits, first) => {
    expect(await (await opened(text, digits, options)).get("records[0]")).toEqual(first);
  });

  test("locates errors, in an import too", async () => {
    const error = await compile("u8 a;\n  u17x b;", { name: "a.loupe" }).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(LayoutError);
    expect(error.message).toMatch(/^a\.loupe:2:3: .*u17x/);
    expect(error.diagnostics).toMatchObject([{ file: "a.loupe", line: 2, column: 3, severity: "error" }]);
    const imports = { "t.loupe": "\n\nstruct T { nope a; };" };
    await expect(compile('import "t"; T t;', { imports })).rejects.toThrow(/^t:3:12: /);
  });
});

describe("reading", () => {
  test("gives each kind of value as a program wants it", async () => {
    const text = `enum E : u8 { one = 1 }; u64 small, big; f32 tenth, nan; E known, other; bool yes; bytes raw[2];
      u8 secret [[hidden]]; if (false) u8 never; struct { u8 inner; }; let twice = inner * 2;`;
    const file = await opened(text, "0500000000000000 0100000000002000 cdcccc3d 0000c07f 01 02 01 cafe 00 03");
    const numbers = { small: 5, big: 2n ** 53n + 1n, tenth: 0.1, nan: NaN, inner: 3, twice: 6 };
    expect(await file.get()).toStrictEqual({ ...numbers, known: "one", other: 2, yes: true, raw: hex("cafe") });
    expect([await file.get("never"), await file.field("never")]).toEqual([undefined, undefined]);
  });

  test.each(PRESETS.map(({ id }) => id))("gives the values that JSON has, for %s", async (name) => {
    const { bytes } = await presetSample(name);
    const { layout } = await loadLayout({ name, language: "loupe", text: await presetText(name) });
    const json = [...jsonOf(OpenFile.of(layout, memorySource(bytes)).tree.root)].join("");
    const asInJson = (_, value) => {
      if (typeof value === "number") return Number.isFinite(value) ? value : String(value);
      if (typeof value === "bigint") return Number(value);
      return value instanceof Uint8Array ? Buffer.from(value).toString("hex") : value;
    };
    const value = await (await open(bytes, { layout: name })).get();
    expect(JSON.stringify(value, asInJson)).toBe(JSON.stringify(JSON.parse(json)));
  });

  test("says where a field lies, inside a byte or compressed data too", async () => {
    const text = "struct In { u8 a; u16 b; }; u3 x; u9 y; u4 z; In in size(sizeof($file) - 2) via(zlib);";
    const file = await opened(text, `0000${deflateSync(hex("010203")).toString("hex")}`);
    expect(await file.field("y")).toEqual({ path: "y", type: "u9", offset: 0, size: 2, bits: { offset: 3, size: 9 } });
    expect(await file.field("in.b")).toEqual({ path: "in.b", type: "u16", offset: 1, size: 2, within: "in" });
  });

  test("lists problems", async () => {
    const file = await opened("u8 a; u16 b == 1;", "00 0200");
    expect(await file.problems()).toEqual([{ path: "b", offset: 1, size: 2, message: expect.any(String) }]);
  });

  test("takes names that objects have as any others", async () => {
    const file = await opened("struct P { u8 polluted; }; P __proto__; u8 constructor, then;", "01 02 03");
    const value = await file.get();
    expect(Object.getPrototypeOf(value)).toBe(Object.prototype);
    expect(JSON.stringify(value)).toBe('{"__proto__":{"polluted":1},"constructor":2,"then":3}');
    await file.set("", JSON.parse('{"__proto__":{"polluted":9}}'));
    expect([await hexOf(file), {}.polluted, await file.get("toString")]).toEqual(["090203", undefined, undefined]);
  });

  test("shares no memory with its caller", async () => {
    const bytes = Buffer.from("0102", "hex");
    const file = await open(bytes, { layout: await compile("bytes b[];") });
    for (const shared of [bytes, await file.get("b"), await file.bytes(), ...(await all(file.stream()))])
      shared.fill(0);
    expect(await hexOf(file)).toBe("0102");
  });

  test("reaches into a file of 64 GiB, and refuses to hold it", async () => {
    const file = await open(onDisk("huge", "07", 2 ** 36), { layout: await compile("u32 xs[];") });
    await file.set("xs[-1]", 5);
    expect([await file.count("xs"), await file.get("xs[-1]")]).toEqual([2 ** 34, 5]);
    expect((await file.elements("xs").next()).value).toBe(7);
    await expect(file.get("xs")).rejects.toThrow("elements()");
    await expect(file.bytes()).rejects.toThrow("stream()");
    await file.close();
  });

  test("iterates over many batches, as the file was at the call", async () => {
    const numbers = Uint32Array.from({ length: 20_000 }, (_, at) => at);
    const file = await open(new Blob([numbers]), { layout: await compile("u32 xs[];") });
    const [elements, stream] = [file.elements("xs"), file.stream()];
    await file.remove("xs[0]");
    expect(await all(elements)).toEqual([...numbers]);
    expect((await buffer(stream)).equals(Buffer.from(numbers.buffer))).toBe(true);
  });

  test("iterates over records of many sizes while they are read and edited", async () => {
    const items = Array.from({ length: 9000 }, (_, at) => ({ id: at % 251, name: "x".repeat(at % 7) }));
    const bytes = Uint8Array.from(items.flatMap(({ id, name }) => [id, name.length, ...Buffer.from(name)]));
    const file = await open(bytes, { layout: await compile(ITEMS.replace("u8 count;", "").replace("count", "")) });
    const seen = [];
    for await (const item of file.elements("items")) {
      const at = seen.push(item) - 1;
      if (at % 3 === 0) expect(await file.get(`items[${at}]`)).toEqual(item);
      if (at === 6000) await file.set("items[1].name", "longer");
    }
    expect(seen).toEqual(items);
    expect(await file.get("items")).toEqual(items.with(1, { id: 1, name: "longer" }));
  });
});

describe("editing", () => {
  test.each([
    ["u64 a;", "0000000000000000", 2n ** 64n - 1n, "ffffffffffffffff"],
    ["f32 a;", "00000000", -0, "00000080"],
    ["f64 a;", "0000000000000000", -Infinity, "000000000000f0ff"],
    ["bool a;", "00", true, "01"],
    ["enum E : u8 { b = 7 }; E a;", "00", "b", "07"],
    ["text(utf8, prefix: u8) a;", "00", "{é", "037bc3a9"],
    ["u8 n; bytes a[n];", "00", Buffer.of(1, 2), "020102"],
    ["u8 n; u8 a[n];", "00", Uint8Array.of(1, 2), "020102"],
    ["u8 n; u16 a[n];", "00", Uint16Array.of(1, 2), "0201000200"],
    ["bytes a[2];", "0000", [1, 255], "01ff"],
    ["struct S { u8 x, y; bytes z[1]; }; S a;", "010203", { y: 9n, z: hex("aa") }, "0109aa"],
    ["struct S { u8 x[2]; }; u8 n; S a[n];", "00", [{ x: hex("0304") }], "010304"],
    ["u32 a [[time(unix)]];", "00000000", "1970-01-01 00:01:00", "3c000000"],
  ])("%s stores a program's value", async (text, before, value, after) => {
    const file = await opened(text, before);
    await file.set("a", value);
    expect(await hexOf(file)).toBe(after);
  });

  const circle = {};
  circle.x = circle;

  test.each([
    ["u64 a;", 2 ** 60, "Give a bigint"],
    ["u8 a;", 1.5, "not an integer"],
    ["u8 a;", 256, "does not fit u8"],
    ["u8 a;", hex("01"), "not bytes"],
    ["u8 a;", null, "null cannot be stored"],
    ["u8 a;", new Date(), "Date cannot be stored"],
    ["bytes a[1];", 12, "takes a Uint8Array"],
    ["text(utf8) a[2];", hex("41"), "takes a string"],
    ["struct S { u8 x, y; }; S a;", { x: 1, z: 2 }, "a.z: no such field"],
    ["struct S { u8 x, y; }; S a;", circle, "holds itself"],
  ])("%s refuses %o, and changes nothing", async (text, value, message) => {
    const file = await opened(text, "00".repeat(8));
    await expect(file.set("a", value)).rejects.toThrow(message);
    expect(await hexOf(file)).toBe("00".repeat(8));
  });

  test("reports repairs, or makes none", async () => {
    const file = await opened(ITEMS, TWO_ITEMS);
    const repairs = [{ path: "count", reason: "count", before: "2", after: "3" }];
    expect(await file.append("items", { id: 3 })).toEqual({ repairs, warnings: [] });
    await file.remove("items[0]", { repair: false });
    expect(await hexOf(file)).toBe("030201620300");
  });

  test("makes a damaging edit only by force", async () => {
    const file = await opened('text(utf8) a[1]; u8 b where (a == "x");', "78 00");
    await expect(file.set("a", "y")).rejects.toThrow("force: true");
    expect((await file.set("a", "y", { force: true })).warnings).toHaveLength(1);
    expect(await hexOf(file)).toBe("7900");
  });

  test("takes calls in order, with their values as they were, and goes on after a refusal", async () => {
    const file = await opened(ITEMS, "00");
    const item = { id: 0, name: "" };
    const calls = [1, 999, 2].flatMap((id) => [file.append("items", Object.assign(item, { id })), file.get("count")]);
    const results = await Promise.allSettled([...calls, hexOf(file), file.close()]);
    const [, one, refused, same, , two, bytes] = results.map(({ value, reason }) => value ?? reason);
    expect([one, refused, same, two, bytes]).toEqual([1, expect.any(Error), 1, 2, "0201000200"]);
  });
});

describe("a file on disk", () => {
  test("can be saved onto itself again and again", async () => {
    const path = onDisk("own", TWO_ITEMS);
    const file = await open(path, { layout: await compile(ITEMS) });
    await Promise.all([file.remove("items[0]"), file.save(path), file.set("items[0].name", "cd"), file.save(path)]);
    expect([fs.readFileSync(path, "hex"), await hexOf(file)]).toEqual(["0102026364", "0102026364"]);
    await file.close();
  });

  test("keeps its edits when a save fails", async () => {
    const file = await open(onDisk("kept", "01"), { layout: await compile("u8 a;") });
    await file.set("a", 2);
    await expect(file.save(join(folder, "absent/out"))).rejects.toThrow("no such file or folder");
    expect(await hexOf(file)).toBe("02");
    await file.close();
  });

  test("is not mixed with what another program has written to it", async () => {
    const path = onDisk("shared", "0102");
    const file = await open(path, { layout: await compile("u8 a, b;") });
    await file.set("a", 9);
    fs.writeFileSync(path, hex("030405"));
    await expect(file.save(path)).rejects.toThrow("has changed on disk");
    expect(fs.readFileSync(path, "hex")).toBe("030405");
    await file.close();
  });
});

test.each([
  [() => open(hex("0102030405")), "No preset matches"],
  [() => open(hex("00"), { layout: "zipp" }), "Did you mean zip?"],
  [() => open(hex("00"), { layout: "u8 a;" }), "compile(text)"],
  [() => open(hex("00"), { layout: compile("u8 a;") }), "what compile() resolves to"],
  [async () => open(hex("00"), await compile("u8 a;")), "options must be an object"],
  [() => open(join(folder, "absent")), "no such file"],
  [() => open(folder), "it is a folder"],
  [() => open(7), "not Number"],
  [() => compile("u8 a;", { endian: "BE" }), "one of little, big"],
  [() => compile("u8 a;", { define: ["A"] }), "no option define"],
  [() => compile("struct A { int a; };", { language: "c", abi: "z80" }), "z80"],
  [() => compile(hex("00")), "must be a string"],
  [(file) => file.get("items["), "is not a path"],
  [(file) => file.set("items[2].id", 1), "no such element"],
  [(file) => file.remove(), "must be a string"],
  [(file) => all(file.elements("item")), "Did you mean items?"],
  [(file) => all(file.elements("count")), "count is not an array"],
  [(file) => file.close().then(() => file.get("count")), "closed"],
  [(file) => file.close().then(() => all(file.stream())), "closed"],
])("%s rejects with an Error", async (call, message) => {
  const error = await call(await opened(ITEMS, TWO_ITEMS)).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(Error);
  expect(error.message).toContain(message);
});
