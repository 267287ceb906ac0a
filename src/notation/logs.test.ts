import { describe, expect, test } from "vitest";
import { encodingOf } from "../text/encodings";
import { hexOf, utf8 } from "../text/testing";
import { FORMS } from "./forms";
import { readAs } from "./readings";
import { pastedWithWarnings as pasted, readings } from "./testing";

const raw = String.raw;

describe("the bytes D3 00 41 FF 42 0A 7E 80 are read, with no warning, from", () => {
  test.each([
    "[   12.345678] rx: 00000000: d3 00 41 ff  ..A.\n[  112.345679] rx: 00000004: 42 0a 7e 80  B.~.",
    "[   12.345678] 00000000: 00d3 ff41 0a42 807e  ..A.B.~.",
    "14:02:11.100 -> D3 00 41 FF\n14:02:11.116 -> 42 0A 7E 80",
    "14:02:11.100 -> D3 0 41 FF 42 A 7E 80 ",
    "14:02:11.100 -> 211 0 65 255 66 10 126 128",
    "14:02:11 d3 00 41 ff 42 0a 7e 80",
    "2024-05-01 14:02:11 ffffffd3 00 41 ffffffff 42 0a 7e ffffff80",
    "2024-05-01 14:02:11 INFO payload=d3:00:41:ff:42:0a:7e:80",
    "2024-05-01 14:02:11 INFO got [211, 0, 65, 255, 66, 10, 126, 128]",
    "\x1b[0;32mI (312) gatts: d3 00 41 ff \x1b[0m\n\x1b[0;32mI (1312) gatts: 42 0a 7e 80 \x1b[0m",
    "[0;32mI (312) gatts: 0x3ffb4280   d3 00 41 ff 42 0a 7e 80  |..A.B.~.|[0m",
    "^[[0;32mI (312) gatts: d3 00 41 ff 42 0a 7e 80^[[0m",
    "[00:00:01.250,000] <inf> main: frame\n      d3 00 41 ff  42 0a 7e 80 |..A. B.~.",
    "[120] 0xd3 0x00 0x41 0xff\n[135] 0x42 0x0a 0x7e 0x80",
    "  can0  123   [8]  D3 00 41 FF 42 0A 7E 80",
    "RX (8 bytes): D3-00-41-FF-42-0A-7E-80",
    "Received:\nd3 00 41 ff\n42 0a 7e 80",
    "Modulus:\n    d3:00:41:ff:\n    42:0a:7e:80\nExponent: 65537 (0x10001)",
    "12:00:01 DEBUG data: 0000: d3 00 41 ff\n0004: 42 0a 7e 80",
    "0000: d3 00 41 ff\n12:00:01 wifi: connected\n0004: 42 0a 7e 80",
    "00 d3 00 41 ff  ..A.\n04 42 0a 7e 80  B.~.",
    "0000:d3 00 41 ff\n0004:42 0a 7e 80",
    "0B3C:0100  D3 00 41 FF 42 0A 7E 80   ..A.B.~.",
    "7:00000000: d3 00 41 ff\n8:00000004: 42 0a 7e 80",
    "> > 00000000: d300 41ff  ..A.\n> > 00000004: 420a 7e80  B.~.",
    "I get this:\n\n```text\n00000000: d300 41ff 420a 7e80  ..A.B.~.\n```\nAny ideas?",
    '"00000000: d3 00 41 ff",\n"00000004: 42 0a 7e 80",',
    "00000000: d300 41ff ..A. 00000004: 420a 7e80 B.~.",
    "00000000  d3 00 41 ff  |..A.| 00000004  42 0a 7e 80  |B.~.| 00000008",
    raw`{"level":"debug","msg":"00000000  d3 00 41 ff  |..A.|\n00000004  42 0a 7e 80  |B.~.|\n"}`,
    "   +-------------+\n   |  0  1  2  3  4  5  6  7 |\n|00000000| d3 00 41 ff 42 0a 7e 80 |..A.B.~.|\n+---+",
    "Offset(h) 00 01 02 03 04 05 06 07\n\n00000000  D3 00 41 FF 42 0A 7E 80  Ó.AÿB.~€",
    "0:000> dq rsp L1\n00000000`0012ff40  807e0a42`ff4100d3",
    "0:000> dd esp L2\n0012ff40  ff4100d3 807e0a42",
    "80000000: ff4100d3 807e0a42    ..A.B.~.",
    "0x601040 <n>:\t211\t-191\n0x601044 <n+4>:\t2626\t-32642",
    '[HKEY_CURRENT_USER\\A]\n"Blob"=hex:d3,00,41,\\\n  ff,42,0a,7e,80',
    '"Blob"=hex(7):d3,00,41,ff,42,0a,7e,80',
    "12:00:01 [D3][00][41][FF][42][0A][7E][80]",
    "[  1.2] Code: d3 00 41 ff <42> 0a 7e 80",
    "0000: d3 0041ff\n0004: 420a 7e80",
    '{"t":"12:00:01","hex":"d3 00 41 ff","n":4}\n{"t":"12:00:02","hex":"42 0a 7e 80","n":4}',
    "> 0wBB/0IKfoA=",
    "Dec 24 12:00:00 pi app: rx d3 00 41 ff\nDec 24 12:00:01 pi app: rx 42 0a 7e 80",
    "(gdb) x/40xb buf\n0x4040a0 <buf>:\t0xd3\t0x00\t0x41\t0xff\n0x4040a4 <buf+4>:\t0x42\t0x0a\t0x7e\t0x80",
    "0:000> db esp L100\n0012ff40  d3 00 41 ff 42 0a 7e 80  ..A.B.~.",
    "0000000  d3  00  41  ff\n        323  \\0   A 377\n0000004  42  0a  7e  80\n          B  \\n   ~ 200\n0000010",
    " 323  \\0   A 377\n   B  \\n   ~ 200\n",
    " 323 000 101 377 102 012 176 200\n",
    "[ 1.100] 0000000018072e8c: d3 00 41 ff  ..A.\n[ 1.101] 000000007ce42c83: 42 0a 7e 80  B.~.",
    "^[[32m0000: d3 00 41 ff^[[0m^M\n^[[32m0004: 42 0a 7e 80^[[0m^M",
    "[12:00:01][D][ble:114]: data D3.00.41.FF.42.0A.7E (7)\n[12:00:01][D][ble:114]: data 80 (1)",
    '{"hex":"d3 00 41 ff 42 0a 7e","n":7}\n{"hex":"80","n":1}',
    '{"level":30,"buf":{"type":"Buffer","data":[211,0,65,255,66,10,126,128]}}',
    "(1700000000.123450) can0 123#D30041FF420A7E80",
    "00000000  d3 00 41 ff 42 0a 7e 80  |..A.B",
    "A wrote:\n> 00000000  d3 00 41 ff 42 0a 7e 80  |..A.B.~.|\n\nThanks,\nB",
    "| at | 0 | 1 | 2 | 3 | 4 | 5 | 6 | 7 |\n|--|--|\n| 0000 | d3 | 00 | 41 | ff | 42 | 0a | 7e | 80 |",
    raw`<pre>b&#x27;\xd3\x00A\xffB\n~\x80&#x27;</pre>`,
    raw`12:00:00 rx b'\xd3\x00A\xffB\n~\x80' from 'host'`,
    raw`ts=1 msg="got b'\xd3\x00A\xffB\n~\x80'"`,
    raw`msg="got b'\xd3\x00A\xffB\n~\x80'"`,
    raw`ts=1 msg="got b'\\xd3\\x00A\\xffB\\n~\\x80'"`,
    raw`{"a b": "b", "msg": "got b'\\xd3\\x00A\\xffB\\n~\\x80'"}`,
    raw`{"log": "{\"msg\": \"b'\\\\xd3\\\\x00A\\\\xffB\\\\n~\\\\x80'\"}"}`,
    raw`{"msg":"b\u0027\\xd3\\x00A\\xffB\\n~\\x80\u0027"}`,
    raw`ValueError("bad frame b'\\xd3\\x00A\\xffB\\n~\\x80'")`,
    raw`{'data': b'\xd3\x00A\xffB\n~\x80', 'port': 'b'}`,
    raw`12:00:00 'it said b\'\\xd3\\x00A\\xffB\\n~\\x80\''`,
    raw`[pid 12] read(3, "\323\0A\377B\n~\200", 16) = 8`,
    "; made by the flash tool\n:04000000D30041FFE9 ; vectors\n# more\n:04000400420A7E80AE\n:00000001FF\n\x1a",
    "12:00:01 -> :08000000D30041FF420A7E809B\n12:00:02 -> :00000001FF",
    "// firmware\nS10B0000D30041FF420A7E8097\nS9030000FC",
  ])("%j", (text) => expect(pasted(text)).toBe("d30041ff420a7e80"));
});

