import fc from "fast-check";
import { expect, test } from "vitest";
import { combine, shift, swapBytes } from "./bitwise";

const bytes = (hex) => Uint8Array.from(Buffer.from(hex, "hex"));
const bitString = (array) => Array.from(array, (byte) => byte.toString(2).padStart(8, "0")).join("");

test("a key repeats over the bytes", () => {
  expect(combine(bytes("0ff0aa"), "xor", bytes("ff01"))).toEqual(bytes("f0f155"));
  expect(combine(bytes("0ff0aa"), "and", bytes("3c"))).toEqual(bytes("0c3028"));
  expect(combine(bytes("0ff0aa"), "or", bytes("3c"))).toEqual(bytes("3ffcbe"));
});

test("shifts and rotations agree with cutting a string of bits", () => {
  const direction = fc.constantFrom("left", "right");
  const property = fc.property(
    fc.uint8Array({ minLength: 1 }),
    direction,
    fc.nat(100),
    fc.boolean(),
    (input, direction, bits, rotates) => {
      const text = bitString(input);
      const around = rotates ? text.repeat(13) : "0".repeat(104);
      const start = around.length + (direction === "left" ? bits : -bits);
      const expected = (around + text + around).slice(start, start + text.length);
      expect(bitString(shift(input, { direction, bits, rotates, unitBytes: input.length }))).toBe(expected);
    },
  );
  fc.assert(property, { seed: 6, numRuns: 500 });
});

test("bytes can be shifted each by itself", () => {
  expect(shift(bytes("81f0"), { direction: "left", bits: 1, rotates: false, unitBytes: 1 })).toEqual(bytes("02e0"));
  expect(shift(bytes("81f0"), { direction: "right", bits: 1, rotates: true, unitBytes: 1 })).toEqual(bytes("c078"));
});

test("swapping agrees with Node's Buffer", () => {
  const input = bytes("000102030405060708090a0b0c0d0e0f");
  for (const size of [2, 4, 8])
    expect([...swapBytes(input, size)]).toEqual([...Buffer.from(input)[`swap${size * 8}`]()]);
});
