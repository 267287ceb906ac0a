import { detectEncoding } from "./detect";
import { encodingOf, loadEncoding } from "./encodings";
import { withoutMark } from "./mark";

/** Reads a text file however an editor saved it. The result has no byte-order mark, and its lines end in `\n`. */
export async function decodeSavedText(bytes: Uint8Array): Promise<string> {
  const asUtf8 = encodingOf("utf8").decode(bytes);
  const isUtf8 = asUtf8.invalidAt === undefined && !asUtf8.text.includes("\0");
  const { text } = isUtf8 ? asUtf8 : (await loadEncoding((await detectEncoding(bytes)).id)).decode(bytes);
  return withoutMark(text).replace(/\r\n?/g, "\n");
}
