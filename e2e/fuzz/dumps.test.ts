import { expect, test } from "vitest";
import { readings } from "../../src/notation/testing";
import { runs, seededRandom } from "./mutate";

const hex = (value, digits) => value.toString(16).padStart(digits, "0");
const pad = (value, digits, fill = "0") => String(value).padStart(digits, fill);
const chunks = (items, size) =>
  Array.from({ length: Math.ceil(items.length / size) }, (_, at) => items.slice(at * size, (at + 1) * size));

/** Each gives the text before a row, from a clock in milliseconds and the row's number. */
const PREFIXES = [
  () => "",
  () => "    ",
  () => "> ",
  () => "// ",
  () => " * ",
  () => "rx: ",
  () => "web_1  | ",
  (ms) => `[${pad(Math.floor(ms / 1000), 5, " ")}.${pad(ms % 1000, 3)}120] usb 1-1: `,
  (ms) => `14:02:${pad(Math.floor(ms / 1000) % 60, 2)}.${pad(ms % 1000, 3)} -> `,
  (ms) => `09:15:${pad(Math.floor(ms / 1000) % 60, 2)} `,
  (ms) => `2024-05-01 12:00:${pad(Math.floor(ms / 1000) % 60, 2)},${pad(ms % 1000, 3)} DEBUG link.py:42 - `,
  (ms) => `2024-05-01T12:00:07.${pad(ms % 1000, 3)}Z [main] INFO  c.a.Wire: `,
  (ms) => `Dec  4 03:11:${pad(Math.floor(ms / 1000) % 60, 2)} box kernel: [${ms}.000001] `,
  (ms) => `05-01 12:00:00.${pad(ms % 1000, 3)}  1234  5678 D NfcHal  : `,
  (ms) => `I (${ms}) gatts: `,
  (ms) => `[00:00:01.${pad(ms % 1000, 3)},000] <dbg> spi: `,
  (ms) => `[${ms}] `,
  (ms) => `${ms} ms: `,
  (_, row) => `serial.log:${row + 8}: `,
  (_, row) => `line ${row + 1}: `,
];
const OFFSETS = [
  undefined,
  undefined,
  (at) => `${hex(at, 8)}: `,
  (at) => `${hex(at, 8)}  `,
  (at) => `${hex(at, 4)}   `,
  (at) => `${hex(at, 4)} - `,
  (at) => `${hex(at, 4)} | `,
  (at) => `${hex(at, 6)} `,
  (at) => `[${hex(at, 4)}] `,
  (at) => `+${hex(at, 3)}: `,
  (at) => `${hex(at, 2)}: `,
  (at) => `${pad(at, 5)}: `,
  (at) => `${pad(at, 4, " ")}: `,
  (at) => `0x${hex(0x3ffb4280 + at, 8)}   `,
  (at) => `0x${hex(0x20000ff8 + at, 8)}: `,
  (at) => `${hex(0x8000000 + at, 8).toUpperCase()} = `,
  (at) => `ffff8880${hex(0x12340 + at, 8)}: `,
];
const COLUMNS = [
  undefined,
  undefined,
  (text) => `  ${text}`,
  (text) => ` ${text}`,
  (text) => `  |${text}|`,
  (text) => ` | ${text}`,
];
const HEADINGS = ["$ dump a.bin", "Received 48 bytes:", "Here is what I get:", "```"];

function randomBytes(random) {
  const kinds = [
    () => random(256),
    () => random(256),
    () => 0x20 + random(95),
    () => random(4) * random(9),
    () => Buffer.from("0123456789abcdef  .")[random(19)],
  ];
  const [kind, other] = [kinds[random(kinds.length)], kinds[random(kinds.length)]];
  return Array.from({ length: 8 * (1 + random(12)) + random(8) }, () => (random(4) ? kind() : other()));
}

