import fc from "fast-check";
import { expect, test } from "vitest";
import { CHUNK_BYTES, chunksOf, decodeChunks, decodeRange, findInvalid, readSpans, wholeCharacters } from "./chunks";
import { planConversion } from "./convert";
import { encodingOf, loadEncoding } from "./encodings";
import { TextRuler } from "./measure";
import { bytesOf, hexOf, textSource, utf8 } from "./testing";

const IDS = [
  "utf8",
  "mutf8",
  "utf16le",
  "utf16be",
  "utf32le",
  "cp1252",
  "shiftjis",
  "eucjp",
  "gb18030",
  "big5",
  "iso2022jp",
];
const anyBytes = fc.oneof(
  fc.uint8Array({ minLength: 1, maxLength: 200 }),
  fc
    .array(fc.constantFrom(0x1b, 0x24, 0x42, 0x30, 0x81, 0xa4, 0xd8, 0xdc, 0xed, 0xb0, 0xf0, 0xc0), {
      minLength: 1,
      maxLength: 200,
      size: "max",
    })
    .map((bytes) => Uint8Array.from(bytes)),
);

test.each(IDS)("in %s, a byte belongs to the same character wherever reading starts", async (id) => {
  const encoding = await loadEncoding(id);
  const law = fc.asyncProperty(anyBytes, fc.nat(), fc.nat(1), async (bytes, pick, shift) => {
    const source = textSource(bytes, encoding, shift % encoding.unitBytes);
    const start = pick % bytes.length;
    const whole = await readSpans(source, { start: 0, end: bytes.length });
    const later = whole.filter((span) => span.byteOffset + span.byteLength > start);
    expect(await readSpans(source, { start, end: bytes.length })).toEqual(later);
  });
  await fc.assert(law, { seed: 1, numRuns: 200 });
});

test.each(IDS)("in %s, decoding in chunks equals decoding at once", async (id) => {
  const encoding = await loadEncoding(id);
  const law = fc.asyncProperty(anyBytes, fc.integer({ min: 1, max: 20 }), async (bytes, chunkBytes) => {
    let text = "";
    for (const chunk of chunksOf({ start: 0, end: bytes.length }, chunkBytes)) {
      text += (await decodeRange(textSource(bytes, encoding), chunk)).text;
    }
    expect(text).toBe(encoding.decode(bytes).text);
  });
  await fc.assert(law, { seed: 1, numRuns: 100 });
});

test.each(["shiftjis", "gb18030", "euckr"])("a long line of %s keeps in step from an odd offset", async (id) => {
  const encoding = await loadEncoding(id);
  const text = `a${"日本".repeat(10_000)}`;
  const source = textSource(encoding.encode(text).bytes, encoding);
  expect(await readSpans(source, { start: 30_002, end: 30_003 })).toMatchObject([{ byteOffset: 30_001, text: "日" }]);
  expect((await decodeRange(source, { start: 0, end: source.size })).text).toBe(text);
});

test("a pass keeps in step through a line longer than a chunk", async () => {
  const encoding = await loadEncoding("gb18030");
  const text = `a${"日本".repeat(CHUNK_BYTES / 2)}`;
  const source = textSource(encoding.encode(text).bytes, encoding);
  let decoded = "";
  for await (const chunk of decodeChunks(source, { start: 0, end: source.size })) decoded += chunk.text;
  expect(decoded === text).toBe(true);
});

test("a range widens to whole characters", async () => {
  expect(await wholeCharacters(textSource(utf8("a€€b")), { start: 2, end: 5 })).toEqual({ start: 1, end: 7 });
});

test("the next invalid sequence is found past a character that straddles two chunks", async () => {
  const bytes = new Uint8Array(CHUNK_BYTES + 10).fill(0x41);
  bytes.set(bytesOf("e2 82 ac 41 c0 af"), CHUNK_BYTES - 1);
  const found = await findInvalid(textSource(bytes), { start: 0, end: bytes.length });
  expect(found).toMatchObject({ byteOffset: CHUNK_BYTES + 3, fault: "overlong" });
});

test("lengths are counted in units, code points and lines", async () => {
  const bytes = utf8("é𝟡\n".repeat(100_000));
  const ruler = new TextRuler(textSource(bytes));
  const range = { start: 0, end: bytes.length };
  expect(await ruler.measure(range)).toEqual({ utf16Units: 400_000, codePoints: 300_000, lineFeeds: 100_000 });
  expect(ruler.cost(range)).toBe(bytes.length - CHUNK_BYTES);
});

test.each([
  ["\ufeffé", "utf16be", true, "feff00e9", []],
  ["\ufeffé", "utf8", false, "c3a9", []],
  [
    "é€€𝟡",
    "latin1",
    false,
    "e93f3f3f",
    [
      ["€", 2],
      ["𝟡", 1],
    ],
  ],
])("%s converts to %s", async (text, id, withMark, hex, missing) => {
  const source = textSource(utf8(text));
  const plan = await planConversion(source, { start: 0, end: source.size }, { encoding: encodingOf(id), withMark });
  expect([plan.parts.map(hexOf).join(""), [...plan.missing]]).toEqual([hex, missing]);
});
