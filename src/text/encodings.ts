import { resolveEncoding } from "./catalog";
import { firstCharacters, singleByteEncoding } from "./codecs/single-byte";
import { UNICODE_ENCODINGS } from "./codecs/unicode";
import type { Encoding } from "./encoding";

export { resolveEncoding };

const loaded = new Map(
  [
    ...UNICODE_ENCODINGS,
    singleByteEncoding("ascii", firstCharacters(128)),
    singleByteEncoding("latin1", firstCharacters(256)),
  ].map((encoding) => [encoding.id, encoding]),
);

/** With no byte-order mark or setting to go by, `utf16` and `utf32` are little-endian. */
const withOrder = (id: string) => (id === "utf16" || id === "utf32" ? `${id}le` : id);

async function loadBuilder(id: string): Promise<(id: string) => Encoding> {
  switch (id) {
    case "shiftjis":
    case "cp932":
    case "eucjp":
    case "iso2022jp":
      return (await import("./codecs/japanese")).japanese;
    case "gb18030":
    case "gbk":
      return (await import("./codecs/chinese-simplified")).simplifiedChinese;
    case "big5":
      return (await import("./codecs/chinese-traditional")).big5;
    case "euckr":
      return (await import("./codecs/korean")).eucKr;
    default:
      return (await import("./codecs/code-pages")).codePage;
  }
}

/** The encoding, if its table has been loaded. The Unicode forms, `ascii` and `latin1` need none. */
export function loadedEncoding(id: string): Encoding | undefined {
  return loaded.get(id) ?? loaded.get(withOrder(id));
}

/** An encoding that `loadEncoding` has already loaded, or that needs no table. */
export function encodingOf(id: string): Encoding {
  const encoding = loadedEncoding(id);
  if (!encoding) throw new Error(`The encoding ${id} has not been loaded`);
  return encoding;
}

export async function loadEncoding(spelling: string): Promise<Encoding> {
  const id = resolveEncoding(spelling);
  if (id === undefined) throw new Error(`There is no encoding named ${spelling}`);
  if (!loadedEncoding(id)) {
    const build = await loadBuilder(id);
    if (!loaded.has(id)) loaded.set(id, build(id));
  }
  return encodingOf(id);
}
