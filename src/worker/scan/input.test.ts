import { expect, test, vi } from "vitest";
import { noise } from "../../scan/testing";
import { blobInput, documentInput } from "./input";

async function drained(chunks) {
  const parts = [];
  for await (const chunk of chunks) parts.push(Buffer.from(chunk));
  return Buffer.concat(parts);
}

test("a browser without a BYOB reader gets the same bytes", async () => {
  const bytes = Buffer.from(noise(5 << 20));
  const input = blobInput(new Blob([bytes]));
  expect((await drained(input.chunks(3, input.size))).equals(bytes.subarray(3))).toBe(true);
  const stream = vi.spyOn(Blob.prototype, "stream").mockImplementation(() => new ReadableStream());
  expect((await drained(input.chunks(3, input.size))).equals(bytes.subarray(3))).toBe(true);
  expect(stream).toHaveBeenCalled();
  stream.mockRestore();
});

test("edits are read in place of the file's bytes", async () => {
  const input = documentInput(new Blob(["abcdef"]), [
    { kind: "file", offset: 4, length: 2 },
    { kind: "fill", pattern: Buffer.from("-"), length: 3 },
    { kind: "bytes", bytes: Buffer.from("!") },
  ]);
  expect(String(await drained(input.chunks(0, input.size)))).toBe("ef---!");
});

test("reading goes on when a stream stalls", async () => {
  const stalling = new ReadableStream({ type: "bytes", start: (stream) => stream.enqueue(Uint8Array.of(97, 98)) });
  const stream = vi.spyOn(Blob.prototype, "stream").mockImplementationOnce(() => stalling);
  expect(String(await drained(blobInput(new Blob(["abcdef"])).chunks(0, 6)))).toBe("abcdef");
  stream.mockRestore();
});
