import { spacedHex } from "../../notation/spaced-hex";
import { appearanceOf } from "../../text/appearance";
import type { CharacterSpan } from "../../text/spans";

interface Props {
  readonly spans: readonly CharacterSpan[];
  /** Those of the spans. Without them, the letters are set close. */
  readonly bytes?: Uint8Array;
}

/** A row's characters as one line of text over one line of bytes, with a dot for all that is no letter. */
export function PlainCharacters({ spans, bytes }: Props) {
  const letters = spans.map((span) => {
    const { kind, glyph } = appearanceOf(span);
    return (kind === "letter" ? glyph : "·") + (bytes ? " ".repeat(span.byteLength - 1) : "");
  });
  return (
    <div role="gridcell" className="text-plain">
      <div className="text-glyph">{letters.join("")}</div>
      {bytes && <div className="text-plain-bytes">{spacedHex(bytes)}</div>}
    </div>
  );
}
