export interface EncodingInfo {
  readonly id: string;
  readonly label: string;
  readonly group: "Unicode" | "Basic" | "Windows" | "ISO 8859" | "DOS" | "KOI8" | "Mac" | "EBCDIC" | "East Asian";
  /** The languages or systems that it serves. */
  readonly use: string;
  /** Other names, in the form that `plainName` gives. */
  readonly aliases: readonly string[];
}

type Row = readonly [id: string, label: string, use: string, aliases?: string];

function group(name: EncodingInfo["group"], rows: readonly Row[]): EncodingInfo[] {
  return rows.map(([id, label, use, aliases]) => ({ id, label, group: name, use, aliases: aliases?.split(" ") ?? [] }));
}

/** Every encoding, the more common first within each group. */
export const ENCODINGS: readonly EncodingInfo[] = [
  ...group("Unicode", [
    ["utf8", "UTF-8", "Any language", "u8 utf utf8sig utf8bom utf8mb4 utf8withsignature cp65001"],
    ["utf16le", "UTF-16LE", "Windows, .NET", "ucs2le unicodelittle unicodelittleunmarked cp1200"],
    ["utf16be", "UTF-16BE", "Java, fonts", "ucs2be unicodebig unicodebigunmarked bigendianunicode cp1201"],
    ["utf32le", "UTF-32LE", "wchar_t on Unix", "ucs4le cp12000"],
    ["utf32be", "UTF-32BE", "Any language", "ucs4be cp12001"],
    ["mutf8", "Modified UTF-8", "Java, Android", "modifiedutf8 javautf8"],
  ]),
  ...group("Basic", [
    ["ascii", "ASCII", "7 bits", "usascii us 646 iso646us ansix341968 cp367 cp20127"],
    ["latin1", "Latin-1", "Western (ISO-8859-1)", "iso88591 iso885911987 isolatin1 l1 latin cp819 cp28591"],
  ]),
  ...group("Windows", [
    ["cp1252", "Windows-1252", "Western", "ansi"],
    ["cp1250", "Windows-1250", "Central European"],
    ["cp1251", "Windows-1251", "Cyrillic"],
    ["cp1253", "Windows-1253", "Greek"],
    ["cp1254", "Windows-1254", "Turkish"],
    ["cp1255", "Windows-1255", "Hebrew"],
    ["cp1256", "Windows-1256", "Arabic"],
    ["cp1257", "Windows-1257", "Baltic"],
    ["cp1258", "Windows-1258", "Vietnamese"],
    ["cp874", "Windows-874", "Thai"],
  ]),
  ...group("ISO 8859", [
    ["iso88592", "ISO-8859-2", "Central European", "latin2 isolatin2 l2"],
    ["iso88593", "ISO-8859-3", "Maltese, Esperanto", "latin3 l3"],
    ["iso88594", "ISO-8859-4", "Northern European", "latin4 l4"],
    ["iso88595", "ISO-8859-5", "Cyrillic", "cyrillic"],
    ["iso88596", "ISO-8859-6", "Arabic", "arabic"],
    ["iso88597", "ISO-8859-7", "Greek", "greek"],
    ["iso88598", "ISO-8859-8", "Hebrew", "hebrew iso88598i"],
    ["iso88599", "ISO-8859-9", "Turkish", "latin5 l5"],
    ["iso885910", "ISO-8859-10", "Nordic", "latin6 l6"],
    ["iso885911", "ISO-8859-11", "Thai", "thai tis620"],
    ["iso885913", "ISO-8859-13", "Baltic", "latin7 l7"],
    ["iso885914", "ISO-8859-14", "Celtic", "latin8 l8"],
    ["iso885915", "ISO-8859-15", "Western, with €", "latin9 isolatin9 l9"],
    ["iso885916", "ISO-8859-16", "South-eastern European", "latin10 l10"],
  ]),
  ...group("DOS", [
    ["cp437", "CP437", "United States", "dos oem"],
    ["cp850", "CP850", "Western"],
    ["cp852", "CP852", "Central European"],
    ["cp866", "CP866", "Russian"],
    ["cp720", "CP720", "Arabic"],
    ["cp737", "CP737", "Greek"],
    ["cp775", "CP775", "Baltic"],
    ["cp855", "CP855", "Cyrillic"],
    ["cp857", "CP857", "Turkish"],
    ["cp858", "CP858", "Western, with €"],
    ["cp860", "CP860", "Portuguese"],
    ["cp861", "CP861", "Icelandic"],
    ["cp862", "CP862", "Hebrew"],
    ["cp863", "CP863", "Canadian French"],
    ["cp865", "CP865", "Nordic"],
    ["cp869", "CP869", "Modern Greek"],
    ["cp1125", "CP1125", "Ukrainian"],
  ]),
  ...group("KOI8", [
    ["koi8r", "KOI8-R", "Russian", "koi8 cp20866"],
    ["koi8u", "KOI8-U", "Ukrainian", "cp21866"],
    ["koi8t", "KOI8-T", "Tajik"],
  ]),
  ...group("Mac", [
    ["macroman", "Mac Roman", "Western", "mac macintosh cp10000"],
    ["maccyrillic", "Mac Cyrillic", "Cyrillic", "macukrainian cp10007"],
    ["maccenteuro", "Mac Central European", "Central European", "maclatin2 macce maccentraleurope"],
    ["macgreek", "Mac Greek", "Greek"],
    ["maciceland", "Mac Icelandic", "Icelandic"],
    ["macturkish", "Mac Turkish", "Turkish"],
  ]),
  ...group("EBCDIC", [
    ["cp037", "EBCDIC 037", "United States, Canada", "ebcdic ebcdiccpus cp37"],
    ["cp500", "EBCDIC 500", "International", "ebcdiccpbe"],
    ["cp1047", "EBCDIC 1047", "z/OS Unix"],
    ["cp1140", "EBCDIC 1140", "United States, with €", "cp01140"],
    ["cp273", "EBCDIC 273", "German"],
    ["cp1026", "EBCDIC 1026", "Turkish"],
  ]),
  ...group("East Asian", [
    ["shiftjis", "Shift-JIS", "Japanese", "sjis"],
    ["cp932", "Windows-932", "Japanese (Windows' Shift-JIS)", "windows31j mskanji"],
    ["eucjp", "EUC-JP", "Japanese", "ujis"],
    ["iso2022jp", "ISO-2022-JP", "Japanese mail (read only)", "jis"],
    ["gb18030", "GB18030", "Simplified Chinese", "cp54936"],
    ["gbk", "GBK", "Simplified Chinese (with GB2312)", "gb2312 euccn cp936 chinese"],
    ["big5", "Big5", "Traditional Chinese", "big5hkscs cp950"],
    ["euckr", "EUC-KR", "Korean (with Windows-949)", "cp949 uhc korean ksc5601 ksc56011987"],
  ]),
];

/** Takes away what spellings differ in: letter case, punctuation, and the vendor's name before a page number. */
function plainName(spelling: string): string {
  return spelling
    .toLowerCase()
    .replace(/^x-/, "")
    .replace(/[\s_.:-]/g, "")
    .replace(/^(?=8859)/, "iso")
    .replace(/^(?:windows|win|ibm|ms|dos|oem|ebcdic|codepage)?(?=\d{2,5}$)(?!646)/, "cp");
}

const BY_NAME = new Map<string, string>([
  ...["utf16", "ucs2", "unicode"].map((name) => [name, "utf16"] as const),
  ...["utf32", "ucs4"].map((name) => [name, "utf32"] as const),
  ...ENCODINGS.flatMap(({ id, label, aliases }) =>
    [id, plainName(label), ...aliases].map((name) => [name, id] as const),
  ),
]);

/** The id for any common spelling. `utf16` and `utf32`, which leave the byte order open, are ids too. */
export function resolveEncoding(spelling: string): string | undefined {
  return BY_NAME.get(plainName(spelling));
}

export function encodingLabel(id: string): string {
  return ENCODINGS.find((info) => info.id === id)?.label ?? id.replace("utf", "UTF-");
}
