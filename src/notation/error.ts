import { visibleText } from "../text/visible";

const QUOTED_LENGTH = 24;

export class NotationError extends Error {
  /** Both count from 1. */
  readonly line: number;
  readonly column: number;

  constructor(message: string, text: string, index: number) {
    super(message);
    let line = 1;
    let lineStart = 0;
    for (let end = text.indexOf("\n"); end >= 0 && end < index; end = text.indexOf("\n", end + 1)) {
      line++;
      lineStart = end + 1;
    }
    this.line = line;
    this.column = index - lineStart + 1;
  }
}

/** A piece of the input, short and inert enough for a message. */
export function quoted(piece: string): string {
  return `“${visibleText(piece.slice(0, QUOTED_LENGTH))}${piece.length > QUOTED_LENGTH ? "…" : ""}”`;
}
