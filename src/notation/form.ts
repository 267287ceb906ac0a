import type { Encoding } from "../text/encoding";

/**
 * How much a text looks like a form. A reading is used without asking when no other is as likely. `remote` readings
 * are offered when the user asks for others.
 */
export const LIKELIHOODS = ["certain", "likely", "possible", "remote"] as const;
export type Likelihood = (typeof LIKELIHOODS)[number];

export interface Parsed {
  readonly bytes: Uint8Array;
  /** What was assumed, added or skipped. */
  readonly note?: string;
}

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
