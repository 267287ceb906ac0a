/** Dumps of records whose true layout is known, for scoring the record guesser. */

export function seeded(seed) {
  let state = seed;
  const next = () => {
    state = (state + 0x9e3779b9) | 0;
    let mixed = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
    mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
    return ((mixed ^ (mixed >>> 16)) >>> 0) / 2 ** 32;
  };
  const between = (low, high) => low + Math.floor(next() * (high - low + 1));
  const pick = (options) => options[between(0, options.length - 1)];
  const normal = () => Math.sqrt(-2 * Math.log(1 - next())) * Math.cos(2 * Math.PI * next());
  return { next, between, pick, normal };
}

const WORDS = "alpha bravo Charlie delta echo Foxtrot golf hotel India juliet kilo lima Mike oscar papa".split(" ");
const column = (type, size, value) => ({ type, size, value });
const walk = (start, step) => () => (start += step());

/** Each gives a column: its type, its size, and its value in a row. */
const COLUMNS = {
  counter: (r, first = r.between(0, 1000)) => column("unsigned", r.pick([2, 4, 4]), (row) => first + row),
  time: (r) =>
    column(
      "unsigned",
      4,
      walk(r.between(1.4e9, 1.8e9), () => r.between(1, 90)),
    ),
  constant: (r, value = r.between(2 ** 24, 2 ** 31)) => column("unsigned", 4, () => value),
  choice: (r, most = r.between(2, 7)) => column("unsigned", r.pick([1, 2, 4]), () => r.between(0, most)),
  amount: (r, most = r.between(400, 20000)) => column("unsigned", r.pick([2, 4]), () => r.between(0, most)),
  signed: (r, spread = r.between(20, 3000)) => column("signed", r.pick([2, 4]), () => Math.round(r.normal() * spread)),
  measure: (r, mean = r.pick([0, 20, 1000])) => column("float", r.pick([4, 8]), () => mean + r.normal() * 10),
  name: (r) => column("text", r.pick([8, 12, 16]), () => r.pick(WORDS)),

  micros: (r) =>
    column(
      "unsigned",
      8,
      walk(1.7e15, () => r.between(900, 1100)),
    ),
  price: (r) => column("float", 8, () => r.between(100, 99999) / 100),
  wave: (r, period = r.between(30, 400)) => column("float", 4, (row) => Math.sin((row * 6.283) / period)),
  position: (r) =>
    column(
      "float",
      8,
      walk(r.between(-80, 80) + 0.5, () => r.normal() * 1e-4),
    ),
  sample: (r, period = r.between(20, 200)) =>
    column("signed", 2, (row) => Math.round(9000 * Math.sin(row / period) + r.normal() * 50)),
  hash: (r) => column("unsigned", 4, () => r.between(0, 2 ** 32 - 1)),
  sparse: (r) => column("unsigned", 4, () => (r.next() < 0.9 ? 0 : r.between(1, 100000))),
  flags: (r) => column("unsigned", 1, () => r.between(0, 255) & 0x93),
  pointer: (r) => column("unsigned", 8, () => 0x7f3a12000000 + 16 * r.between(0, 60000)),
  code: (r) => column("text", 6, () => r.pick(["AB", "XY", "QT"]) + r.between(1000, 9999)),
  padded: (r) => column("text", 10, () => r.pick(WORDS).padEnd(10)),
  wide: (r) => column("wide text", 20, () => r.pick(WORDS)),
};

const USUAL = ["counter", "time", "constant", "choice", "amount", "signed", "measure", "name"];

/** The guesser was tuned on the kinds marked so, and on no others. */
export const KINDS = [
  { name: "C structs", isTuned: true, columns: USUAL, isAligned: true },
  { name: "Packed records", isTuned: true, columns: USUAL },
  { name: "With a header", isTuned: true, columns: USUAL, isAligned: true, header: [4, 64] },
  { name: "With a trailer", isTuned: true, columns: USUAL, isAligned: true, trailer: [1, 7] },
  { name: "Sensor logs", columns: ["micros", "wave", "position", "sample", "flags"] },
  { name: "Database rows", columns: ["counter", "price", "code", "padded", "wide", "sparse"], header: [16, 512] },
  { name: "Memory tables", columns: ["pointer", "hash", "sparse", "flags", "choice"], isAligned: true },
  { name: "12 to 30 records", columns: USUAL, isAligned: true, rows: [12, 30] },
  { name: "30 to 60 fields", columns: USUAL, isAligned: true, fields: [30, 60] },
  { name: "Header and trailer", columns: USUAL, isAligned: true, header: [4, 64], trailer: [1, 7] },
];

function write(bytes, at, { type, size }, value, endian) {
  const stored = Buffer.alloc(Math.max(size, 8));
  if (type === "text") return void bytes.write(value, at, size, "latin1");
  if (type === "wide text") stored.write(value, "utf16le");
  else if (type === "float") stored[size === 4 ? "writeFloatLE" : "writeDoubleLE"](value);
  else stored.writeBigInt64LE(BigInt(value));
  const field = stored.subarray(0, size);
  bytes.set(endian === "little" ? field : type === "wide text" ? field.swap16() : field.reverse(), at);
}

export function generateDump(kind, random) {
  const { isAligned, header = [0, 0], trailer = [0, 0], rows = [100, 3000], fields = [3, 9] } = kind;
  const endian = random.pick(["little", "big"]);
  let [recordBytes, widest] = [0, 1];
  const columns = Array.from({ length: random.between(...fields) }, () => {
    const made = COLUMNS[random.pick(kind.columns)](random);
    const alignment = isAligned && !made.type.endsWith("text") ? made.size : 1;
    const offset = Math.ceil(recordBytes / alignment) * alignment;
    [recordBytes, widest] = [offset + made.size, Math.max(widest, alignment)];
    return { ...made, offset };
  });
  recordBytes = Math.ceil(recordBytes / widest) * widest;
  const [headerBytes, count] = [random.between(...header), random.between(...rows)];
  const bytes = Buffer.alloc(headerBytes + count * recordBytes + random.between(...trailer));
  for (let at = 0; at < headerBytes; at++) bytes[at] = random.pick([0, random.between(0, 255)]);
  for (let row = 0; row < count; row++) {
    for (const each of columns)
      write(bytes, headerBytes + row * recordBytes + each.offset, each, each.value(row), endian);
  }
  return { bytes, endian, headerBytes, recordBytes, columns };
}
