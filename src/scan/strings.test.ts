import { expect, test } from "vitest";
import { findStrings } from "./strings";
import { collect, inputOf, noise } from "./testing";

const find = (bytes, options = {}) =>
  collect(findStrings(inputOf(bytes), { minCharacters: 4, narrow: "utf8", wide: "alphabets", ...options }));
const listed = async (bytes, options) =>
  (await find(bytes, options)).map(({ from, encoding, text }) => [from, encoding, text]);
const wide = (text) => Buffer.from(text, "utf16le");
const joined = (...parts) => Buffer.concat(parts.flatMap((part) => [Buffer.from(part), Buffer.from([1, 0x8f])]));

test("each string is listed once, in its encoding, at any window size", async () => {
  const bytes = joined(
    "abc",
    "hello",
    "Größer",
    wide("Привет, мир"),
    [0],
    wide("big end").swap16(),
    [0, 0],
    wide("odd one"),
  );
  for (const windowBytes of [1, 7, undefined]) {
    expect(await listed(bytes, { windowBytes })).toEqual([
      [5, "ascii", "hello"],
      [12, "utf8", "Größer"],
      [22, "utf16le", "Привет, мир"],
      [49, "utf16be", "big end"],
      [69, "utf16le", "odd one"],
    ]);
  }
});

test("UTF-16 between zeros takes the order that starts at an even offset", async () => {
  expect(await listed(wide("\0name\0"))).toEqual([[2, "utf16le", "name"]]);
  expect(await listed(wide("\0name\0").swap16())).toEqual([[2, "utf16be", "name"]]);
});

test("ASCII is not taken for Chinese", async () => {
  const bytes = Buffer.from("plain words of some length here");
  expect(await listed(bytes, { wide: "all", narrow: undefined })).toEqual([]);
  expect((await listed(wide("这是一个测试字符串"), { wide: "all", narrow: undefined }))[0]).toEqual([
    0,
    "utf16le",
    "这是一个测试字符串",
  ]);
});

test("ASCII strings are those that a regular expression finds", async () => {
  const bytes = noise(300_000);
  const wanted = [
    ...Buffer.from(bytes)
      .toString("latin1")
      .matchAll(/[\t -~]{6,}/g),
  ].map((match) => [match.index, "ascii", match[0]]);
  expect(await listed(bytes, { narrow: "ascii", wide: undefined, minCharacters: 6 })).toEqual(wanted);
});

test("the filter sees the part of a long string that is not shown", async () => {
  const [found, ...others] = await find(joined(`${"x".repeat(3000)}Needle`, "other"), { filter: "needle" });
  expect([found.from, found.to, found.isCut, others]).toEqual([0, 3006, true, []]);
});

test("UTF-16 at an odd offset keeps its order", async () => {
  for (const text of ["hello world", "тестовый текст"]) {
    const around = (lead, bytes) => Buffer.concat([Buffer.of(lead), bytes, Buffer.of(0, 0, 0x8f)]);
    const options = { narrow: undefined, endian: "little" };
    expect(await listed(around(1, wide(text)), options)).toEqual([[1, "utf16le", text]]);
    expect(await listed(around(0, wide(text)), options)).toEqual([[1, "utf16le", text]]);
    expect(await listed(around(1, wide(text).swap16()), options)).toEqual([[1, "utf16be", text]]);
  }
});

test("small numbers before UTF-16 do not turn its order", async () => {
  const ended = (...parts) => Buffer.concat([...parts, Buffer.of(0, 0, 0x8f)]);
  const little = { narrow: undefined, endian: "little" };
  expect(await listed(ended(Buffer.of(1, 2, 0), wide("Hello world")), little)).toEqual([[3, "utf16le", "Hello world"]]);
  expect(await listed(ended(wide("Časopis")), little)).toEqual([[0, "utf16le", "Časopis"]]);
  expect(await listed(ended(wide("Časopis").swap16()), { ...little, endian: "big" })).toEqual([
    [0, "utf16be", "Časopis"],
  ]);
});
