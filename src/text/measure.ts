import { CHUNK_BYTES, chunksOf, decodeRange, type PassOptions, type TextSource } from "./chunks";
import type { ByteRange } from "./spans";

export interface TextLength {
  readonly utf16Units: number;
  readonly codePoints: number;
  readonly lineFeeds: number;
}

function lengthOf(text: string): TextLength {
  let pairs = 0;
  let lineFeeds = 0;
  for (let at = 0; at < text.length; at++) {
    const unit = text.charCodeAt(at);
    if (unit === 0x0a) lineFeeds++;
    else if (unit >= 0xdc00 && unit <= 0xdfff) pairs++;
  }
  return { utf16Units: text.length, codePoints: text.length - pairs, lineFeeds };
}

/** Counts the characters of ranges of one unchanging source. Each whole chunk is read once. */
export class TextRuler {
  private readonly wholeChunks = new Map<number, TextLength>();

  constructor(private readonly source: TextSource) {}

  /** How many bytes measuring a range would read. */
  cost(range: ByteRange): number {
    let bytes = 0;
    for (const { start, end } of chunksOf(range)) if (!this.wholeChunks.has(start)) bytes += end - start;
    return bytes;
  }

  async measure(range: ByteRange, { signal, onProgress }: PassOptions = {}): Promise<TextLength> {
    const total = { utf16Units: 0, codePoints: 0, lineFeeds: 0 };
    for (const chunk of chunksOf(range)) {
      const isWhole = chunk.end - chunk.start === CHUNK_BYTES;
      let length = isWhole ? this.wholeChunks.get(chunk.start) : undefined;
      if (!length) {
        signal?.throwIfAborted();
        onProgress?.((chunk.start - range.start) / (range.end - range.start));
        length = lengthOf((await decodeRange(this.source, chunk)).text);
        if (isWhole) this.wholeChunks.set(chunk.start, length);
      }
      total.utf16Units += length.utf16Units;
      total.codePoints += length.codePoints;
      total.lineFeeds += length.lineFeeds;
    }
    return total;
  }
}
