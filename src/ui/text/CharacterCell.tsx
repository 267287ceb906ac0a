import { memo } from "react";
import { appearanceOf } from "../../text/appearance";
import type { Fault } from "../../text/encoding";
import { codePointLabel } from "../../text/visible";

/** Without the bytes beneath, a cell is too narrow for an abbreviation. */
const NARROW_GLYPHS = new Map([
  ["LF", "↵"],
  ["CR", "←"],
  ["TAB", "→"],
  ["NUL", "∅"],
]);

interface CharacterCellProps {
  readonly id: string | undefined;
  readonly text: string;
  readonly fault: Fault | undefined;
  readonly byteOffset: number;
  /** Spaced pairs of hex digits. */
  readonly hex: string;
  readonly showsBytes: boolean;
  readonly isSelected: boolean;
  readonly isCursor: boolean;
  readonly isChanged: boolean;
  readonly isPointed: boolean;
}

export const CharacterCell = memo(function CharacterCell(props: CharacterCellProps) {
  const { id, text, fault, byteOffset, hex, showsBytes, isSelected, isCursor, isChanged } = props;
  const bytes = hex.split(" ");
  const { kind, glyph } = appearanceOf({ text, fault, byteLength: bytes.length });
  const isMark = kind === "hidden" || kind === "line end";
  const codePoint = codePointLabel(text);
  const isOwnByte = codePoint === `U+00${hex}`;
  const caption = bytes.length > 1 ? (fault ?? codePoint) : fault ? "bad" : isOwnByte ? "" : codePoint.slice(2);
  return (
    <div
      id={id}
      role="gridcell"
      aria-selected={isSelected}
      aria-label={fault ? `Invalid, ${fault}: ${hex}` : `${kind === "space" ? "space" : glyph} ${codePoint}: ${hex}`}
      className={isOwnByte ? "text-cell" : "text-cell is-clipped"}
      style={showsBytes && bytes.length > 1 ? { width: `calc(${bytes.length} * var(--byte-width))` } : undefined}
      data-start={byteOffset}
      data-length={bytes.length}
      data-offset={showsBytes ? undefined : byteOffset}
      data-kind={kind}
      data-cursor={isCursor || undefined}
      data-pointed={props.isPointed || undefined}
      data-changed={isChanged || undefined}
    >
      <div className="text-glyph">
        {isMark && showsBytes ? <abbr>{glyph}</abbr> : isMark ? (NARROW_GLYPHS.get(glyph) ?? "□") : glyph}
      </div>
      {showsBytes && (
        <div className="text-bytes" data-offset={bytes.length === 1 ? byteOffset : undefined}>
          {bytes.length === 1
            ? hex
            : bytes.map((byte, at) => (
                <span key={at} data-offset={byteOffset + at}>
                  {byte}
                </span>
              ))}
        </div>
      )}
      {showsBytes && caption && <div className="text-caption">{caption}</div>}
    </div>
  );
});
