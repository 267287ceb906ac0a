import fc from "fast-check";
import * as zlib from "node:zlib";
import { describe, expect, test } from "vitest";
import { readInteger, writeInteger } from "./bits";
import { CHECKSUMS, crc } from "./checksum";
import { deflate, inflate, InflatePool, Inflater } from "./deflate";
import { decodeFloat, encodeFloat, formatFloat } from "./float";
import { fromHex, toHex } from "./hex";
import { exact, parseInteger } from "./integer";
import { Reader } from "./reader";
import { memorySource } from "./source";
import { decodeVarint, encodeVarint } from "./varint";

const seeded = { seed: 1, numRuns: 300 };
const order = fc.record({ endian: fc.constantFrom("little", "big"), bitOrder: fc.constantFrom("msb", "lsb") });

describe("integers", () => {
  test("whole bytes read as Node reads them, across page borders", () => {
    fc.assert(
      fc.property(fc.uint8Array({ minLength: 20, maxLength: 20 }), fc.nat(12), (bytes, at) => {
        const reader = new Reader(memorySource(bytes), { pageBytes: 8, pagesKept: 1 });
        const buffer = Buffer.from(bytes);
        const [little, big] = ["little", "big"].map((endian) => ({ endian, bitOrder: "msb" }));
        expect(readInteger(reader, at * 8, 24, true, little)).toBe(buffer.readIntLE(at, 3));
        expect(readInteger(reader, at * 8, 64, false, big)).toBe(exact(buffer.readBigUInt64BE(at)));
      }),
      seeded,
    );
  });

  test("a write is read back and touches no other bit", () => {
    fc.assert(
      fc.property(fc.nat(15), fc.integer({ min: 1, max: 130 }), fc.bigInt(), order, (position, bits, raw, order) => {
        const bytes = new Uint8Array(20).fill(0xff);
        const value = exact(BigInt.asIntN(bits, raw));
        writeInteger(bytes, position, bits, value, order);
        expect(readInteger(memorySource(bytes), position, bits, true, order)).toBe(value);
        writeInteger(bytes, position, bits, -1, order);
        expect(bytes).toEqual(new Uint8Array(20).fill(0xff));
      }),
      seeded,
    );
  });

  test.each([
    ["0XFF", 255],
    [" −12 ", -12],
    ["0b1010_1010", 170],
    ["１２", 12],
    ["9007199254740993", 9007199254740993n],
    ["12abc", undefined],
  ])("%j is typed for %s", (text, value) => expect(parseInteger(text)).toBe(value));
});

describe("floats", () => {
  test("f32 and f64 are written as DataView writes them", () => {
    fc.assert(
      fc.property(fc.oneof(fc.double({ noNaN: true }), fc.double({ min: -9, max: 9, noNaN: true })), (value) => {
        const wanted = Buffer.alloc(12);
        wanted.writeFloatBE(value);
        wanted.writeDoubleLE(value, 4);
        expect(toHex(encodeFloat(value, "f32", "big")) + toHex(encodeFloat(value, "f64", "little"))).toBe(
          toHex(wanted),
        );
        expect(decodeFloat(encodeFloat(value, "f128", "big"), "f128", "big")).toBe(value);
      }),
      seeded,
    );
  });

  test("an f32 has the fewest digits that the platform reads back to it", () => {
    const eighths = fc.integer({ min: -1e6, max: 1e6 }).map((whole) => whole / 8);
    const everyday = fc.tuple(fc.nat(1e9), fc.integer({ min: -30, max: 20 })).map(([n, e]) => Number(`${n}e${e}`));
    fc.assert(
      fc.property(fc.oneof(fc.float({ noNaN: true }), eighths, everyday).map(Math.fround), (value) => {
        const rounded = Array.from({ length: 9 }, (_, at) => Number(value.toPrecision(at + 1)));
        const shortest = value && rounded.find((each) => Math.fround(each) === value);
        expect(Number(formatFloat(value, "f32"))).toBe(shortest);
      }),
      { ...seeded, numRuns: 5000 },
    );
  });

  test.each([
    ["f16", "7bff", "65500"],
    ["f16", "0001", "6e-8"],
    ["f16", "2e66", "0.1"],
    ["f16", "fc00", "-Infinity"],
    ["bf16", "4049", "3.14"],
    ["f32", "3dcccccd", "0.1"],
    ["f32", "5f000000", "9.223372e+18"],
    ["f80", "400eac44000000000000", "44100"],
  ])("%s %s is %s", (format, hex, text) => {
    expect(formatFloat(decodeFloat(fromHex(hex), format, "big"), format)).toBe(text);
    expect(toHex(encodeFloat(Number(text), format, "big"))).toBe(hex);
  });
});

