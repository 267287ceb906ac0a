import { decodeChunks, type PassOptions, type TextSource } from "./chunks";
import type { Encoding } from "./encoding";
import { BYTE_ORDER_MARK, withoutMark } from "./mark";
import type { ByteRange } from "./spans";

/** The result is held in memory until it is saved. */
export const MAX_CONVERT_BYTES = 256 * 1024 * 1024;

export interface Conversion {
  /** The new bytes, with `?` for each missing character. */
  readonly parts: readonly Uint8Array[];
  readonly byteLength: number;
  /** The characters that the target lacks, and how often each occurs. */
  readonly missing: ReadonlyMap<string, number>;
  /** Where the first invalid sequence of the source is. Each becomes U+FFFD. */
  readonly invalidAt: number | undefined;
}

function encodeLossily(text: string, target: Encoding, missing: Map<string, number>): Uint8Array {
  const encoded = target.encode(text);
  if (encoded.kind === "bytes") return encoded.bytes;
  const lacking = new Set(encoded.characters);
  const replaced = text.replace(/[^\0-\x7f]|\p{Cc}|\p{P}|\p{S}/gu, (character) => {
    if (!lacking.has(character)) return character;
    missing.set(character, (missing.get(character) ?? 0) + 1);
    return "?";
  });
  return encodeLossily(replaced, target, missing);
}

/** Works out a conversion, and changes nothing. A mark at the start of the range is dropped, unless `withMark`. */
export async function planConversion(
  source: TextSource,
  range: ByteRange,
  target: { readonly encoding: Encoding; readonly withMark: boolean },
  options?: PassOptions,
): Promise<Conversion> {
  const missing = new Map<string, number>();
  const parts = [encodeLossily(target.withMark ? BYTE_ORDER_MARK : "", target.encoding, missing)];
  let invalidAt: number | undefined;
  for await (const chunk of decodeChunks(source, range, options)) {
    invalidAt ??= chunk.invalidAt;
    parts.push(encodeLossily(parts.length === 1 ? withoutMark(chunk.text) : chunk.text, target.encoding, missing));
  }
  return { parts, byteLength: parts.reduce((sum, part) => sum + part.length, 0), missing, invalidAt };
}
