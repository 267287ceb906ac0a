import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { encodingOf } from "../text/encodings";
import { hexOf, utf8 } from "../text/testing";
import { FORMS } from "./forms";
import { MAX_TEXT_LENGTH } from "./limits";
import { readAs, readingsOf } from "./readings";
import { pasted, readings } from "./testing";
import { COPY_FORMS } from "./write";

describe("the bytes D3 00 41 FF are read from", () => {
  test.each([
    "d30041ff",
    "D3 00 41 FF\r\n",
    "\ufeffD3\u00a000 41 FF",
    "d3:0:41:ff",
    "D3-00-41-FF",
    "0xD30041FF",
    "0XD3, 0X0, 0X41, 0XFF",
    "0xd30x000x410xff",
    "$D3 $00 $41 $FF",
    "D3h 00h 41h FFh",
    "d300 41ff",
    "[d3, 00, 41, ff]",
    "X'D30041FF'",
    '"d30041ff"',
    "```\nd3 00 41 ff\n```",
    "d3 00  # head\n41 ff  // tail",
    "<Buffer d3 00 41 ff>",
    String.raw`b'\xd3\x00A\xff'`,
    String.raw`>>> b'\xd3\x00A\xff'`,
    String.raw`data = (b"\xd3\0"  # it's the head` + "\n" + String.raw`  b'A\377')`,
    String.raw`2024-05-01 12:00:03 INFO can't parse b'\xd3\x00A\xff' from 'host'`,
    String.raw`bytearray(b'\xd3\x00A\xff')`,
    String.raw`const char *s = "\xd3\000" "A\xff";`,
    String.raw`[]byte("\xd3\x00A\xff")`,
    String.raw`let s = b"\xd3\0A\xff";`,
    String.raw`\xd3\x00A\xff`,
    "bytes.fromhex('d3 00 41 ff')",
    "Buffer.from('0wBB/w==', 'base64')",
    String.raw`b‘\xd3\x00A\xff’`,
    String.raw`$1 = "\323\000A\377"`,
    "array([211,   0,  65, 255], dtype=uint8)",
    `char peer0_0[] = { 0xd3, 0x00 };\n/*${" ".repeat(500)}*/\nchar peer1_0[] = { /* Packet 6 */\n0x41, 0xff };`,
    "0b11010011, 0b0, 0b1000001, 0b11111111",
    "00000000h: D3 00 41 FF ; Ó.Aÿ",
    "bytes([211, 0, 65, 255])",
    "[-45, 0, 65, -1]",
    "[211 0 65 255]",
    "211, 0, 65, 255",
    "static const uint8_t a[2][2] = { {0323, 0}, /* 1, */ {'A', 0xFFu} };",
    "byte[] a = new byte[] { (byte) 0xD3, 0, 0x41, (byte)255 };",
    "Uint8Array(4) [ 211, 0, 65, 255 ]",
    '{"type":"Buffer","data":[211,0,65,255]}',
    "let a: Vec<u8> = vec![0xd3_u8, 0u8, b'A', 0b1111_1111];",
    "[4]byte{0xd3, 0x0, 0x41, 0xff}",
    "byteArrayOf(0xD3.toByte(), 0, 65, -1)",
    "11010011 00000000 01000001 11111111",
    "0wBB/w==",
    "-----BEGIN X-----\n0wBB\n/w==\n-----END X-----",
    "data:;base64,0wBB%2Fw==",
    "data:text/plain,%D3%00A%FF",
    "%D3%00A%ff",
    ":04100000D30041FFD9\n:00000001FF",
    "S1071000D30041FFD5",
    "$ xxd a.bin\n00000000: d300 41ff                                ..A.\n$",
    "0000   d3 00 41 ff                                       ..A.",
    "0000   d3 00 41 ff",
    "\t0x0000:  d300 41ff                                ..A.",
    "0000 - d3 00 41 ff                                       ..A.",
    "(gdb) x/4xb buf\n0x7fffffffe4c0 <buf+8>:\t0xd3\t0x00\t0x41\t0xff",
    "0xffffffff81000000:\t0x00d3\n0xffffffff81000002:\t0xff41",
    "0x601040 <n>:\t-45\t0\t65\t-1",
    "\r\n           Path: C:\\a.bin\r\n\r\n           00 01 02 03 04 05 06 07 08 09 0A 0B 0C 0D 0E 0F\r\n\r\n00000000   D3 00 41 FF                                      Ó.Aÿ\r\n",
    "   Label: C:\\a.bin\n\n          Offset Bytes                                           Ascii\n                 00 01 02 03 04 05 06 07 08 09 0A 0B 0C 0D 0E 0F\n          ------ ----------------------------------------------- -----\n0000000000000000 D3 00 41 FF                                     Ó Aÿ",
  ])("%j", (text) => expect(pasted(text)).toBe("d30041ff"));
});

