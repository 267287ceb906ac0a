import type { Decoded, Encoding } from "./encoding";
import {
  characterSpans,
  readingStart,
  spanContext,
  type ByteRange,
  type ByteWindow,
  type CharacterSpan,
} from "./spans";

export const CHUNK_BYTES = 512 * 1024;

/** A file of any size, read as text. */
export interface TextSource {
  readonly encoding: Encoding;
  /** The offset at which UTF-16 or UTF-32 units begin. */
  readonly unitShift: number;
  readonly size: number;
  read(start: number, end: number): Promise<Uint8Array>;
}

async function windowFor(source: TextSource, range: ByteRange): Promise<ByteWindow> {
  const { start, end } = spanContext(source.encoding, range, source.size);
  return { byteOffset: start, bytes: await source.read(start, end) };
}

export async function readSpans(source: TextSource, range: ByteRange): Promise<CharacterSpan[]> {
  return characterSpans(source.encoding, await windowFor(source, range), range, source.unitShift);
}

/** The character that holds a byte; none at the end of the file. */
export async function spanAt(source: TextSource, byteOffset: number): Promise<CharacterSpan | undefined> {
  return (await readSpans(source, { start: byteOffset, end: byteOffset + 1 }))[0];
}

/** The least range that holds `range` and cuts no character. */
export async function wholeCharacters(source: TextSource, range: ByteRange): Promise<ByteRange> {
  const start = (await spanAt(source, range.start))?.byteOffset ?? range.start;
  if (range.end <= range.start) return { start, end: start };
  const last = await spanAt(source, range.end - 1);
  return { start, end: last ? last.byteOffset + last.byteLength : range.end };
}

/** The characters that start inside a range, so that adjoining ranges share none and lose none. `invalidAt` is a file offset. */
export async function decodeRange(source: TextSource, range: ByteRange): Promise<Decoded> {
  const { encoding, unitShift } = source;
  const window = await windowFor(source, range);
  if (encoding.startsAfresh || range.start < unitShift) {
    const spans = characterSpans(encoding, window, range, unitShift).filter((span) => span.byteOffset >= range.start);
    return { text: spans.map((span) => span.text).join(""), invalidAt: spans.find((span) => span.fault)?.byteOffset };
  }
  const nextStart = (offset: number) => {
    const [span] = offset > 0 ? characterSpans(encoding, window, { start: offset - 1, end: offset }, unitShift) : [];
    return span ? span.byteOffset + span.byteLength : offset;
  };
  const [first] = characterSpans(encoding, window, { start: range.start, end: range.start + 1 }, unitShift);
  const start = first && first.byteOffset < range.start ? first.byteOffset + first.byteLength : range.start;
  const end = range.end > range.start ? nextStart(range.end) : start;
  const { text, invalidAt } = encoding.decode(
    window.bytes.subarray(start - window.byteOffset, end - window.byteOffset),
  );
  return { text, invalidAt: invalidAt === undefined ? undefined : start + invalidAt };
}

/** Cuts a range at the multiples of `chunkBytes`. */
export function* chunksOf(range: ByteRange, chunkBytes = CHUNK_BYTES): Generator<ByteRange> {
  for (let start = range.start; start < range.end;) {
    const end = Math.min(range.end, start - (start % chunkBytes) + chunkBytes);
    yield { start, end };
    start = end;
  }
}

export interface PassOptions {
  /** Aborting makes the pass throw. */
  readonly signal?: AbortSignal;
  readonly onProgress?: (fraction: number) => void;
}

/** Like `decodeRange` for chunks that follow one another. One reader goes through them all, so it never has to guess. */
function decoderInStep(source: TextSource): (chunk: ByteRange) => Promise<Decoded> {
  const read = source.encoding.reader();
  let byteOffset: number | undefined;
  return async (chunk) => {
    const window = await windowFor(source, chunk);
    let text = "";
    let invalidAt: number | undefined;
    byteOffset ??= readingStart(source.encoding, window, chunk.start, source.unitShift);
    while (byteOffset < chunk.end) {
      const character = read(window.bytes, byteOffset - window.byteOffset);
      if (byteOffset >= chunk.start) {
        text += character.text;
        if (character.fault) invalidAt ??= byteOffset;
      }
      byteOffset += character.byteLength;
    }
    return { text, invalidAt };
  };
}

/** Decodes a range piece by piece, in bounded memory. */
export async function* decodeChunks(
  source: TextSource,
  range: ByteRange,
  options: PassOptions = {},
): AsyncGenerator<Decoded> {
  const decode = source.encoding.startsAfresh
    ? decoderInStep(source)
    : (chunk: ByteRange) => decodeRange(source, chunk);
  for (const chunk of chunksOf(range)) {
    options.signal?.throwIfAborted();
    options.onProgress?.((chunk.start - range.start) / (range.end - range.start));
    yield await decode(chunk);
  }
}

/** The first invalid sequence that starts in a range. */
export async function findInvalid(
  source: TextSource,
  range: ByteRange,
  options?: PassOptions,
): Promise<CharacterSpan | undefined> {
  for await (const { invalidAt } of decodeChunks(source, range, options)) {
    if (invalidAt !== undefined) return spanAt(source, invalidAt);
  }
  return undefined;
}
