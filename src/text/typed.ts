import type { Encoding } from "./encoding";
import { codePointLabel, visibleText } from "./visible";

const LISTED_CHARACTERS = 5;

/** Throws an error that names the characters which the encoding lacks. */
export function encodeTyped(text: string, encoding: Encoding): Uint8Array {
  const encoded = encoding.encode(text);
  if (encoded.kind === "bytes") return encoded.bytes;
  const listed = encoded.characters.slice(0, LISTED_CHARACTERS);
  const names = listed.map((character) => `${visibleText(character)} (${codePointLabel(character)})`);
  throw new Error(`${encoding.label} cannot write ${names.join(", ")}. Nothing was changed.`);
}
