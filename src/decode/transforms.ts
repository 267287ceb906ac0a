/** The bytes that come out of a `via`. */
import { type DeflateFormat, Inflater } from "../bytes/deflate";
import { Reader } from "../bytes/reader";
import { type ByteSource, joinBytes, memorySource } from "../bytes/source";
import type { Transform } from "../layout/model";
import { Fault, MAX_INFLATED_BYTES } from "./fault";
import type { ByteRange, Scope, Space } from "./node";
import { required } from "./program/expressions";
import { toInteger, toRange } from "./program/values";
import { byteLength, bytesOf, sliceOf } from "./stream";

/** A transform with its key worked out. A `bytewise` one changes each byte by itself, and keeps the length. */
export type Codec =
  | { readonly kind: DeflateFormat }
  | {
      readonly kind: "bytewise";
      decode(bytes: Uint8Array, byteOffset: number): Uint8Array;
      encode(bytes: Uint8Array, byteOffset: number): Uint8Array;
    };

export function codecOf(transform: Transform, scope: Scope): Codec {
  if (transform.kind === "xor") {
    const key = bytesOf(toRange(required(transform.key, scope)));
    if (key.length === 0) throw new Fault("the xor key is empty");
    const apply = (bytes: Uint8Array, from: number) =>
      bytes.map((byte, at) => byte ^ (key[(from + at) % key.length] ?? 0));
    return { kind: "bytewise", decode: apply, encode: apply };
  }
  if (transform.kind !== "rotate") return transform;
  const left = Number(BigInt.asUintN(3, BigInt(toInteger(required(transform.bits, scope)))));
  const rotate = (bits: number) => (bytes: Uint8Array) => bytes.map((byte) => (byte << bits) | (byte >> (8 - bits)));
  return { kind: "bytewise", decode: rotate(left), encode: rotate(8 - left) };
}

interface Inflation {
  readonly inflater: Inflater;
  /** Emptied for good once the output passes the limit. */
  chunks: Uint8Array[];
  heldBytes: number;
  size: number;
}

function sourceOf(range: ByteRange): ByteSource {
  return { size: byteLength(range), read: (byteOffset, length) => sliceOf(range, byteOffset, length) };
}

/** Past the limit the output is dropped; with `toTheEnd` the stream is then still followed, to find its end. */
function inflation(format: DeflateFormat, stored: ByteRange, toTheEnd: boolean): Inflation {
  const { memo, clock, id } = stored.space;
  const state = memo.resume<Inflation>(`${format} ${id} ${stored.start} ${stored.end}`, () => ({
    inflater: new Inflater(format, sourceOf(stored), 0, byteLength(stored), memo.inflaters),
    chunks: [],
    heldBytes: 0,
    size: 0,
  }));
  while (state.inflater.state.kind === "running" && (toTheEnd || state.size <= MAX_INFLATED_BYTES)) {
    const chunk = state.inflater.step();
    state.size += chunk.length;
    memo.inflatedBytes += chunk.length;
    state.chunks.push(chunk);
    state.heldBytes += chunk.length;
    if (state.size > MAX_INFLATED_BYTES) [state.chunks, state.heldBytes] = [[], 0];
    clock.tick(8 + (chunk.length >> 8));
  }
  return state;
}

/** The size in bytes of a compressed stream that starts the range; all of the range if it never ends properly. */
export function compressedLength(format: DeflateFormat, rest: ByteRange): number {
  const { inflater } = inflation(format, rest, true);
  return inflater.state.kind === "done" ? inflater.end : byteLength(rest);
}

function damageOf(format: DeflateFormat, { inflater: { state }, size }: Inflation): string | undefined {
  if (size > MAX_INFLATED_BYTES)
    return `the ${format} data inflates past the limit of ${MAX_INFLATED_BYTES / 2 ** 20} MiB`;
  if (state.kind === "cut") return `the ${format} data is cut short`;
  return state.kind === "damaged" ? `the ${format} data is damaged: ${state.reason}` : undefined;
}

const FEW_BYTES = 4096;
const FEW_PAGES = { pagesKept: 2 };

/** The whole output of a sound stream, where both are short. */
function inflatedAtOnce(format: DeflateFormat, input: ByteRange): Uint8Array | undefined {
  if (byteLength(input) > FEW_BYTES) return undefined;
  const { memo, clock } = input.space;
  const inflater = new Inflater(format, sourceOf(input), 0, byteLength(input), memo.inflaters);
  const output = inflater.step();
  if (inflater.state.kind !== "done" || output.length > 4 * FEW_BYTES) return undefined;
  memo.inflatedBytes += output.length;
  clock.owe(8 + (output.length >> 8));
  return output;
}

/** All but a short output is held by the memo, not by the space, so that a tree with many of them stays small. */
function inflatedSource(format: DeflateFormat, input: ByteRange): ByteSource & { damage?: string } {
  const first = inflation(format, input, false);
  return {
    size: first.heldBytes,
    damage: damageOf(format, first),
    read(byteOffset, length) {
      const state = inflation(format, input, false);
      if (state.chunks.length !== 1) state.chunks = [joinBytes(state.chunks)];
      return state.chunks[0]?.slice(byteOffset, byteOffset + length) ?? new Uint8Array(0);
    },
  };
}

/** `input` may reach past `stored` where the stream marks its own end. */
export function spaceThrough(codec: Codec, id: string, stored: ByteRange, input = stored): Space {
  const { clock, memo } = stored.space;
  const held = codec.kind === "bytewise" ? undefined : inflatedAtOnce(codec.kind, input);
  const source: ByteSource & { damage?: string } =
    codec.kind === "bytewise"
      ? { size: byteLength(stored), read: (from, length) => codec.decode(sliceOf(stored, from, length), from) }
      : held
        ? memorySource(held)
        : inflatedSource(codec.kind, input);
  return { id, reader: new Reader(source, FEW_PAGES), clock, memo, held, damage: source.damage, origin: stored };
}
