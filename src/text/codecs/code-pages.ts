import generatedPages from "iconv-lite/encodings/sbcs-data-generated.js";
import writtenPages from "iconv-lite/encodings/sbcs-data.js";
import type { Encoding } from "../encoding";
import { EBCDIC_PAGES } from "./ebcdic";
import { firstCharacters, singleByteEncoding } from "./single-byte";

const APPLE_LOGO = "\uf8ff";
const MAC_WESTERN = { 0xbd: "\u03a9", 0xf0: APPLE_LOGO };

/** Where the source tables differ from the vendors' current ones, which Python and browsers follow. */
const CORRECTIONS: Readonly<Record<string, Readonly<Record<number, string>>>> = {
  macroman: { ...MAC_WESTERN, 0xdb: "€" },
  maciceland: { ...MAC_WESTERN, 0xdb: "€" },
  macturkish: { ...MAC_WESTERN, 0xf5: "\uf8a0" },
  maccyrillic: { 0xa2: "Ґ", 0xb6: "ґ", 0xff: "€" },
  cp273: { 0xbc: "\u203e" },
  cp1026: { 0x9d: "\u00b8", 0xbc: "\u00af" },
  macgreek: { 0x9c: "€", 0xaf: "\u00b7", 0xff: "\u00ad" },
};

function sourceTable(name: string): string {
  const page = EBCDIC_PAGES[name] ?? generatedPages[name] ?? writtenPages[name];
  if (page === undefined) throw new Error(`There is no table for the encoding ${name}`);
  if (typeof page === "string") return name in EBCDIC_PAGES ? page : sourceTable(page);
  return firstCharacters(256 - page.chars.length) + page.chars;
}

export function codePage(id: string): Encoding {
  const characters = [...sourceTable(id)].map((character, byte) => CORRECTIONS[id]?.[byte] ?? character);
  return singleByteEncoding(id, characters.join(""));
}
