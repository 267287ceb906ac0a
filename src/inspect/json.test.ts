import fc from "fast-check";
import { expect, test } from "vitest";
import { treeOf } from "../decode/testing";
import { jsonOf } from "./json";

const seeded = { seed: 3, numRuns: 2000 };
const textOf = async (layout, bytes) => [...jsonOf((await treeOf(layout, bytes)).root)].join("");

test("an f32 is written with the fewest digits that give it back", async () => {
  const some = fc.oneof(
    fc.float({ noNaN: true, min: -1e8, max: 1e8 }),
    fc.integer().map((each) => Math.fround(each / 1000)),
  );
  const floats = fc.sample(some, seeded).filter((each) => each !== 0);
  const shortest = (value) =>
    [1, 2, 3, 4, 5, 6, 7, 8, 9]
      .map((digits) => Number(value.toPrecision(digits)))
      .find((each) => Math.fround(each) === value);
  expect(await textOf("f32 xs[];", Buffer.from(Float32Array.from(floats).buffer))).toBe(
    JSON.stringify({ xs: floats.map(shortest) }),
  );
});

test("integers of every length are written as JavaScript writes them", async () => {
  const powers = Array.from({ length: 16 }, (_, power) => 10 ** power);
  const integers = [0, 2 ** 31 - 1, 2 ** 31, -(2 ** 31), ...powers.flatMap((each) => [each - 1, each, -each])];
  const bytes = Buffer.from(BigInt64Array.from(integers, BigInt).buffer);
  expect(await textOf("i64 xs[];", bytes)).toBe(JSON.stringify({ xs: integers }));
});

test("any text is written as JavaScript writes it", async () => {
  const texts = [...fc.sample(fc.oneof(fc.string(), fc.string({ unit: "binary" })), seeded), "\ufeffa", '"\\\x7f\n'];
  const bytes = Buffer.concat(texts.flatMap((text) => [Buffer.of(Buffer.byteLength(text)), Buffer.from(text)]));
  const written = await textOf("struct R { text(utf8, prefix: u8) s; }; R rs[];", bytes);
  expect(written).toBe(JSON.stringify({ rs: texts.map((s) => ({ s })) }));
});