test.each([
  ["uleb128", "e58e26", 624485],
  ["sleb128", "c0bb78", -123456],
  ["vlq", "ffff7f", 0x1fffff],
  ["ber_length", "26", 38],
  ["ber_length", "81c9", 201],
  ["ber_length", "820100", 256],
  ["sqlite_varint", "8100", 128],
  ["uleb128", "ffffffffffff7f", 2 ** 49 - 1],
  ["uleb128", "ffffffffffffff7f", 2n ** 56n - 1n],
  ["sleb128", "80808080808040", -(2 ** 48)],
  ["sqlite_varint", "ffffffffffffffffff", -1],
])("%s %s is %d", (format, hex, value) => {
  expect(decodeVarint(fromHex(hex), format)).toEqual({ value, length: hex.length / 2 });
  const inside = fromHex(`ff${hex}00`);
  expect(decodeVarint(inside, format, 1)).toEqual({ value, length: hex.length / 2 });
  expect(decodeVarint(inside, format, 1, hex.length / 2)).toBeUndefined();
  expect(toHex(encodeVarint(value, format))).toBe(hex);
});

describe("checksums of 123456789 are the check values of the CRC catalogue", () => {
  const model = (width, polynomial, initial, reflected, finalXor) =>
    crc({ width, polynomial, initial, reflected, finalXor });
  const ones = 2n ** 64n - 1n;
  test.each([
    ["CRC-32", CHECKSUMS.crc32, 0xcbf43926],
    ["CRC-16/ARC", CHECKSUMS.crc16, 0xbb3d],
    ["CRC-24/LTE-A", CHECKSUMS.crc24q, 0xcde703],
    ["CRC-16/IBM-3740", model(16, 0x1021n, 0xffffn, false, 0n), 0x29b1],
    ["CRC-5/USB", model(5, 5n, 0x1fn, true, 0x1fn), 0x19],
    ["CRC-7/MMC", model(7, 9n, 0n, false, 0n), 0x75],
    ["CRC-64/XZ", model(64, 0x42f0e1eba9ea3693n, ones, true, ones), 0x995dc9bbdf1939fan],
    ["Adler-32", CHECKSUMS.adler32, 0x091e01de],
  ])("%s", (_, start, wanted) => {
    const checksum = start();
    checksum.update(Buffer.from("1234"));
    checksum.update(Buffer.from("56789"));
    expect(checksum.value()).toBe(wanted);
  });
});

test("hex of any range is Node's", () => {
  const bytes = Buffer.from(Array.from({ length: 256 }, (_, byte) => byte));
  for (const to of [3, 4, 35, 36, 256]) expect(toHex(bytes, "", 3, to)).toBe(bytes.toString("hex", 3, to));
});