test.each([
  ["00000000`00401000  61 62 20 63 64 20 65 66-20 30 31 20 32 33 20 34  ab cd ef 01 23 4", "ab cd ef 01 23 4"],
  ["0000000000000000 61 62 20 63 64 20 65 66 20 30 31 20 32 33 20 34 ab cd ef 01 23 4", "ab cd ef 01 23 4"],
  ["00000000: 7862 2063 64                             ab cd", "xb cd"],
  [String.raw`\u00e5 \ud835\udfe1 \u{1D7E1}`, "å 𝟡 𝟡"],
  [String.raw`b'\u00e5\q'`, String.raw`\u00e5\q`],
  ["X\r\nY", "X\r\nY"],
  ["Hello, world", "Hello, world"],
  ["test", "test"],
  ["Ã¥", "Ã¥"],
  ["2024: a year of 12 months", "2024: a year of 12 months"],
  ["plan b's fine", "plan b's fine"],
  [String.raw`C:\users\new`, String.raw`C:\users\new`],
])("%j is the text %j", (text, meant) => expect(pasted(text)).toBe(hexOf(utf8(meant))));

test.each([
  ["01100010", "01100010 or 62"],
  ["A123456", "0a123456 or a1234560"],
  ["41 42 4", "414204 or 414240 or 292a04"],
  ["0000000 0101 0101\n*\n0000010", `${"01".repeat(16)} or ${"01".repeat(8)}`],
  ["00000000: 01020304  ....", "01020304 or 04030201"],
  ["10 20 30", "102030 or 0a141e"],
])("%s is ambiguous", (text, choices) => expect(pasted(text)).toBe(choices));

test("gaps between records are filled with FF, and the first address is told", () => {
  const [reading] = readings(":020000040800F2\n:0100000011EE\n:0100030022DA").best;
  expect([hexOf(reading.bytes), reading.note]).toEqual(["11ffff22", expect.stringContaining("0x8000000")]);
});

test.each([
  ["41 42 43\n44 4G 46", "2:5: “G” is not a hex digit"],
  ["[1, 2,\n 300]", "2:2: “300” does not fit a byte"],
  ["[1, 2, 3", "1:1: The list that opens here is not closed"],
  [String.raw`$1 = "A", '\000' <repeats 15 times>`, "1:18: gdb has left bytes out"],
  ["[0u8; 4]", "1:2: A repeat"],
  ["<Buffer 01 02 ... 50 more bytes>", "1:22: “m” is not a hex digit"],
  [String.raw`b'\x00\x0`, "1:2: The string that opens here has no closing '"],
  [String.raw`b'\x00\xzz'`, "1:7: “\\x” needs hex digits"],
  [":04100000D30041FFD8", "1:18: The checksum is 0xD8, but the record's bytes give 0xD9"],
  [
    "00000000: 0102 0304 0506 0708  ........\n00000018: 0102  ..",
    "2:1: The offset is 00000018, but the rows before it end at 00000008",
  ],
  ["00000000  00 00 00 00  |....|\n*", "2:1: No offset follows"],
  ["00000000  00 00 00 00  |....|\n*\nfffffffff0", "3:1: The rows that “*” stands for would pass the limit of 256 MiB"],
  [":0100000011EE\n:02000004F0000A\n:0100000011EE", "3:1: Address 0xF0000000 lies more than 256 MiB past 0x0"],
])("%j is refused at its fault", (text, message) => expect(pasted(text)).toContain(message));

test("text past the limit is refused by name", () => {
  expect(pasted("0".repeat(MAX_TEXT_LENGTH + 1))).toContain("limit of 67,108,864 characters");
});

test("plain text is written in the chosen encoding, or refused by character", () => {
  expect(hexOf(readingsOf("å!", encodingOf("utf16be")).best[0].bytes)).toBe("00e50021");
  expect(readingsOf("5 €", encodingOf("latin1")).all[0].error.message).toBe("Latin-1 has no “€” (U+20AC)");
});

describe.each(COPY_FORMS)("copied as $label", ({ id, write, readBy }) => {
  const lookalikes = fc.array(fc.constantFrom(...utf8("01 ab|.'\"\\#/*<>=\n\0\x01\x10\x11")), {
    minLength: 1,
    maxLength: 40,
    size: "max",
  });
  const anyBytes = fc.oneof(
    fc.uint8Array({ minLength: 1, maxLength: 300, size: "max" }),
    fc.uint8Array({ minLength: 1, maxLength: 4 }),
    lookalikes.map((bytes) => Uint8Array.from(bytes)),
  );
  /** Short text in these forms can be valid in another. */
  const mayBeAmbiguous = ["hex", "plain-hex", "bits", "base64"].includes(id);

  test("any bytes paste back", () => {
    const law = fc.property(anyBytes, fc.constantFrom(0, 7, 2 ** 40), (bytes, byteOffset) => {
      const text = write(bytes, byteOffset);
      const form = FORMS.find((each) => each.id === readBy);
      expect(readAs(form, text, encodingOf("utf8")).bytes).toEqual(bytes);
      if (!mayBeAmbiguous || bytes.length > 40) expect(pasted(text)).toBe(hexOf(bytes));
      else expect(readings(text).all.map((reading) => reading.bytes)).toContainEqual(bytes);
    });
    fc.assert(law, { seed: 1, numRuns: 300 });
  });
});
