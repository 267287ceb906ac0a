import { encodingOf } from "../text/encodings";
import { hexOf } from "../text/testing";
import { readingsOf } from "./readings";

export const readings = (text) => readingsOf(text, encodingOf("utf8"));

/** The likeliest readings in hex, or the message of the error that stands in their place. */
export function pasted(text) {
  const { all, best } = readings(text);
  if (best.length > 0) return best.map(({ bytes }) => hexOf(bytes)).join(" or ");
  const [{ error }] = all;
  return `${error.line}:${error.column}: ${error.message}`;
}

/** Like `pasted`, with each warning of the first reading after it. */
export function pastedWithWarnings(text) {
  const warnings = readings(text).best[0]?.warnings ?? [];
  return [pasted(text), ...warnings.map(({ line, message }) => `${line}: ${message}`)].join(" ! ");
}