describe("a checksum that is reset and fed ranges gives what its definition does", () => {
  const sum = (values) => values.reduce((total, value) => total + value, 0);
  const weighted = (bytes) => sum(bytes.map((byte, at) => byte * (bytes.length - at)));
  const folded = (total) => (total > 0xffff ? folded((total % 0x10000) + Math.floor(total / 0x10000)) : total);
  const trailer = (packed, fromEnd) => packed.subarray(-fromEnd);
  test.each([
    ["crc32", (bytes) => trailer(zlib.gzipSync(Buffer.from(bytes)), 8).readUInt32LE()],
    ["adler32", (bytes) => trailer(zlib.deflateSync(Buffer.from(bytes)), 4).readUInt32BE()],
    ["fletcher8", (bytes) => (weighted(bytes) % 256) * 256 + (sum(bytes) % 256)],
    ["internet16", (bytes) => 0xffff - folded(sum(bytes.map((byte, at) => (at % 2 ? byte : byte * 256))))],
    ["sum", sum],
    ["sum8", (bytes) => sum(bytes) % 256],
    ["xor8", (bytes) => bytes.reduce((total, byte) => total ^ byte, 0)],
  ])("%s", (name, definition) => {
    const checksum = CHECKSUMS[name]();
    const check = (pieces) => {
      checksum.reset();
      for (const piece of pieces) checksum.update(Uint8Array.from([9, ...piece, 9]), 1, 1 + piece.length);
      expect(checksum.value()).toBe(definition(pieces.flat()));
    };
    fc.assert(fc.property(fc.array(fc.array(fc.nat(255), { maxLength: 40, size: "max" })), check), seeded);
    check([[255], Array(100_001).fill(255)]);
  });
});

describe("deflate", () => {
  const text = Buffer.from("many words ".repeat(30_000));

  test.each([
    ["deflate", zlib.deflateRawSync, zlib.inflateRawSync],
    ["zlib", zlib.deflateSync, zlib.inflateSync],
    ["gzip", zlib.gzipSync, zlib.gunzipSync],
  ])("%s agrees with zlib and finds its own end", (format, pack, unpack) => {
    const packed = pack(text);
    expect(text.equals(inflate(format, memorySource(packed), Infinity).bytes)).toBe(true);
    expect(unpack(deflate(format, text)).equals(text)).toBe(true);
    const inflater = new Inflater(format, memorySource(Buffer.concat([packed, text])), 0, packed.length + 99);
    while (inflater.state.kind === "running") inflater.step();
    expect(inflater.end).toBe(packed.length);
  });

  test("inflaters that share a pool and take turns give what zlib does, also after a damaged stream", () => {
    const pool = new InflatePool();
    const stream = fc.record({ length: fc.oneof(fc.nat(300), fc.nat(200_000)), from: fc.nat(999), level: fc.nat(9) });
    const numbers = Buffer.from(Array.from({ length: 40_000 }, (_, at) => (at * at) % 100_003).join());
    fc.assert(
      fc.property(fc.array(stream, { maxLength: 4 }), fc.nat(99), (streams, cutAt) => {
        const start = (packed, to = packed.length) => new Inflater("gzip", memorySource(packed), 0, to, pool);
        const spoilt = start(zlib.gzipSync(numbers.subarray(0, 999)).fill(255, 50, 60), cutAt);
        spoilt.step();
        expect(["cut", "damaged"]).toContain(spoilt.state.kind);
        const runs = streams.map(({ length, from, level }) => {
          const plain = numbers.subarray(from, from + length);
          return { plain, inflater: start(zlib.gzipSync(plain, { level })), chunks: [] };
        });
        while (runs.some(({ inflater }) => inflater.state.kind === "running")) {
          for (const { inflater, chunks } of runs) chunks.push(inflater.step());
        }
        for (const { plain, inflater, chunks } of runs) {
          expect([inflater.state.kind, plain.equals(Buffer.concat(chunks))]).toEqual(["done", true]);
        }
      }),
      { ...seeded, numRuns: 40 },
    );
  });

  test("a stream that is cut, damaged or too large says so", () => {
    const packed = zlib.deflateSync(text);
    expect(inflate("zlib", memorySource(packed.subarray(0, 40)), Infinity).state.kind).toBe("cut");
    expect(inflate("zlib", memorySource(text), Infinity).state.kind).toBe("damaged");
    expect(inflate("zlib", memorySource(packed), 1000).state.kind).toBe("tooLarge");
  });
});
