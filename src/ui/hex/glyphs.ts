import type { ByteWindow } from "../../document/pages";
import type { TextSource } from "../../text/chunks";
import { characterSpans, type CharacterSpan } from "../../text/spans";
import { codePointLabel, hasHiddenCharacter } from "../../text/visible";

/** What the text column shows for one byte. */
export interface Glyph {
  readonly text: string;
  readonly className: string;
  /** For screen readers. */
  readonly spoken: string;
}

const LOADING: Glyph = { text: " ", className: " is-loading", spoken: "loading" };

function glyphOf({ text, fault, byteLength }: CharacterSpan): Glyph {
  if (fault || text === "") return { text: "·", className: " is-faint", spoken: fault ? "no character" : "escape" };
  if (/^\p{Cc}/u.test(text)) return { text: "·", className: " is-faint", spoken: codePointLabel(text) };
  if (hasHiddenCharacter(text)) return { text: "¤", className: " is-invisible", spoken: codePointLabel(text) };
  const drawn = /^\p{M}/u.test(text) ? `◌${text}` : text;
  return { text: drawn, className: byteLength > 1 ? " is-wide" : "", spoken: text === " " ? "space" : text };
}

/**
 * A glyph for each byte `from` to `to`. A character is drawn at its first byte, and its other bytes stay blank.
 * `window` holds the range's `spanContext`; until all of that has arrived, no character is guessed at.
 */
export function glyphsOf(
  { encoding, unitShift }: Pick<TextSource, "encoding" | "unitShift">,
  window: ByteWindow,
  from: number,
  to: number,
): Glyph[] {
  const glyphs = Array<Glyph>(Math.max(to - from, 0)).fill(LOADING);
  if (window.missing.length) return glyphs;
  for (const span of characterSpans(
    encoding,
    { byteOffset: window.from, bytes: window.bytes },
    { start: from, end: to },
    unitShift % encoding.unitBytes,
  )) {
    const glyph = glyphOf(span);
    const rest = span.fault ? glyph : { text: " ", className: " is-continuation", spoken: `part of ${glyph.spoken}` };
    glyphs.fill(rest, Math.max(span.byteOffset - from, 0), span.byteOffset + span.byteLength - from);
    if (span.byteOffset >= from) glyphs[span.byteOffset - from] = glyph;
  }
  return glyphs;
}
