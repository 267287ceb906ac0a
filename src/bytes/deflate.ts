import { deflate as pack, Z_BUF_ERROR, Z_FINISH, Z_STREAM_END, zlibInflate, zlibInflateInit2, ZStream } from "pako";
import { joinBytes, type ByteSource } from "./source";

export type DeflateFormat = "deflate" | "zlib" | "gzip";

const WINDOW_BITS = { deflate: -15, zlib: 15, gzip: 31 };
const CHUNK_BYTES = 65536;
/** A step is given at least this much room, so that a short stream ends in one and needs no window. */
const LEAST_ROOM_BYTES = 16384;
const NO_BYTES = new Uint8Array(0);

interface Workspace {
  readonly stream: ZStream;
  /** Puts the stream back to its start. */
  readonly rewind: () => void;
}

function workspaceFor(format: DeflateFormat): Workspace {
  const stream = new ZStream();
  zlibInflateInit2(stream, WINDOW_BITS[format]);
  // Pako's own reset allocates its tables anew, which costs a short stream as much as its data.
  const state: object = stream.state;
  const atStart = { ...state };
  return { stream, rewind: () => void Object.assign(state, atStart) };
}

/** Memory that inflaters share, so that many short streams allocate little. Any number may be under way at once. */
export class InflatePool {
  /** Each belongs to one inflater until that has ended. */
  readonly idle: Record<DeflateFormat, Workspace[]> = { deflate: [], zlib: [], gzip: [] };
  /** Output is cut from this, and never written over. */
  block = new Uint8Array(0);
  usedBytes = 0;
}

export type InflateState =
  { readonly kind: "running" | "done" | "cut" } | { readonly kind: "damaged"; readonly reason: string };

/** Inflates part of a source a chunk at a time, and stops where the stream marks its own end. */
export class Inflater {
  state: InflateState = { kind: "running" };
  /** The offset of the first byte that the stream has not used. */
  end: number;
  private readonly workspace: Workspace;

  constructor(
    private readonly format: DeflateFormat,
    private readonly source: ByteSource,
    from: number,
    private readonly to: number,
    private readonly pool = new InflatePool(),
  ) {
    this.workspace = pool.idle[format].pop() ?? workspaceFor(format);
    this.end = from;
  }

  /** The next piece of output, which may be empty, and is not to be written to. */
  step(): Uint8Array {
    if (this.state.kind !== "running") return NO_BYTES;
    const { pool } = this;
    const { stream } = this.workspace;
    if (stream.avail_in === 0) {
      const length = Math.min(CHUNK_BYTES, this.to - this.end);
      stream.input = length > 0 ? this.source.read(this.end, length) : NO_BYTES;
      stream.next_in = 0;
      stream.avail_in = stream.input.length;
    }
    if (pool.block.length - pool.usedBytes < LEAST_ROOM_BYTES) {
      pool.block = new Uint8Array(CHUNK_BYTES);
      pool.usedBytes = 0;
    }
    const { block, usedBytes } = pool;
    const readTo = this.end + stream.avail_in;
    stream.output = block;
    stream.next_out = usedBytes;
    stream.avail_out = block.length - usedBytes;
    // Asking it to finish spares a short stream the copy into its window.
    const status = zlibInflate(stream, Z_FINISH);
    this.end = readTo - stream.avail_in;
    pool.usedBytes = stream.next_out;
    if (status === Z_STREAM_END) this.finish({ kind: "done" });
    else if (status !== Z_BUF_ERROR)
      this.finish({ kind: "damaged", reason: stream.msg || "it needs a preset dictionary" });
    else if (stream.avail_out > 0 && readTo >= this.to) this.finish({ kind: "cut" });
    return block.subarray(usedBytes, pool.usedBytes);
  }

  private finish(state: InflateState): void {
    this.state = state;
    const { stream, rewind } = this.workspace;
    rewind();
    Object.assign(stream, { input: NO_BYTES, avail_in: 0, msg: "" });
    this.pool.idle[this.format].push(this.workspace);
  }
}

/** Inflates a whole stream, or stops with `tooLarge` as soon as the output passes `maxBytes`. */
export function inflate(
  format: DeflateFormat,
  source: ByteSource,
  maxBytes: number,
): { bytes: Uint8Array; state: InflateState | { kind: "tooLarge" } } {
  const inflater = new Inflater(format, source, 0, source.size);
  const chunks: Uint8Array[] = [];
  for (let size = 0; inflater.state.kind === "running";) {
    const chunk = inflater.step();
    size += chunk.length;
    if (size > maxBytes) return { bytes: new Uint8Array(0), state: { kind: "tooLarge" } };
    chunks.push(chunk);
  }
  return { bytes: joinBytes(chunks), state: inflater.state };
}

export function deflate(format: DeflateFormat, bytes: Uint8Array): Uint8Array {
  return pack(bytes, { windowBits: 15, raw: format === "deflate", gzip: format === "gzip" });
}
