import {
  deflate as pack,
  Z_BUF_ERROR,
  Z_FINISH,
  Z_OK,
  Z_STREAM_END,
  zlibInflate,
  zlibInflateInit2,
  ZStream,
} from "pako";
import { joinBytes, type ByteSource } from "./source";

export type DeflateFormat = "deflate" | "zlib" | "gzip";

const WINDOW_BITS = { deflate: -15, zlib: 15, gzip: 31 };
const CHUNK_BYTES = 65536;

const scratch = new Uint8Array(CHUNK_BYTES);

export type InflateState =
  { readonly kind: "running" | "done" | "cut" } | { readonly kind: "damaged"; readonly reason: string };

/** Inflates part of a source a chunk at a time, and stops where the stream marks its own end. */
export class Inflater {
  state: InflateState = { kind: "running" };
  private readonly stream = new ZStream();
  private next: number;

  constructor(
    format: DeflateFormat,
    private readonly source: ByteSource,
    from: number,
    private readonly to: number,
  ) {
    zlibInflateInit2(this.stream, WINDOW_BITS[format]);
    this.stream.input = new Uint8Array(0);
    this.next = from;
  }

  /** The offset of the first byte that the stream has not used. */
  get end(): number {
    return this.next - this.stream.avail_in;
  }

  /** The next piece of output, which may be empty. Call it while the state is `running`. */
  step(): Uint8Array {
    const { stream } = this;
    if (stream.avail_in === 0 && this.next < this.to) {
      stream.input = this.source.read(this.next, Math.min(CHUNK_BYTES, this.to - this.next));
      stream.next_in = 0;
      stream.avail_in = stream.input.length;
      this.next += stream.avail_in;
    }
    stream.output = scratch;
    stream.next_out = 0;
    stream.avail_out = CHUNK_BYTES;
    // Asking it to finish spares a short stream the copy into its window.
    const status = zlibInflate(stream, Z_FINISH);
    const isStarved = stream.avail_out > 0 && this.next === this.to;
    if (status === Z_STREAM_END) this.state = { kind: "done" };
    else if (status === Z_BUF_ERROR) this.state = { kind: isStarved ? "cut" : "running" };
    else if (status !== Z_OK) this.state = { kind: "damaged", reason: stream.msg || "it needs a preset dictionary" };
    return scratch.slice(0, stream.next_out);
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
