import { hexOffset } from "../bytes/hex";
import { encodingLabel } from "../text/catalog";
import { decodeChunks, spanAt, type TextSource } from "../text/chunks";
import { detectEncoding, SAMPLE_BYTES } from "../text/detect";
import type { Encoding } from "../text/encoding";
import { loadEncoding } from "../text/encodings";
import { withoutMark } from "../text/mark";
import { encodingOption } from "./encoding";
import { Failure } from "./failure";
import { openSource } from "./files";
import { print } from "./output";

/** Says why, unless the bytes leave no doubt. */
async function detected(path: string, start: Uint8Array): Promise<Encoding> {
  const { id, basis, reason, runnersUp, warning } = await detectEncoding(start);
  if (warning) console.error(`${path}: warning: ${warning}`);
  if (basis === "statistics" || basis === "not text") {
    const others = runnersUp.length > 0 ? `; it could also be ${runnersUp.map(encodingLabel).join(", ")}` : "";
    console.error(`${path}: read as ${encodingLabel(id)}. ${reason}${others}`);
  }
  return loadEncoding(id);
}

export async function printText(path: string, options: { readonly encoding?: string }): Promise<void> {
  const file = openSource(path);
  const start = file.read(0, Math.min(file.size, SAMPLE_BYTES));
  const encoding = await (options.encoding === undefined
    ? detected(path, start)
    : encodingOption(options.encoding, start));
  const source: TextSource = {
    encoding,
    unitShift: 0,
    size: file.size,
    read: async (from, to) => file.read(from, to - from),
  };
  let invalidAt: number | undefined;
  let isFirst = true;
  for await (const chunk of decodeChunks(source, { start: 0, end: file.size })) {
    await print([isFirst ? withoutMark(chunk.text) : chunk.text]);
    invalidAt ??= chunk.invalidAt;
    isFirst = false;
  }
  if (invalidAt === undefined) return;
  const fault = (await spanAt(source, invalidAt))?.fault ?? "invalid";
  const place = `offset ${invalidAt} (${hexOffset(invalidAt)})`;
  throw new Failure(
    `${path}: not valid ${encoding.label}, first at ${place}: ${fault}. U+FFFD stands for each such sequence`,
    1,
  );
}
