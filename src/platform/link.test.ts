import fc from "fast-check";
import { deflateRawSync, inflateRawSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { LinkError, readLink, writeLink } from "./link";

const packed = (content) => deflateRawSync(Buffer.from(content)).toString("base64url");
const unpacked = (text) => inflateRawSync(Buffer.from(text, "base64url"));
const LAYOUT = packed("u16 länge;");

describe("reading a link", () => {
  test("takes every key of a link that zlib packed, and ignores unknown ones", async () => {
    const keys = `lang=c&endian=big&bitorder=lsb&abi=i386&type=Row&name=a%20b+c.bin&at=4294967312&colour=red`;
    const link = await readLink(
      `#v=1&layout=${LAYOUT}&${keys}&import=c:/x.h:${packed("int x;")}&data=${packed([1, 2])}`,
    );
    expect(link).toEqual({
      source: {
        language: "c",
        text: "u16 länge;",
        endian: "big",
        bitOrder: "lsb",
        abi: "i386",
        type: "Row",
        imports: { "c:/x.h": "int x;" },
      },
      name: "a b+c.bin",
      at: 2 ** 32 + 16,
      data: Uint8Array.of(1, 2),
    });
  });

  test("keeps the macros of a build, and short enums", async () => {
    const source = { language: "c", text: "", defines: ["A", "B=(1 + 2) & 3"], shortEnums: true };
    expect((await readLink(writeLink({ source }))).source).toEqual(source);
    const typed = await readLink(`#v=1&layout=${LAYOUT}&define=N=6&shortenums`);
    expect(typed.source).toMatchObject({ defines: ["N=6"], shortEnums: true });
  });

  test("takes a preset, a hex offset, padding and another letter case", async () => {
    expect(await readLink("#v=1&preset=bmp&endian=BIG&at=0x12")).toMatchObject({
      preset: "bmp",
      at: 18,
      source: { endian: "big" },
    });
    expect((await readLink(`#v=1&layout=${packed("u8 x;")}==`)).source.text).toBe("u8 x;");
  });

  test("drops a byte-order mark and carriage returns", async () => {
    expect((await readLink(`#v=1&layout=${packed("\ufeffu8 a;\r\nu8 b;")}`)).source.text).toBe("u8 a;\nu8 b;");
  });

  test("keeps an import named __proto__ as plain data", async () => {
    const { source } = await readLink(`#v=1&layout=${LAYOUT}&import=__proto__:${packed("x")}`);
    expect(Object.entries(source.imports)).toEqual([["__proto__", "x"]]);
  });

  test.each(["", "#", "#top", "#a=b"])("finds no link in %j", async (fragment) => {
    expect(await readLink(fragment)).toBeUndefined();
  });

  test.each([
    [`#layout=${LAYOUT}`, "no version"],
    [`#v=2&layout=${LAYOUT}`, "needs a newer Byteloupe"],
    ["#v=1", "holds no layout"],
    ["#v=1&layout=", "layout ends early"],
    [`#v=1&layout=${LAYOUT}).`, "a character that does not belong"],
    ["#v=1&layout=____", "cannot be unpacked"],
    [`#v=1&layout=${LAYOUT}&endian=bi`, 'byte order is "bi", not little or big'],
    [`#v=1&layout=${LAYOUT}&at=-1`, "offset is not a number"],
    [`#v=1&layout=${LAYOUT}&import=riff`, "an import has no name"],
    [`#v=1&layout=${LAYOUT}${`&import=a:${LAYOUT}`.repeat(257)}`, "limit of 256 imports"],
  ])("refuses a faulty link with its reason (%#)", async (fragment, reason) => {
    await expect(readLink(fragment)).rejects.toThrow(reason);
  });

  test("notices a cut at any place in the layout or the data", async () => {
    const head = "#v=1&layout=";
    const layout = packed("struct Point { f32 x, y; };\nPoint points[];");
    const data = packed(Array.from({ length: 40 }, (_, index) => index * 37));
    for (let end = 0; end < layout.length; end++)
      await expect(readLink(head + layout.slice(0, end))).rejects.toThrow(LinkError);
    for (let end = 0; end < data.length; end++)
      await expect(readLink(`${head}${layout}&data=${data.slice(0, end)}`)).rejects.toThrow("cut short");
  });

  test("refuses what unpacks past a limit, counting a layout and its imports together", async () => {
    const spaces = (mebibytes) => packed(Buffer.alloc(mebibytes * 2 ** 20, " "));
    await expect(readLink(`#v=1&preset=bmp&data=${spaces(17)}`)).rejects.toThrow("limit of 16 MiB");
    await expect(readLink(`#v=1&layout=${spaces(1)}&import=a:${spaces(8)}`)).rejects.toThrow("limit of 8 MiB");
  });
});

describe("writing a link", () => {
  test("gives Base64url without padding that zlib unpacks", () => {
    const fragment = writeLink({
      source: { language: "loupe", text: "u8 é;", endian: "big" },
      data: Uint8Array.of(0xff, 0xfe),
    });
    const [, layout, data] = /^#v=1&layout=([\w-]+)&endian=big&data=([\w-]+)$/.exec(fragment);
    expect(unpacked(layout).toString()).toBe("u8 é;");
    expect([...unpacked(data)]).toEqual([0xff, 0xfe]);
  });

  test("names a preset instead of holding its text", () => {
    expect(writeLink({ source: { language: "loupe", text: "u8 x;" }, preset: "bmp" })).toBe("#v=1&preset=bmp");
  });

  test("is undone by reading", async () => {
    const text = fc.string({ unit: "grapheme" });
    const name = fc.oneof(fc.string({ minLength: 1 }), fc.string({ unit: "grapheme", minLength: 1 }));
    const optional = (arbitrary) => fc.option(arbitrary, { nil: undefined });
    const source = fc.record({
      language: fc.constantFrom("loupe", "c", "ksy"),
      text,
      endian: fc.constantFrom(undefined, "little", "big"),
      type: optional(name),
      imports: optional(fc.dictionary(name, text, { minKeys: 1, maxKeys: 3 })),
    });
    const link = fc.record({
      source,
      data: optional(fc.uint8Array()),
      name: optional(name),
      at: optional(fc.maxSafeNat()),
    });
    const roundTrip = async (given) =>
      void expect(await readLink(new URL(writeLink(given), "https://a.test").hash)).toEqual(given);
    await fc.assert(fc.asyncProperty(link, roundTrip), { seed: 1 });
  });
});
