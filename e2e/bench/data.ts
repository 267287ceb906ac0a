/** The files that are measured. Each is made on first use, from a fixed seed. */
import { execFileSync } from "node:child_process";
import { createCipheriv } from "node:crypto";
import { closeSync, existsSync, fsyncSync, ftruncateSync, openSync, writeSync } from "node:fs";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";

export const GIB = 2 ** 30;
export const RECORD_COUNT = 5_000_000;
/** Longer files repeat this many records, which is far more than a branch predictor can learn. */
const BLOCK_RECORDS = 500_000;
const MAX_RECORD_BYTES = 40;
const FORMATS_SCRIPT = fileURLToPath(new URL("formats.py", import.meta.url));

export type Format = "zip" | "tar" | "sqlite" | "pcap" | "gnss";

export interface Setting {
  data: Data;
  /** Of the built page. */
  url: string;
  /** 1, or less for a trial. The benchmarks in Node multiply their sizes by it, and take this many rounds. */
  scale: number;
  rounds: number;
}

export const layoutPath = (name: string) => fileURLToPath(new URL(`layouts/${name}.loupe`, import.meta.url));

function noise() {
  const cipher = createCipheriv("aes-128-ctr", Buffer.alloc(16, 1), Buffer.alloc(16));
  return (length: number) => cipher.update(Buffer.alloc(length));
}

/** Each has a layout in `layouts/`. The layout `until` reads the files of `count`. */
type Shape = "count" | "length" | "terminator" | "tag";

/** Names have 3 to 18 letters, and the optional field is in half of the records, or under a tag in three quarters. */
function recordBlock(count: number, shape: Shape = "count") {
  const bytes = noise()(count * MAX_RECORD_BYTES);
  const starts = [];
  let at = 0;
  for (let id = 0; id < count; id++) {
    starts.push(at);
    if (shape === "tag") bytes[at + 6] %= 4;
    const [flags, nameLength] = [bytes[at + 6], 3 + (bytes[at + 15] % 16)];
    bytes.writeInt32LE(bytes.readInt16LE(at + 7), at + 7);
    at = bytes.writeFloatLE(bytes.readInt16LE(at + 11) / 8, at + 11);
    if (shape !== "terminator") at = bytes.writeUIntLE(nameLength, at, shape === "length" ? 4 : 1);
    for (const end = at + nameLength; at < end; at++) bytes[at] = 0x61 + (bytes[at] % 26);
    if (shape === "terminator") at = bytes.writeUInt8(0, at);
    if (shape === "tag" && flags < 3) at += flags;
    else if (flags & 1) at = bytes.writeUInt32LE(bytes.readUInt16LE(at), at);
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

  records(count: number, shape: Shape = "count"): string {
    return this.file(`records-${shape}-${count}.bin`, (handle) => {
      const { bytes, starts } = recordBlock(Math.min(count, BLOCK_RECORDS), shape);
      const header = Buffer.alloc(4);
      header.writeUInt32LE(count);
      writeSync(handle, header);
      for (let done = 0; done < count; done += BLOCK_RECORDS) {
        starts.forEach((start, index) => bytes.writeUInt32LE(done + index, start));
        writeSync(handle, bytes);
      }
    });
  }

  /** The id and the name of the last record of `records(count)`. */
  lastRecord(count: number): { id: number; name: string } {
    const { bytes, starts } = recordBlock(Math.min(count, BLOCK_RECORDS));
    const nameAt = starts.at(-1) + 16;
    return { id: count - 1, name: bytes.toString("ascii", nameAt, nameAt + bytes[nameAt - 1]) };
  }

  /** A file of that many entries, packets, rows or frames, written by Python. */
  format(format: Format, count: number): string {
    const path = join(this.folder, `${count}.${format}`);
    return this.file(basename(path), () => execFileSync("python3", [FORMATS_SCRIPT, format, String(count), path]));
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