test.each([
  [raw`2024-05-01 12:00:00 DEBUG rx b'OK\r\n'`, "OK\r\n"],
  ["2024-05-01 12:00:00 DEBUG rx b'OK'", "OK"],
  [raw`{"msg": "rx b\"it's\\r\""}`, "it's\r"],
  [raw`{"msg": "rx b'a\\\\b'"}`, "a\\b"],
  ["12:00:00 DEBUG rx b'41 0C 1A F8 00 11 ab'", "41 0C 1A F8 00 11 ab"],
  ["12:00:00 DEBUG rx b'deadbeef 12 34 56 78 cafe'", "deadbeef 12 34 56 78 cafe"],
  [raw`1,"rx b'a""b'",2`, 'a"b'],
  [raw`1,"rx b""it's""",2`, "it's"],
  [raw`"x" then b'\\x41' then "y"`, "\\x41"],
])("%j holds the literal %j", (text, meant) => expect(pasted(text)).toBe(hexOf(utf8(meant))));

test.each([
  ["DEBUG:root:recv: 41424344454a4b", "ABCDEJK"],
  [
    "0000000 020 021 022 023 024 025 026 027 030 031 032 033 034 035 036 037\n0000010",
    "\x10\x11\x12\x13\x14\x15\x16\x17\x18\x19\x1a\x1b\x1c\x1d\x1e\x1f",
  ],
  ["0:000> dd esp\n0012ff00  34333231 38373635\n0012ff08  31323334", "123456784321"],
  ["Modulus:\n    31:32:33:34:35:36:37:38:\n    39:61\nExponent: 3", "123456789a"],
  [
    "> 2024/05/01 12:00:00.123456  length=33 from=0 to=32\n 47 45 54 20 2f 20 48 54 54 50 2f 31 2e 31 0d 0a  GET / HTTP/1.1..\n 48 6f 73 74 3a 20 62 27 61 20 62 22 0d 0a 0d 0a  Host: b'a b\"....",
    "GET / HTTP/1.1\r\nHost: b'a b\"\r\n\r\n",
  ],
])("%j spells %j", (text, meant) => expect(pasted(text)).toBe(hexOf(utf8(meant))));

