import { createHash } from "node:crypto";
import { expect, test } from "vitest";
import { collect, inputOf } from "../testing";
import { hashBytes } from "./algorithms";

const sample = (length) => Uint8Array.from({ length }, (_, index) => (index * index + 7 * index) % 251);
const digests = async (input, request) =>
  (await collect(hashBytes(input, { from: 0, to: input.size, seed: 0, ...request }))).map(({ hex }) => hex);

const NAMES = ["CRC-32", "Adler-32", "MurmurHash3 x86 32", "MurmurHash3 x64 128", "XXH32", "XXH64", "XXH3 64"];
/** From Python's zlib, mmh3 5.3 and xxhash 4.0. */
const VECTORS = [
  [
    0,
    0,
    [
      "00000000",
      "00000001",
      "00000000",
      "00000000000000000000000000000000",
      "02cc5d05",
      "ef46db3751d8e999",
      "2d06800538d394c2",
    ],
  ],
  [
    3,
    0,
    [
      "c4212252",
      "0025001b",
      "1605a329",
      "6b61136a34c13749b1f28de03c2256a0",
      "b216ef00",
      "bb3a592908a981a8",
      "f4f33fa3678ce51e",
    ],
  ],
  [
    15,
    1,
    [
      "d7eab4c0",
      "1cd604e1",
      "8d435783",
      "7ebb96dff064f360a5d45f518fac5b54",
      "919706d3",
      "93335cafa7221de8",
      "924624f43f5a54b8",
    ],
  ],
  [
    31,
    4294967295,
    [
      "3d78e827",
      "b4280d60",
      "64309138",
      "59246be61f51529fa6420f16b8bb5a0f",
      "8eb30634",
      "d72b76b839e357b1",
      "93f1a95b3347f8ca",
    ],
  ],
  [
    200003,
    42,
    [
      "af6e147c",
      "646b80f9",
      "099d8789",
      "d470dbfc59866fc4097bb6b7e583505f",
      "f67f9b17",
      "b3c1a364dd355d22",
      "963617d98740403d",
    ],
  ],
];

test.each(VECTORS)("%i bytes with seed %i hash as in Python, however they are cut", async (length, seed, wanted) => {
  for (const chunkBytes of [13, 1 << 20]) {
    expect(await digests(inputOf(sample(length), chunkBytes), { names: NAMES, seed })).toEqual(wanted);
  }
});

test("a range hashes as in OpenSSL", async () => {
  const bytes = sample(100_000);
  const names = ["MD5", "SHA-1", "SHA-256", "SHA-512"];
  const wanted = names.map((name) => createHash(name.replace("-", "")).update(bytes.subarray(5, 70_001)).digest("hex"));
  expect(await digests(inputOf(bytes, 999), { names, from: 5, to: 70_001 })).toEqual(wanted);
});
