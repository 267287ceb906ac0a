import { encodingOf, loadEncoding } from "./encodings";
import { withoutMark } from "./mark";

/** Reads a text file however an editor saved it. The result has no byte-order mark, and its lines end in `\n`. */
export async function decodeSavedText(bytes: Uint8Array): Promise<string> {
  const asUtf8 = encodingOf("utf8").decode(bytes);
  const isUtf8 = asUtf8.invalidAt === undefined && !asUtf8.text.includes("\0");
  const detected = isUtf8 ? undefined : await (await import("./detect")).detectEncoding(bytes);
  const { text } = detected ? (await loadEncoding(detected.id)).decode(bytes) : asUtf8;
  return withoutMark(text).replace(/\r\n?/g, "\n");
}