test("the month of a wrapped line is no offset", () => {
  const rows = ["f5 b1 65 22 4a 58 b7 91 df 6a f1", "d8 30 3e 61 cd c4 bb 86", "1e 10"];
  expect(pasted(`Dec 24 12:00:00 pi app: rx ${rows.join("\n")}`)).toBe(rows.join("").replaceAll(" ", ""));
});

test("hex digits in a literal are offered as hex too", () => {
  const { best, all } = readings("DEBUG rx b'd30041'");
  expect(best.map(({ bytes }) => hexOf(bytes))).toEqual([hexOf(utf8("d30041"))]);
  expect(all.map(({ bytes }) => hexOf(bytes))).toContain("d30041");
});

test.each([
  "12:00:01 connected to 10.20.30.40",
  "plan b's fine, isn't it",
  "We meet on 12 May at 10:30, in room 101.",
  "Chapters 1 2 3 4",
  "2023: a good year\n2024: a bad one",
  "12:00:01 server started on 10.0.0.1:8080\n12:00:02 listening",
  "Call 555 1234 5678 today",
  "id,name,age\n10,Ann,31\n11,Bob,42",
  "Error 0x80070005: access denied",
  'She said "plan b" and "plan c".',
])("%j stays text", (text) => expect(pasted(text)).toBe(hexOf(utf8(text))));

test.each([
  ["08000000 = 20005000 080001C1", "20005000080001c1 or 00500020c1010008"],
  ["0x08000000: 5000 2000", "50002000 or 00500020"],
  ["12:00:01 regs: 5000 20c1", "500020c1 or 0050c120"],
  ["12:00:01 len 12 d3 00 41", "12d30041 or d30041"],
  ["aa55 01 02 03 0a\naa55 05 06 07 08", expect.stringMatching(/^0102030a05060708 or aa550102030aaa5505060708/)],
  [raw`rx: \xd3A`, "d341 or 72783a20d341"],
  ["bytes.fromhex('01') + bytes.fromhex('02')", "01 or 02 or 0102"],
  ["00 ffffffc1 01", "00c101 or 00ffffffc101"],
  ["TX: 01 03 00 0a\nRX: 01 83 02", "0103000a or 018302 or 0103000a018302"],
  ["0000  d3 00 41 ff   ..A.\n\n0000  42 0a   B.", "d30041ff or 420a or d30041ff420a"],
  [raw`12:00 sent b'\x01' got b'\x02\x03'`, "01 or 0203 or 010203"],
  [raw`[b'\x01', b'\x02' b'\x03']`, "01 or 0203 or 010203"],
  [raw`{"tx": "b'\\x01'", "rx": "b'\\x02'"}`, "01 or 02 or 0102"],
  [raw`ts=1 msg="got b'a\\n'"`, "610a or 615c6e"],
])("%j is a question", (text, choices) => expect(pasted(text)).toEqual(choices));

