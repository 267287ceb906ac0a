import { CHECKSUMS, crc, type Checksum } from "../bytes/checksum";
import type { Integer } from "../bytes/integer";
import { Fault } from "./fault";
import type { ByteRange, Value } from "./node";
import { CHUNK_BYTES, isWhole, rangeOf, sliceOf, withBytes } from "./stream";
import { isTrue, toInteger, toNumber } from "./values";

export type ChecksumName = keyof typeof CHECKSUMS | "crc";

/** How many of the general CRC's arguments describe it. */
export const CRC_PARAMETERS = 5;

/** One kind of checksum. */
interface Algorithm {
  readonly key: string;
  readonly start: () => Checksum;
  /** For work that is done at once. */
  readonly spare: Checksum;
}

function algorithm(key: string, start: () => Checksum): Algorithm {
  return { key, start, spare: start() };
}

function generalCrc([
  width = null,
  polynomial = null,
  initial = null,
  reflected = null,
  finalXor = null,
]: readonly Value[]) {
  if (!(toNumber(width) >= 1 && toNumber(width) <= 64)) throw new Fault("a CRC is from 1 to 64 bits wide");
  return crc({
    width: Number(toInteger(width)),
    polynomial: BigInt(toInteger(polynomial)),
    initial: BigInt(toInteger(initial)),
    reflected: isTrue(reflected),
    finalXor: BigInt(toInteger(finalXor)),
  });
}

/** Gives the algorithm for a call's parameters, and keeps the last. */
export function checksumFor(name: ChecksumName): (parameters: readonly Value[]) => Algorithm {
  let last: Algorithm | undefined;
  if (name !== "crc") return () => (last ??= algorithm(name, CHECKSUMS[name]));
  return (parameters) => {
    const key = parameters.map(toInteger).join();
    return last?.key === key ? last : (last = algorithm(key, generalCrc(parameters)));
  };
}

/** Bit fields that lie side by side make whole bytes together. */
function joinNeighbours(ranges: readonly ByteRange[]): ByteRange[] {
  const joined: ByteRange[] = [];
  for (const range of ranges) {
    const last = joined.at(-1);
    if (last?.space === range.space && last.end === range.start)
      joined[joined.length - 1] = rangeOf(last.space, last.start, range.end, last.bitOrder);
    else joined.push(range);
  }
  return joined;
}

const isRagged = ({ start, end }: ByteRange) => !isWhole(start) || !isWhole(end);
const isLong = ({ start, end }: ByteRange) => end - start > CHUNK_BYTES * 8;
const feed = (checksum: Checksum, bytes: Uint8Array, from: number, to: number) => checksum.update(bytes, from, to);

/** A checksum of the ranges, one after another. A long one can pause, and is worked out once. */
export function digest({ key, start, spare }: Algorithm, ranges: readonly ByteRange[]): Integer {
  const parts = ranges.some(isRagged) ? joinNeighbours(ranges) : ranges;
  const space = parts.find(isLong)?.space;
  if (space === undefined) {
    spare.reset();
    for (const part of parts) withBytes(part, spare, feed);
    return spare.value();
  }
  const nameOf = (part: ByteRange) => `${part.space.id} ${part.start} ${part.end} ${sliceOf(part, 0, 64).join()}`;
  const state = space.memo.resume(`${key} ${parts.map(nameOf).join()}`, () => ({ checksum: start(), part: 0, at: 0 }));
  for (let part = parts[state.part]; part; part = parts[state.part]) {
    const bytes = sliceOf(part, state.at, CHUNK_BYTES);
    state.checksum.update(bytes);
    state.at += CHUNK_BYTES;
    if (bytes.length < CHUNK_BYTES) [state.part, state.at] = [state.part + 1, 0];
    space.clock.tick(256);
  }
  return state.checksum.value();
}
