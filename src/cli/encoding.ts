import type { Encoding } from "../text/encoding";
import { ENCODINGS } from "../text/catalog";
import { loadEncoding, resolveEncoding } from "../text/encodings";
import { markedEncoding } from "../text/mark";
import { visibleText } from "../text/visible";
import { Failure } from "./failure";

/** The encoding that `--encoding` names. `utf16` and `utf32` follow a byte-order mark at the `start` of the text. */
export function encodingOption(name: string, start: Uint8Array = new Uint8Array()): Promise<Encoding> {
  const id = resolveEncoding(name);
  if (id === undefined) {
    const known = ENCODINGS.map((info) => info.id).join(", ");
    throw new Failure(`There is no encoding named ${visibleText(name)}. Use any common spelling of: ${known}`);
  }
  return loadEncoding(markedEncoding(start, id) ?? id);
}
