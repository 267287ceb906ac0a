/** The files that are measured. Each is made on first use, from a fixed seed. */
import { createCipheriv } from "node:crypto";
import { closeSync, existsSync, fsyncSync, ftruncateSync, openSync, writeSync } from "node:fs";
import { join } from "node:path";

export const GIB = 2 ** 30;
export const RECORD_COUNT = 5_000_000;
/** Longer files repeat this many records, which is far more than a branch predictor can learn. */
const BLOCK_RECORDS = 500_000;
const MAX_RECORD_BYTES = 40;

export interface Setting {
  data: Data;
  /** Of the built page. */
  url: string;
}

function noise() {
  const cipher = createCipheriv("aes-128-ctr", Buffer.alloc(16, 1), Buffer.alloc(16));
  return (length: number) => cipher.update(Buffer.alloc(length));
}

/** Records as in contenders/records.loupe: names of 3 to 18 letters, and the optional field in half of them. */
function recordBlock(count: number) {
  const bytes = noise()(count * MAX_RECORD_BYTES);
  const starts = [];
  let at = 0;
  for (let id = 0; id < count; id++) {
    starts.push(at);
    const [flags, nameLength] = [bytes[at + 6], 3 + (bytes[at + 15] % 16)];
    bytes.writeUInt32LE(id, at);
    bytes.writeInt32LE(bytes.readInt16LE(at + 7), at + 7);
    bytes.writeFloatLE(bytes.readInt16LE(at + 11) / 8, at + 11);
    bytes[at + 15] = nameLength;
    at += 16;
    for (const end = at + nameLength; at < end; at++) bytes[at] = 0x61 + (bytes[at] % 26);
    if (flags & 1) at = bytes.writeUInt32LE(bytes.readUInt16LE(at), at);
  }
  return { bytes: bytes.subarray(0, at), starts };
}

/** Where a record starts, in any file of records that has it. */
export function recordOffset(index: number): number {
  const { bytes, starts } = recordBlock(BLOCK_RECORDS);
  return 4 + Math.floor(index / BLOCK_RECORDS) * bytes.length + starts[index % BLOCK_RECORDS];
}

export class Data {
  constructor(readonly folder: string) {}

  records(count: number): string {
    return this.file(`records-${count}.bin`, (handle) => {
      const { bytes } = recordBlock(Math.min(count, BLOCK_RECORDS));
      const header = Buffer.alloc(4);
      header.writeUInt32LE(count);
      writeSync(handle, header);
      for (let done = 0; done < count; done += BLOCK_RECORDS) writeSync(handle, bytes);
    });
  }

  /** It ends with `tail`. */
  random(size: number, tail: Buffer): string {
    return this.file(`random-${size}-${tail.toString("hex")}.bin`, (handle) => {
      const next = noise();
      for (let at = 0; at < size; at += 2 ** 24) writeSync(handle, next(Math.min(2 ** 24, size - at)));
      writeSync(handle, tail, 0, tail.length, size - tail.length);
    });
  }

  /** A sparse file that ends with `tail`. */
  zeros(size: number, tail = Buffer.alloc(0)): string {
    return this.file(`zeros-${size}-${tail.toString("hex")}.bin`, (handle) => {
      ftruncateSync(handle, size);
      writeSync(handle, tail, 0, tail.length, size - tail.length);
    });
  }

  private file(name: string, write: (handle: number) => void): string {
    const path = join(this.folder, name);
    if (existsSync(path)) return path;
    const handle = openSync(path, "w");
    write(handle);
    // Else the system would write it out during a measurement.
    fsyncSync(handle);
    closeSync(handle);
    return path;
  }
}
