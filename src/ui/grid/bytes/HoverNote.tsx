import { createPortal } from "react-dom";
import { hexOffset } from "../../../bytes/hex";
import { notesOn, type Marks } from "./cells";
import type { Point } from "./hit";

interface Props {
  readonly marks: Marks;
  readonly cellBits: number;
  readonly at: Point;
}

/** Names the field under the pointer. Screen readers get the same from the active cell. */
export function HoverNote({ marks, cellBits, at: { clientX, clientY } }: Props) {
  const { hovered } = marks;
  const notes = hovered === undefined ? [] : notesOn(marks, hovered, hovered + cellBits);
  if (hovered === undefined || notes.length === 0) return null;
  const side = clientX < innerWidth * 0.6 ? { left: clientX + 8 } : { right: innerWidth - clientX };
  return createPortal(
    <div className="tooltip byte-note" aria-hidden style={{ top: clientY + 18, ...side }}>
      <span className="mono muted">{hexOffset(Math.floor(hovered / 8))}</span> {notes.join(", ")}
    </div>,
    document.body,
  );
}
