import { toHex } from "../bytes/hex";
import { writeBase64 } from "./base64";
import { spacedHex } from "./spaced-hex";

export interface CopyForm {
  readonly id: string;
  readonly label: string;
  /** The id of the form that reads it back. */
  readonly readBy: string;
  /** `byteOffset` is where the bytes lie in their file, for the forms that show it. */
  write(bytes: Uint8Array, byteOffset: number): string;
}

const ROW_BYTES = 16;
const ITEMS_A_LINE = 12;

const byteTable = (spell: (byte: number) => string) => Array.from({ length: 256 }, (_, byte) => spell(byte));
const isPrintable = (byte: number) => byte >= 0x20 && byte < 0x7f;
const hex = (value: number, digits = 2) => value.toString(16).padStart(digits, "0");

/** Spells each byte by a rule, which is worked out once for each of the 256. */
function eachByte(spell: (byte: number) => string, separator = ""): (bytes: Uint8Array) => string {
  let table: string[] | undefined;
  return (bytes) => {
    const spellings = (table ??= byteTable(spell));
    return Array.from(bytes, (byte) => spellings[byte]).join(separator);
  };
}

function rows(bytes: Uint8Array, size: number, write: (row: Uint8Array, at: number) => string): string[] {
  return Array.from({ length: Math.ceil(bytes.length / size) }, (_, row) =>
    write(bytes.subarray(row * size, (row + 1) * size), row * size),
  );
}

const plainHex = (bytes: Uint8Array) => toHex(bytes);
const textColumn = eachByte((byte) => (isPrintable(byte) ? String.fromCharCode(byte) : "."));
const hexItems = eachByte((byte) => `0x${hex(byte)}`, ", ");
const javaItems = eachByte((byte) => `${byte > 0x7f ? "(byte) " : ""}0x${hex(byte)}`, ", ");
const hexEscapes = eachByte((byte) => `\\x${hex(byte)}`);

const PYTHON_ESCAPES = new Map(Object.entries({ "\t": "\\t", "\n": "\\n", "\r": "\\r", "\\": "\\\\", "'": "\\'" }));
const pythonBody = eachByte((byte) => {
  const character = String.fromCharCode(byte);
  return PYTHON_ESCAPES.get(character) ?? (isPrintable(byte) ? character : `\\x${hex(byte)}`);
});

function array(open: string, close: string, items = hexItems): (bytes: Uint8Array) => string {
  return (bytes) => {
    const opening = open.replace("#", String(bytes.length));
    if (bytes.length <= ITEMS_A_LINE) return opening + items(bytes) + close;
    return [opening, ...rows(bytes, ITEMS_A_LINE, (row) => `    ${items(row)},`), close].join("\n");
  };
}

function xxd(bytes: Uint8Array, byteOffset: number): string {
  return rows(bytes, ROW_BYTES, (row, at) => {
    return `${hex(byteOffset + at, 8)}: ${rows(row, 2, plainHex).join(" ").padEnd(39)}  ${textColumn(row)}\n`;
  }).join("");
}

function hexdump(bytes: Uint8Array, byteOffset: number): string {
  const lines = rows(bytes, ROW_BYTES, (row, at) => {
    const halves = rows(row, 8, spacedHex).join("  ").toLowerCase();
    return `${hex(byteOffset + at, 8)}  ${halves.padEnd(48)}  |${textColumn(row)}|\n`;
  });
  return `${lines.join("")}${hex(byteOffset + bytes.length, 8)}\n`;
}

const decimalItems = eachByte(String, ", ");

export const COPY_FORMS: readonly CopyForm[] = [
  { id: "hex", label: "Hex", readBy: "hex", write: spacedHex },
  { id: "plain-hex", label: "Hex without spaces", readBy: "hex", write: plainHex },
  { id: "python", label: "Python bytes", readBy: "string", write: (bytes) => `b'${pythonBody(bytes)}'` },
  { id: "c", label: "C array", readBy: "list", write: array("unsigned char data[#] = {", "};") },
  { id: "c-string", label: "C string", readBy: "string", write: (bytes) => `"${hexEscapes(bytes)}"` },
  { id: "java", label: "Java array", readBy: "list", write: array("new byte[] {", "}", javaItems) },
  { id: "javascript", label: "JavaScript array", readBy: "list", write: array("new Uint8Array([", "])") },
  { id: "rust", label: "Rust array", readBy: "list", write: array("let data: [u8; #] = [", "];") },
  { id: "go", label: "Go slice", readBy: "list", write: array("[]byte{", "}") },
  { id: "decimal", label: "Decimal list", readBy: "list", write: (bytes) => `[${decimalItems(bytes)}]` },
  { id: "bits", label: "Bits", readBy: "bits", write: eachByte((byte) => byte.toString(2).padStart(8, "0"), " ") },
  { id: "base64", label: "Base64", readBy: "base64", write: writeBase64 },
  {
    id: "data-url",
    label: "Data URL",
    readBy: "data-url",
    write: (bytes) => `data:application/octet-stream;base64,${writeBase64(bytes)}`,
  },
  {
    id: "percent",
    label: "Percent escapes",
    readBy: "percent",
    write: eachByte((byte) => `%${hex(byte).toUpperCase()}`),
  },
  { id: "xxd", label: "xxd dump", readBy: "dump", write: xxd },
  { id: "hexdump", label: "hexdump -C dump", readBy: "dump", write: hexdump },
];
