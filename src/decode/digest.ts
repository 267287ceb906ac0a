import { CHECKSUMS, crc, type Checksum } from "../bytes/checksum";
import type { Integer } from "../bytes/integer";
import { Fault } from "./fault";
import type { ByteRange, Value } from "./node";
import { byteLength, CHUNK_BYTES, sliceOf } from "./stream";
import { isTrue, toInteger, toNumber } from "./values";

export type ChecksumName = keyof typeof CHECKSUMS | "crc";

/** How many of the general CRC's arguments describe it. */
export const CRC_PARAMETERS = 5;

function starter(name: ChecksumName, parameters: readonly Value[]): () => Checksum {
  if (name !== "crc") return CHECKSUMS[name];
  const [width = null, polynomial = null, initial = null, reflected = null, finalXor = null] = parameters;
  if (!(toNumber(width) >= 1 && toNumber(width) <= 64)) throw new Fault("a CRC is from 1 to 64 bits wide");
  return crc({
    width: Number(toInteger(width)),
    polynomial: BigInt(toInteger(polynomial)),
    initial: BigInt(toInteger(initial)),
    reflected: isTrue(reflected),
    finalXor: BigInt(toInteger(finalXor)),
  });
}

/** Bit fields that lie side by side make whole bytes together. */
function joinNeighbours(ranges: readonly ByteRange[]): ByteRange[] {
  const joined: ByteRange[] = [];
  for (const range of ranges) {
    const last = joined.at(-1);
    if (last?.space === range.space && last.end === range.start)
      joined[joined.length - 1] = { ...last, end: range.end };
    else joined.push(range);
  }
  return joined;
}

/** A checksum of the ranges, one after another. A long one can pause, and is worked out once. */
export function digest(name: ChecksumName, parameters: readonly Value[], ranges: readonly ByteRange[]): Integer {
  const parts = joinNeighbours(ranges);
  const begin = () => ({ checksum: starter(name, parameters)(), part: 0, at: 0 });
  const space = parts.find((part) => byteLength(part) > CHUNK_BYTES)?.space;
  const nameOf = (part: ByteRange) => `${part.space.id} ${part.start} ${part.end} ${sliceOf(part, 0, 64).join()}`;
  const state =
    space?.memo.resume(`${name} ${parameters.map(toInteger).join()} ${parts.map(nameOf).join()}`, begin) ?? begin();
  for (let part = parts[state.part]; part; part = parts[state.part]) {
    const bytes = sliceOf(part, state.at, CHUNK_BYTES);
    state.checksum.update(bytes);
    state.at += CHUNK_BYTES;
    if (bytes.length < CHUNK_BYTES) [state.part, state.at] = [state.part + 1, 0];
    space?.clock.tick(256);
  }
  return state.checksum.value();
}
