import { visibleText } from "../text/visible";

const QUOTED_LENGTH = 24;

/** Gives the line of each index in `text`, counted from 1. The indexes must not fall. */
export function lineCounter(text: string): (index: number) => number {
  let line = 1;
  let end = text.indexOf("\n");
  return (index) => {
    for (; end >= 0 && end < index; end = text.indexOf("\n", end + 1)) line++;
    return line;
  };
}

export class NotationError extends Error {
  /** Both count from 1. */
  readonly line: number;
  readonly column: number;

  constructor(message: string, text: string, index: number) {
    super(message);
    this.line = lineCounter(text)(index);
    this.column = index - (index > 0 ? text.lastIndexOf("\n", index - 1) : -1);
  }
}

/** A piece of the input, short and inert enough for a message. */
export function quoted(piece: string): string {
  return `“${visibleText(piece.slice(0, QUOTED_LENGTH))}${piece.length > QUOTED_LENGTH ? "…" : ""}”`;
}