function randomDump(random) {
  const pick = (items) => items[random(items.length)];
  const [prefix, offset, column] = [pick(PREFIXES), pick(OFFSETS), pick(COLUMNS)];
  const width = pick([8, 16, 16, 16, 24, 32]);
  const group = pick([1, 1, 1, 1, 2, 4, 8]);
  // Words with nothing around them are the form `hex`, which keeps the order that they are written in.
  const isLittle = group > 1 && random(2) === 0 && (offset || column || /\w/.test(prefix(0, 0)));
  const separator = group > 1 ? pick([" ", " ", "  "]) : pick([" ", " ", " ", " ", ", ", ":", "-"]);
  const middle = separator === " " && group === 1 ? pick([" ", "  ", " - ", "-"]) : separator;
  const mark = /^,? $/.test(separator) && group === 1 && middle !== "-" ? pick(["", "", "", "0x"]) : "";
  const [isUpper, isColoured] = [random(3) === 0, random(5) === 0];
  const all = randomBytes(random);
  const bytes = all.slice(0, all.length - (all.length % group));
  const cell = (word) => {
    const digits = (isLittle ? word.toReversed() : word).map((byte) => hex(byte, 2)).join("");
    return mark + (isUpper ? digits.toUpperCase() : digits);
  };
  const cells = (row) =>
    chunks(row, 8)
      .map((half) => chunks(half, group).map(cell).join(separator))
      .join(middle);
  let ms = random(20_000);
  const lines = chunks(bytes, width).map((row, at) => {
    ms += random(40);
    const text = row.map((byte) => (byte >= 0x20 && byte < 0x7f ? String.fromCharCode(byte) : ".")).join("");
    const data = column ? cells(row).padEnd(cells(Array(width).fill(0)).length) + column(text) : cells(row);
    const line = prefix(ms, at) + (offset?.(at * width) ?? "") + data;
    return isColoured ? `\x1b[0;32m${line}\x1b[0m` : line;
  });
  const heading = random(4) === 0 && (offset || group === 1) ? [pick(HEADINGS)] : [];
  return { bytes: Buffer.from(bytes), lines: [...heading, ...lines], hasOffsets: Boolean(offset) };
}

/** What a paste comes to: the bytes, a question that offers them, a warning or an error, or other bytes in silence. */
function outcome(text, bytes) {
  const { best } = readings(text);
  const isOffered = best.some((reading) => bytes.equals(reading.bytes));
  if (best.length > 1) return isOffered ? "asked" : "not offered";
  if (best.length === 0) return "refused";
  if (best[0].warnings?.length > 0) return "warned";
  return isOffered ? "back" : "other bytes";
}

test("random bytes in a random style behind a random prefix come back, or there is a question", () => {
  const random = seededRandom();
  const total = runs(600);
  const texts = { back: [], asked: [], warned: [], refused: [], "not offered": [], "other bytes": [] };
  for (let left = total; left > 0; left--) {
    const { bytes, lines } = randomDump(random);
    const text = lines.join(random(4) ? "\n" : "\r\n");
    texts[outcome(text, bytes)].push(text);
  }
  expect([...texts["other bytes"], ...texts["not offered"]].slice(0, 3)).toEqual([]);
  expect(texts.back.length).toBeGreaterThan(total * 0.75);
  expect(texts.warned.length + texts.refused.length).toBeLessThan(total * 0.005);
});

test("a dump that has lost its line ends or its wide spaces never gives other bytes in silence", () => {
  const random = seededRandom();
  const texts = { back: [], asked: [], warned: [], refused: [], "not offered": [], "other bytes": [] };
  const total = runs(200);
  for (let left = total; left > 0; left--) {
    const { bytes, lines, hasOffsets } = randomDump(random);
    const text = hasOffsets && random(2) ? lines.join(" ") : lines.join("\n").replace(/ +/g, " ");
    texts[outcome(text, bytes)].push(text);
  }
  expect(texts["other bytes"].sort((a, b) => a.length - b.length).slice(0, 8)).toEqual([]);
  expect(texts.back.length).toBeGreaterThan(total * 0.6);
});

test("a digit of the data that turns into a letter never passes in silence", () => {
  const random = seededRandom();
  const silent = [];
  for (let left = runs(200); left > 0; left--) {
    const { bytes, lines } = randomDump(random);
    const text = lines.join("\n");
    const places = [...text.matchAll(/(?<=[ :-](?:0x)?)[0-9a-f]{2}/gi)];
    const at = places[random(places.length)]?.index + random(2);
    const damaged = `${text.slice(0, at)}Z${text.slice(at + 1)}`;
    if (outcome(damaged, bytes) === "other bytes") silent.push(damaged);
  }
  expect(silent.sort((a, b) => a.length - b.length).slice(0, 8)).toEqual([]);
});

test("a row lost from the middle of a dump with offsets never passes in silence", () => {
  const random = seededRandom();
  const silent = [];
  let tried = 0;
  for (let left = runs(400); left > 0; left--) {
    const { bytes, lines, hasOffsets } = randomDump(random);
    if (!hasOffsets || lines.length < 5) continue;
    const text = lines.toSpliced(2 + random(lines.length - 3), 1).join("\n");
    if (outcome(text, bytes) === "other bytes") silent.push(text);
    tried++;
  }
  expect(silent.slice(0, 3)).toEqual([]);
  expect(tried).toBeGreaterThan(100);
});
