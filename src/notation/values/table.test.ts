import fc from "fast-check";
import { expect, test } from "vitest";
import { bytesOf, hexOf } from "../../text/testing";
import { selectionTypes } from "./selection";
import { VALUE_TYPES } from "./table";

const typeNamed = (name) => VALUE_TYPES.find((type) => type.name === name);

// From Python's struct, datetime, uuid and ipaddress, and the formats' own examples.
test.each([
  ["u32", "little", "e6040000", "1254"],
  ["i16", "big", "fffe", "-2"],
  ["u64", "little", "0100000000002000", "9007199254740993"],
  ["f32", "big", "3dcccccd", "0.1"],
  ["f16", "little", "003e", "1.5"],
  ["f32 parts", "big", "c0490fdb", "- 128 0x490FDB"],
  ["ULEB128", "big", "ac02", "300"],
  ["SLEB128", "little", "c0bb78", "-123456"],
  ["ZigZag", "little", "03", "-2"],
  ["VLQ", "little", "c000", "8192"],
  ["Digits", "little", "313233", "123"],
  ["BCD", "big", "20240501", "20240501"],
  ["UTF-8", "big", "c3a9", "é"],
  ["UTF-16", "big", "03a9", "Ω"],
  ["UTF-16", "little", "35d8e1df", "𝟡"],
  ["UTF-32", "big", "0000202e", "U+202E"],
  ["Unix time", "big", "7fffffff", "2038-01-19 03:14:07"],
  ["Unix ms", "big", "ffffffffffffffff", "1969-12-31 23:59:59.999"],
  ["Mac time", "big", "7c25b080", "1970-01-01 00:00:00"],
  ["DOS time", "little", "c163a158", "2024-05-01 12:30:02"],
  ["FILETIME", "big", "019db1ded53e8001", "1970-01-01 00:00:00.0000001"],
  ["GUID", "little", "33221100554477668899aabbccddeeff", "00112233-4455-6677-8899-aabbccddeeff"],
  ["IPv4", "big", "c0000201", "192.0.2.1"],
  ["IPv6", "little", "20010db8000000000000000000000001", "2001:db8::1"],
  ["RGB", "little", "0088ff", "#FF8800"],
])("%s, %s-endian: %s is %s", (name, endian, hex, text) => {
  const type = typeNamed(name);
  expect(type.read(bytesOf(hex), endian)).toMatchObject({ text, byteLength: hex.length / 2 });
  expect(hexOf(type.write(text, endian, 1))).toBe(hex);
});

test.each(VALUE_TYPES)("$name, typed as it is shown, gives the same bytes", (type) => {
  const sparse = fc.array(fc.oneof(fc.constantFrom(0, 0, 0x31), fc.nat(255)), { maxLength: 20, size: "max" });
  const law = fc.property(sparse, fc.constantFrom("little", "big"), (list, endian) => {
    const bytes = Uint8Array.from(list);
    const value = type.read(bytes, endian);
    if (!value || value.text === "NaN") return;
    expect(hexOf(type.write(value.text, endian, value.byteLength))).toBe(hexOf(bytes.subarray(0, value.byteLength)));
  });
  fc.assert(law, { seed: 1, numRuns: 300 });
});

test.each([
  ["u8", "256", "0 to 255"],
  ["i8", "1.5", "whole number"],
  ["f16", "70000", "too large for f16"],
  ["Unix time", "2023-02-30", "a time that exists"],
  ["Unix time", "1969-12-31", "earliest time is 1970-01-01"],
  ["DOS time", "2024-05-01 12:00:01", "even seconds"],
  ["IPv4", "1.2.3.256", "192.0.2.1"],
  ["UTF-8", "U+D800", "cannot write"],
])("%s refuses %s", (name, text, message) => {
  expect(() => typeNamed(name).write(text, "little", 1)).toThrow(message);
});

test("the selection is one integer of any size", () => {
  const bytes = bytesOf("00".repeat(16) + "80");
  const [unsigned, signed] = selectionTypes({ bytes, bitOffset: 0, bitLength: 136, bitOrder: "msb" });
  expect([unsigned.read(bytes, "little").text, signed.read(bytes, "little").text]).toEqual([
    `${2n ** 135n}`,
    `${-(2n ** 135n)}`,
  ]);
  expect(unsigned.read(bytes, "big").text).toBe("128");
});

test("selected bits are read and written without their neighbours", () => {
  const bytes = bytesOf("fdbf");
  const [unsigned] = selectionTypes({ bytes, bitOffset: 5, bitLength: 5, bitOrder: "msb" });
  expect(unsigned.read(bytes, "little").text).toBe(String(0b10110));
  expect(hexOf(unsigned.write("0", "little", 2))).toBe("f83f");
});
