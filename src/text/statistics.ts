import { chardet } from "jschardet";
import { resolveEncoding } from "./encodings";

export interface Guess {
  readonly id: string;
  /** In English. */
  readonly language: string | undefined;
}

const LANGUAGE_NAMES = new Intl.DisplayNames("en", { type: "language" });

function ourId(name: string): string | undefined {
  return resolveEncoding(name.replace(/[_-](2004|2|ext)$(?<!8859-2|latin-?2)/i, "").replace(/euc.jis/i, "euc-jp"));
}

/** Encodings whose letter pairs resemble some language, the best first. The models are large: import this late. */
export function guessEncodings(bytes: Uint8Array): Guess[] {
  return chardet.detectAll(bytes, { ignoreThreshold: true }).flatMap(({ encoding, language }) => {
    const id = encoding === null ? undefined : ourId(encoding);
    if (id === undefined) return [];
    return [{ id, language: language && language !== "und" ? LANGUAGE_NAMES.of(language) : undefined }];
  });
}
