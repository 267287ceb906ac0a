import { expect, test } from "vitest";
import { fromHex } from "../../bytes/hex";
import { likelyTypes } from "./likely";

const typesOf = (hex, bits = fromHex(hex).length * 8) =>
  likelyTypes({ sample: fromHex(hex), bits, isByteAligned: true, endian: "little" });

// The bytes are from Python's struct.pack and str.encode.
test.each([
  ["80020000", "u32"],
  ["00000280", "u32be"],
  ["feffffff", "i32"],
  ["9a99993f", "f32"],
  ["3ffb333333333333", "f64be"],
  ["9a99993f 9a99d93f 66660640", "f32[3]"],
  ["9a99993f 9a99d93f", "f32[2]"],
  ["52494646", "char[4]"],
  ["416461000000", "char[6]"],
  ["c3a974c3a9", "text(utf8)[5]"],
  ["410064006100", "text(utf16le)[6]"],
  ["8f1be3c49a07d2f1ee5b90", "bytes[11]"],
])("%s is most likely %s", (hex, type) => expect(typesOf(hex)[0]).toBe(type));

test("one selected byte also offers the wider types that start there", () => {
  expect(typesOf("48656c6c6f00", 8)).toEqual(expect.arrayContaining(["u8", "u32", "text(utf8, end: 0)"]));
});

test("selected bits give a type of that width", () => expect(typesOf("ff", 3)).toEqual(["u3", "i3"]));
