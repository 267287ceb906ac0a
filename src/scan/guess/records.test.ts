import { expect, test } from "vitest";
import { layoutOf } from "../../layout/testing";
import { collect, inputOf, noise } from "../testing";
import { proposeRecords } from "./records";

const propose = async (bytes) => (await collect(proposeRecords(inputOf(bytes))))[0];

test("a counted big-endian dump gets its header, size, types and a layout that compiles", async () => {
  const random = noise(3000);
  const bytes = Buffer.alloc(8 + 500 * 28);
  bytes.write("DUMP");
  bytes.writeUInt32BE(500, 4);
  for (let row = 0, at = 8; row < 500; row++, at += 28) {
    bytes.writeUInt32BE(row + 1, at);
    bytes.writeFloatBE(15 + (random[row] * 256 + random[row + 500]) / 3001, at + 4);
    bytes.writeInt16BE(random[row + 1000] * 3 - 400, at + 8);
    bytes.writeUInt16BE(random[row + 1500] * 7, at + 10);
    bytes.write(["north", "south-east", "west", "Centre"][random[row + 2000] % 4], at + 12);
    bytes.writeUInt32BE(1_700_000_000 + 60 * row, at + 24);
  }
  const { guess, layout } = await propose(bytes);
  expect(guess).toMatchObject({
    headerBytes: 8,
    recordBytes: 28,
    count: 500,
    endian: "big",
    countField: { offset: 4, size: 4 },
  });
  expect(guess.columns.map(({ type, size }) => `${type} ${size}`)).toEqual([
    "unsigned 4",
    "float 4",
    "signed 2",
    "unsigned 2",
    "text 12",
    "unsigned 4",
  ]);
  expect(layout).toContain("u32 time_24 [[time(unix)]];");
  expect((await layoutOf(layout)).root.members.at(-1).name).toBe("records");
});

test("noise, zeros, prose and tiny files have no records", async () => {
  const words = "the of a record in file bytes is when and every layout reads".split(" ");
  const prose = Buffer.from([...noise(9000)].map((byte) => words[byte % words.length]).join(" "));
  for (const bytes of [noise(50_000), noise(100), new Uint8Array(5000), prose, [1, 2], []])
    expect(await propose(bytes)).toBeUndefined();
});

test("a dump cut off inside a record is still read from its start", async () => {
  const bytes = Buffer.alloc(12 * 200);
  for (let row = 0; row < 200; row++) {
    bytes.writeUInt32LE(row, row * 12);
    bytes.writeDoubleLE(20 + 10 * Math.sin(row * row), row * 12 + 4);
  }
  const { layout } = await propose(bytes.subarray(0, -5));
  expect(layout).toMatch(/u32 counter_0;.*f64 value_4;.*records\[199\];\nbytes rest\[\];/s);
});
