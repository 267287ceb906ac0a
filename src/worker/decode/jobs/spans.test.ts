import { deflateSync } from "node:zlib";
import { expect, test } from "vitest";
import { decoding } from "../testing";

async function spansOf(text, content, start, end, space = "") {
  const { run } = await decoding(text, content);
  await run("survey");
  const { spans } = await run("spans", { space, start, end });
  return spans.map((span) => [span.path, span.start, span.end]);
}

test("bit fields are found down to the bit", async () => {
  expect(await spansOf("u3 a; u7 b; u6 c; u8 d;", "00 00 00", 4, 12)).toEqual([
    ["b", 3, 10],
    ["c", 10, 16],
  ]);
});

test("a field positioned from an element far away is found", async () => {
  const text = "struct E { u8 at; u8 body @ at; }; E es[2];";
  expect(await spansOf(text, "05 04 00 00 AA BB", 24, 48)).toEqual([
    ["es[1].body", 32, 40],
    ["es[0].body", 40, 48],
  ]);
});

test("overlapping fields share out the bits, the first declared first", async () => {
  expect(await spansOf("union U { u8 low; u16 whole; }; U u;", "00 00", 0, 16)).toEqual([
    ["u.low", 0, 8],
    ["u.whole", 8, 16],
  ]);
});

test("a field that lies in padding shows over it", async () => {
  const spans = await spansOf("skip(4); u8 last; u8 a @ 1; u8 b @ 3;", "00 00 00 00 00", 0, 40);
  const padding = spans[0][0];
  expect(spans).toEqual([
    [padding, 0, 8],
    ["a", 8, 16],
    [padding, 16, 24],
    ["b", 24, 32],
    ["last", 32, 40],
  ]);
});

test("a transformed field is one span outside, and its members inside", async () => {
  const [text, bytes] = ["struct S { u8 a, b; }; S s size(sizeof($file)) via(zlib);", deflateSync(Buffer.of(1, 2))];
  expect(await spansOf(text, bytes, 0, 16)).toEqual([["s", 0, bytes.length * 8]]);
  expect(await spansOf(text, bytes, 8, 16, "s")).toEqual([["s.b", 8, 16]]);
});

test("an array whose first element is cut short covers nothing", async () => {
  expect(await spansOf("u8 n; uleb128 xs[n] size(1);", "01 80", 0, 16)).toEqual([["n", 0, 8]]);
});

test("nothing after the range is read", async () => {
  let farthest = 0;
  const read = (offset, length) => ((farthest = Math.max(farthest, offset + length)), new Uint8Array(length));
  const { run } = await decoding("struct R { u8 n; bytes b[n]; }; R rs[1000000000]; u8 last;", { size: 2e9, read });
  expect((await run("spans", { space: "", start: 0, end: 800 })).spans).toHaveLength(100);
  expect(farthest).toBeLessThan(2 ** 20);
});
