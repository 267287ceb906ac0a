export const BYTE_ORDER_MARK = "\ufeff";

/** UTF-32LE comes before UTF-16LE, whose mark begins it. */
const MARKS = [
  { id: "utf32le", bytes: [0xff, 0xfe, 0, 0] },
  { id: "utf32be", bytes: [0, 0, 0xfe, 0xff] },
  { id: "utf8", bytes: [0xef, 0xbb, 0xbf] },
  { id: "utf16le", bytes: [0xff, 0xfe] },
  { id: "utf16be", bytes: [0xfe, 0xff] },
  { id: "gb18030", bytes: [0x84, 0x31, 0x95, 0x33] },
];

/** The encoding that a byte-order mark at the start announces, among those whose id begins with `family`. */
export function markedEncoding(bytes: Uint8Array, family = ""): string | undefined {
  return MARKS.find((mark) => mark.id.startsWith(family) && mark.bytes.every((byte, at) => bytes[at] === byte))?.id;
}

export function canHaveMark(id: string): boolean {
  return MARKS.some((mark) => mark.id === id);
}

export function withoutMark(text: string): string {
  return text.startsWith(BYTE_ORDER_MARK) ? text.slice(1) : text;
}
