import { expect, test } from "vitest";
import { spliceBytes } from "../../document/change";
import { decoding } from "./testing";

const ENDLESS = { size: 2 ** 40, read: (offset, length) => new Uint8Array(length) };
const RECORDS = "struct R { u8 n; bytes b[n]; }; R rs[];";

test("a job is answered while a long one runs, and the long one can be cancelled", async () => {
  const { service, run } = await decoding(RECORDS, ENDLESS);
  const survey = service.run(100, 0, "survey", undefined);
  expect((await run("field", { path: "rs[5].n" })).start).toBe(40);
  service.cancel(100);
  expect(await survey).toBeUndefined();
});

test("a change ends the jobs on the old bytes, and a job for an old revision never runs", async () => {
  const { service } = await decoding(RECORDS, ENDLESS);
  const survey = service.run(1, 0, "survey", undefined);
  service.change([spliceBytes(0, 1, Uint8Array.of(9))], 1);
  expect(await survey).toBeUndefined();
  expect(await service.run(2, 0, "field", { path: "rs[0].n" })).toBeUndefined();
  expect((await service.run(3, 1, "field", { path: "rs[0].n" })).value.value).toBe("9");
});

test("broken text leaves the last good layout in use, unless it is another layout", async () => {
  const { service, run } = await decoding("u8 a;", "07");
  expect((await service.compile({ language: "loupe", text: "u8 a" }, true)).diagnostics).not.toEqual([]);
  expect((await run("field", { path: "a" })).value).toBe("7");
  await service.compile({ language: "loupe", text: "u8 a" }, false);
  expect(await run("field", { path: "a" })).toBeUndefined();
});

test("a wrong path is refused at the step where it goes wrong", async () => {
  const { run } = await decoding("u8 width; u8 xs[];", "00 01 02");
  expect(await run("resolvePath", { path: " xs[-1]" })).toBe("xs[1]");
  await expect(run("resolvePath", { path: "xs[2]" })).rejects.toThrow("xs has 2 elements");
  await expect(run("resolvePath", { path: "widht" })).rejects.toThrow("Did you mean width?");
});
