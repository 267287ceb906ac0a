import type { Encoding } from "../text/encoding";

/**
 * How much a text looks like a form. A reading is used without asking when no other is as likely. `remote` readings
 * are offered when the user asks for others.
 */
export const LIKELIHOODS = ["certain", "likely", "possible", "remote"] as const;
export type Likelihood = (typeof LIKELIHOODS)[number];

/** Names a part of the text that was not understood, and could change the bytes. */
export interface Warning {
  /** Counts from 1. */
  readonly line: number;
  /** A sentence, without its full stop. */
  readonly message: string;
}

export interface Parsed {
  readonly bytes: Uint8Array;
  /** What was assumed, added or skipped. */
  readonly note?: string;
  readonly warnings?: readonly Warning[];
  /** Where the text leaves a choice, the readings to ask about. This one is for whoever names the form alone. */
  readonly choices?: readonly Choice[];
}

export interface Choice extends Parsed {
  /** As given to `--as`: a form's id, perhaps with a colon and a number. */
  readonly id: string;
}

export const joinNotes = (...notes: (string | false | undefined)[]) => notes.filter(Boolean).join(", ") || undefined;

export interface Form {
  /** As given to `--as`. */
  readonly id: string;
  readonly label: string;
  /** Gives the text as it came, with its own line ends and spaces. */
  readonly isVerbatim?: boolean;
  /** Judges by looks alone, so that a near miss still gets this form's error message. */
  resembles(text: string): Likelihood | undefined;
  /** Throws `NotationError`. `encoding` is for characters that stand for themselves. */
  read(text: string, encoding: Encoding): Parsed;
}

/** `resembles` looks at no more than this, so that its cost does not grow with the text. */
const GLANCE_LENGTH = 4096;

export const glance = (text: string) => text.trimStart().slice(0, GLANCE_LENGTH).trimEnd();

/** Overwrites matches with spaces, so that positions in the result are positions in the text. */
export const blankOut = (text: string, pattern: RegExp) => text.replace(pattern, (found) => found.replace(/./g, " "));