test.each([
  ["00000000: 78 62 20 63 64        ab cd", "7862206364 ! 1: “ab cd” is neither data nor the text"],
  ["0x1000:\t0x01\t0x02\tCannot access memory at address 0x1002", "0102 ! 1: “Cannot access memory"],
  ["0000: d3 00 41 ff\n0004: 42 0a 7e 80\n01 0a 03 04", "! 3: “01 0a 03 04” looks like data"],
  ["0000: d3 00 41 ff\n0004: 42 0a 7e 80\n...", "! 3: “...” says that bytes may be missing"],
  ["12:00:01 rx: d3 00 41 ff 42 0a ...", "d30041ff420a ! 1: “...” is neither data"],
  ["12:00:01 rx: aa55 01 0a 03 04", "010a0304 ! 1: “aa55” could be data"],
  ["0x601040 <n>:\t1\t2\t3\t4", "01020304 ! 1: No second offset shows the size"],
  [raw`read(3, "\1\2"..., 64) = 64`, "0102 ! 1: “...” after the literal says that it is cut short"],
  [raw`data = b'\x00' * 4`, "00 ! 1: “* 4” after the literal was not carried out"],
  ["0000: d3 00 41 ff  ..A.\n0004: 42 0a", "! 2: The last row lacks its text"],
  ["0012ff40  ?? ?? ?? ??\n0012ff44  d3 00 41 ff\n0012ff48  42 0a", "! 1: “?? ?? ?? ??” is not a row of data"],
  ["got b'\\x01\\\nx02'", "! 1: The line ends in a backslash"],
  ["   a  \\0   b\n   c  \\n   d   e\n   f", "! 1: Spaces may be missing"],
  [":03000000010203F7", "010203 ! 1: There is no end record"],
  [":0100000011EE\n:00000001FF\n:0100010022DC", "1122 ! 3: Data follows the end record on line 2"],
  [":0100000011EE\n:0100000022DD\n:00000001FF", "22 ! 1: A later record writes other bytes over these"],
  ["flash it\n:0100000011EE\n:00000001FF", "11 ! 1: “flash it” is no record or comment"],
  ["S1071000D30041FFD5", "d30041ff ! 1: There is no end record"],
  ["S1071000D30041FFD5\nS5030002FA\nS9030000FC", "! 2: This record counts 2 data records, but there are 1"],
])("%j gets a warning", (text, expected) => expect(pasted(text)).toContain(expected));

test.each([
  ["[ 1.0] 0000: d3 00 41 ff\n[ 1.1] 0004: 42 0a 7e 80\n[ 1.2] 000c: 01 02 03 04", "3:8: The offset is 000c"],
  ["[   12.345678] rx: 00000000: d3 00 41 ff  ..A.\n[   12.345679] rx: 00000008: 42 0a   B.", "2:20: The offset is"],
  ["rx: 0000: d3 00 41 ff\nrx: 0004: 42 0a 7G 80", "2:17: “7G” is not data"],
  ["0012ff40  d3 00 41 ff\n0012ff44  ?? ?? ?? ??", "2:1: “?? ?? ?? ??” is not a row of data"],
  ["14:02:11.100 -> D3 00 41 FF\n14:02:11.116 -> 42 0A 7G 80", "2:23: “7G” is not data"],
  ["14:02:11.100 -> D3 00 41 FF\n14:02:11.116 -> 4G 0A 7E 80", "2:17: “4G” is not data"],
  ["14:02:11.100 -> D3 00 41 FF 4", "1:29: “4” is not data"],
  ["00000000: zzzz yyyy\n00000008: zzzz yyyy", "1:1: “zzzz yyyy” is not a row"],
  ["rx: d3 00 41 ff\n*\nrx: 01 02 03 04", "2:1: With no offsets"],
  ["0000000    1.5    2.25\n0000010    3.5    4.25\n0000020", "1:1: “1.5"],
  [raw`12:00:01 rx b'\x01\x02`, "1:14: The string that opens here has no closing '"],
  [":0100000011EE\n0100010022DC\n:00000001FF", "2:1: “0100010022DC” is not a record"],
])("%j is refused at its fault", (text, message) => expect(pasted(text)).toContain(message));

test("each choice can be named, and the form alone joins the parts", () => {
  const text = raw`12:00 sent b'\x01' got b'\x02\x03'`;
  const form = FORMS.find(({ id }) => id === "string");
  const read = (choice) => readAs(form, text, encodingOf("utf8"), choice);
  expect(readings(text).best.map(({ id }) => id)).toEqual(["string:1", "string:2", "string:3"]);
  expect([1, 2, undefined].map((choice) => hexOf(read(choice).bytes))).toEqual(["01", "0203", "010203"]);
  expect(read(4).error.message).toBe("There is no reading 4: the last is 3");
});
