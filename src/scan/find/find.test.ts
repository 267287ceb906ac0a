import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { MAX_KEPT } from "../batch";
import { collect, hex, inputOf, noise } from "../testing";
import { findAll, findNearest, replaceHits } from "./find";
import { plainSieve, simdSieve } from "./sieve";

const hits = (bytes, query, windowBytes) => collect(findAll(inputOf(bytes, windowBytes), { query, windowBytes }));
const offsets = async (bytes, query, windowBytes) =>
  (await hits(bytes, query, windowBytes)).map((hit) => hit.bitFrom / 8);
const nearest = async (bytes, query, at, direction, windowBytes) =>
  (await collect(findNearest(inputOf(bytes, windowBytes), { query, bit: at * 8, direction, windowBytes }))).map(
    (hit) => hit.bitFrom / 8,
  );
const [byHex, byText, byBits, byRegex, byValue] = ["hex", "text", "bits", "regex", "value"].map(
  (mode) =>
    (text, options = {}) => ({ mode, text, ...options }),
);

async function replaced(bytes, query, replacement, options = {}) {
  const result = [...bytes];
  let growth = 0;
  for (const { kind, from, to, bytes: fresh } of await collect(
    replaceHits(inputOf(bytes), { query, replacement, windowBytes: 3, ...options }),
  )) {
    if (kind === "skipped") continue;
    result.splice(from + growth, to - from, ...fresh);
    growth += fresh.length - (to - from);
  }
  return Buffer.from(result);
}

describe("hex", () => {
  test("a false start does not hide a hit, nor does the end of the file", async () => {
    const bytes = hex("AA AA AA BB CC");
    for (const [needle, at] of [
      ["AA AA BB", 1],
      ["BB CC", 3],
    ]) {
      expect(await offsets(bytes, byHex(needle))).toEqual([at]);
      expect(await nearest(bytes, byHex(needle), 0, "forwards")).toEqual([at]);
      expect(await nearest(bytes, byHex(needle), 5, "backwards")).toEqual([at]);
    }
  });

  test("a needle is one hit at every split of a border, forwards and backwards", async () => {
    for (const [size, border, windowBytes] of [
      [32, 16, 8],
      [1 << 18, 1 << 17],
      [1 << 18, 3 << 16],
    ]) {
      for (let at = border - 5; at <= border + 1; at++) {
        const bytes = new Uint8Array(size);
        bytes.set(hex("00 AD BE EF"), at);
        const query = byHex("00 AD BE EF");
        expect(await offsets(bytes, query, windowBytes)).toEqual([at]);
        expect(await nearest(bytes, query, 0, "forwards", windowBytes)).toEqual([at]);
        expect(await nearest(bytes, query, size, "backwards", windowBytes)).toEqual([at]);
        expect(await nearest(bytes, query, at, "backwards", windowBytes)).toEqual([]);
      }
    }
  });

  test("bytes have no letter case", async () => {
    expect(await offsets(hex("41 61 C4 E4"), byHex("41"))).toEqual([0]);
    expect(await offsets(hex("41 61 C4 E4"), byRegex("\\xC4", { ignoreCase: true }))).toEqual([2]);
  });

  test("agrees with a regular expression over the digits, at any window size", async () => {
    const data = fc.array(fc.constantFrom(0x00, 0x01, 0x10, 0xff), { maxLength: 120 });
    const needle = fc.array(fc.constantFrom("00", "01", "1?", "?0", "??", "ff"), { minLength: 1, maxLength: 4 });
    const agrees = async (bytes, pairs, windowBytes) => {
      const digits = Buffer.from(bytes).toString("hex");
      const wanted = [...digits.matchAll(new RegExp(`(?=${pairs.join("").replaceAll("?", ".")})`, "g"))].map(
        (match) => match.index / 2,
      );
      expect(await offsets(bytes, byHex(pairs.join(" ")), windowBytes)).toEqual(wanted.filter(Number.isInteger));
    };
    await fc.assert(fc.asyncProperty(data, needle, fc.integer({ min: 1, max: 70 }), agrees), { seed: 1 });
  });

  test.each(["0xDE, 0xAD, 0x1", "\\xde\\xad\\x01", "dead01", "DE:AD:01", "{0xDEAD, 01}", "de ? 01"])(
    "reads %s",
    async (text) => {
      expect(await offsets(hex("00 DE AD 01"), byHex(text))).toEqual([1]);
    },
  );

  test("says what is wrong with a pattern", async () => {
    await expect(hits([], byHex("4G"))).rejects.toThrow('"G" is not a hex digit');
    await expect(hits([], byHex("41 4"))).rejects.toThrow("odd number of digits");
    await expect(hits([], byHex("00".repeat(65537)))).rejects.toThrow("at most 65,536 bytes");
  });

  test("hits past the limit are counted, not kept", async () => {
    let [kept, count] = [0, 0];
    for await (const batch of findAll(inputOf(new Uint8Array(300_000)), { query: byHex("00 00") })) {
      kept += batch.items.length;
      count = batch.count;
    }
    expect([kept, count]).toEqual([MAX_KEPT, 299_999]);
  });

  test("offsets pass 2^32", async () => {
    const size = 5 * 2 ** 30;
    const input = {
      size,
      async *chunks(from, to) {
        yield new Uint8Array(to - from).fill(0x5a, size - 1 - from);
      },
    };
    const found = await collect(findNearest(input, { query: byHex("00 5A"), bit: size * 8, direction: "backwards" }));
    expect(found[0].bitFrom).toBe((size - 2) * 8);
  });

  test("the plain sieve and the SIMD sieve stop at the same places", () => {
    const stops = (sieve) => {
      sieve.bytes.set(noise(5000));
      const places = [];
      for (let at = -1; (at = sieve.next(at + 1, 4990, 1, 0x80, 0xc0, 7, 3, 0x07)) < 4990;) places.push(at);
      return places;
    };
    expect(stops(simdSieve(5000))).toEqual(stops(plainSieve(5000)));
    expect(stops(plainSieve(5000)).length).toBeGreaterThan(100);
  });
});

describe("text", () => {
  const formsAt = async (bytes, query) => (await hits(bytes, query, 3)).map((hit) => [hit.bitFrom / 8, hit.forms[0]]);

  test("is found in UTF-8 and both orders of UTF-16 at once", async () => {
    const bytes = hex("01 C3 96 6C 01 D6 00 6C 00 01 01 00 D6 00 6C");
    expect(await formsAt(bytes, byText("Öl"))).toEqual([
      [1, "utf8"],
      [5, "utf16le"],
      [11, "utf16be"],
    ]);
  });

  test("UTF-16 text is not found again in the other order", async () => {
    const little = Buffer.from("a cat sat", "utf16le");
    expect(await formsAt(little, byText("cat"))).toEqual([[4, "utf16le"]]);
    expect(await formsAt(little.swap16(), byText("cat"))).toEqual([[4, "utf16be"]]);
  });

  test("UTF-16 has its own order at any offset", async () => {
    for (const lead of ["01", "8F", "FF 01", "05 00 07"]) {
      for (const [text, needle] of [
        ["say hello to", "hello"],
        ["это тест", "ес"],
      ]) {
        const little = Buffer.from(text, "utf16le");
        const at = hex(lead).length + text.indexOf(needle) * 2;
        const around = (bytes) => Buffer.concat([hex(lead), bytes, hex("00 00 FF")]);
        expect(await formsAt(around(little), byText(needle))).toEqual([[at, "utf16le"]]);
        expect(await formsAt(around(little.swap16()), byText(needle))).toEqual([[at, "utf16be"]]);
      }
    }
  });

  test("between zeros, UTF-16 has the order in force", async () => {
    const bytes = hex("00 68 00 69 00 00 00");
    expect(await formsAt(bytes, byText("hi", { endian: "little" }))).toEqual([[1, "utf16le"]]);
    expect(await formsAt(bytes, byText("hi", { endian: "big" }))).toEqual([[0, "utf16be"]]);
  });

  test("a letter beside a zero is UTF-16 only amid more of it", async () => {
    const all = async (bytes) => (await hits(bytes, byText("C"))).map(({ bitFrom, forms }) => [bitFrom / 8, ...forms]);
    expect(await all(Buffer.from("ABC\0\0\0Cat\0\0C\0\0\0"))).toEqual([2, 6, 11].map((at) => [at, "utf8"]));
    expect(await all(Buffer.from("ABC", "utf16le"))).toEqual([[4, "utf16le"]]);
  });

  test("half of a character is no hit", async () => {
    expect(await offsets(hex("83 41 41"), byText("A", { encoding: "shiftjis" }))).toEqual([2]);
    expect(await offsets(hex("00 41 00 4E 41 00"), byText("A", { encoding: "utf16le", unitShift: 0 }))).toEqual([4]);
  });

  test("letter case is ignored on request, beyond ASCII too", async () => {
    const bytes = Buffer.from("ПРИВЕТ привет ΟΔΟΣ οδος");
    expect(await offsets(bytes, byText("Привет"))).toEqual([]);
    expect(await offsets(bytes, byText("Привет", { ignoreCase: true }))).toEqual([0, 13]);
    expect(await offsets(bytes, byText("οδοσ", { ignoreCase: true }))).toEqual([26, 35]);
    expect(
      await offsets(hex("CF F0 E8 EF F0 E8"), byText("при", { encoding: "windows-1251", ignoreCase: true })),
    ).toEqual([0, 3]);
  });

  test("an accent is found composed or not", async () => {
    expect(await offsets(Buffer.from("caf\u00e9 cafe\u0301"), byText("café"))).toEqual([0, 6]);
  });

  test("an encoding that lacks a character says so", async () => {
    await expect(hits([], byText("€", { encoding: "ascii" }))).rejects.toThrow('has no "€"');
  });
});

describe("bits", () => {
  test("agree with a search of the digits, in either order", async () => {
    const needle = fc.string({ unit: fc.constantFrom("0", "1", "?"), minLength: 1, maxLength: 11 });
    const agrees = async (bytes, text, bitOrder) => {
      const octets = [...bytes].map((byte) => [...byte.toString(2).padStart(8, "0")]);
      const digits = octets.flatMap((octet) => (bitOrder === "lsb" ? octet.reverse() : octet)).join("");
      const wanted = [...digits.matchAll(new RegExp(`(?=${text.replaceAll("?", ".")})`, "g"))].map(
        (match) => match.index,
      );
      expect((await hits(bytes, byBits(text, { bitOrder }), 5)).map((hit) => hit.bitFrom)).toEqual(wanted);
    };
    await fc.assert(
      fc.asyncProperty(fc.uint8Array({ maxLength: 40, size: "max" }), needle, fc.constantFrom("msb", "lsb"), agrees),
      { seed: 1 },
    );
  });
});

describe("regular expressions", () => {
  test("give byte offsets after characters of several bytes and invalid ones", async () => {
    const bytes = hex("E2 82 AC FF 51");
    expect(await offsets(bytes, byRegex("Q"))).toEqual([4]);
    expect(await offsets(bytes, byRegex("€+"))).toEqual([0]);
    expect(await offsets(bytes, byRegex("[é€]\\xFF"))).toEqual([0]);
    expect(await offsets(bytes, byRegex("[\\xA0-\\xff]"))).toEqual([0, 2, 3]);
    expect(await offsets(bytes, byRegex("[^\\x20-\\xE2]"))).toEqual([3]);
  });

  test.each(["a+b", "\\bab?\\b", "^a.", "b$", "(?:ab|a)\\xff*", "[^a]{2}", "a*"])(
    "%s agrees with JavaScript's at any window size",
    async (source) => {
      const data = fc.array(fc.constantFrom(0x61, 0x62, 0x0a, 0x20, 0xff), { maxLength: 60, size: "max" });
      const agrees = async (bytes, windowBytes) => {
        const wanted = [...Buffer.from(bytes).toString("latin1").matchAll(new RegExp(source, "gms"))].filter(
          ([text]) => text,
        );
        const found = await hits(bytes, byRegex(source), windowBytes);
        expect(found.map((hit) => [hit.bitFrom / 8, hit.bitTo / 8])).toEqual(
          wanted.map(({ 0: text, index }) => [index, index + text.length]),
        );
      };
      await fc.assert(fc.asyncProperty(data, fc.integer({ min: 1, max: 9 }), agrees), { seed: 1, numRuns: 30 });
    },
  );

  test.each([
    ["\\x41", [0]],
    ["\\101|b", [0, 2, 3]],
    ["(?i)\\x{61}", [1]],
    ["[\\x41-\\x5a]", [0, 2]],
    ["[\\x41b-]", [0, 2, 3, 4]],
    ["[^\\x41b]", [1, 4]],
    ["[^\\x00-\\x60]", [1, 3]],
  ])("a byte given by number has no letter case in %s", async (source, wanted) => {
    expect(await offsets(Buffer.from("AaBb-"), byRegex(source, { ignoreCase: true }))).toEqual(wanted);
  });

  test("do not backtrack", async () => {
    expect(await offsets(Buffer.from(`${"a".repeat(5000)}!`), byRegex("(a+)+$"))).toEqual([]);
  });

  test("going back from inside a match gives its start", async () => {
    expect(await nearest(Buffer.from("ab 1234 cd"), byRegex("\\d+"), 6, "backwards")).toEqual([3]);
    expect(await nearest(Buffer.from("ab 1234 56"), byRegex("\\d+"), 4, "forwards")).toEqual([8]);
  });

  test("a wrong one is quoted", async () => {
    await expect(hits([], byRegex("(é"))).rejects.toThrow("(é");
  });
});

describe("values", () => {
  const formsOf = async (digits, text) =>
    (await hits(hex(digits), byValue(text))).map((hit) => `${hit.bitFrom / 8} ${hit.forms.join(" ")}`);

  // The bytes are from Python's struct.pack.
  test("an integer is found in each type that holds it", async () => {
    expect(await formsOf("E6040000 FF 04E6 FF 449CC000", "1254")).toEqual([
      "0 u32le u16le u24le",
      "5 u16be",
      "8 f32be",
    ]);
    expect(await formsOf("11 FFFE", "-2")).toEqual(["1 i16be", "2 i8"]);
    expect(await formsOf("0100000000002000 0000000000002000", "9007199254740993")).toEqual(["0 u64le"]);
  });

  test("a float is found to the digits typed", async () => {
    expect(await formsOf("402DF84D FF 9B91048B0ABF0540", "2.718")).toEqual(["0 f32be", "5 f64le"]);
    expect(await formsOf("402DF84D", "2.719")).toEqual([]);
    expect(await formsOf("DB0F4940", "3.14159265")).toEqual(["0 f32le"]);
    expect(await formsOf("7FC00000", "nan")).toContain("0 f32be f16be bf16be");
  });

  test("a float is a hit exactly when it rounds to the digits typed", async () => {
    const agrees = async (centre, step) => {
      const value = Math.fround(centre + step / 1000 + 0.0001);
      const bytes = Buffer.alloc(4);
      bytes.writeFloatLE(value);
      const found = await hits(bytes, byValue(centre.toFixed(2), { bits: 32 }));
      expect(found.some((hit) => hit.forms.includes("f32le"))).toBe(Math.abs(value - centre) < 0.005);
    };
    await fc.assert(fc.asyncProperty(fc.constantFrom(2, -1, 0, 0.01, 99.99), fc.integer({ min: -9, max: 9 }), agrees), {
      seed: 1,
    });
  });
});

describe("replacing", () => {
  test("hits that overlap a replaced one are left, and a wildcard keeps its digit", async () => {
    expect(await replaced(hex("AA AA AA 01"), byHex("AA AA"), "B?")).toEqual(Buffer.from(hex("BA AA 01")));
  });

  test("one hit can be replaced alone", async () => {
    expect(await replaced(hex("AA 00 AA 00 AA"), byHex("AA"), "", { onlyBit: 16 })).toEqual(
      Buffer.from(hex("AA 00 00 AA")),
    );
  });

  test("text keeps each hit's encoding", async () => {
    expect(await replaced(hex("6869 68006900"), byText("hi"), "é")).toEqual(Buffer.from(hex("C3A9 E900")));
  });

  test("a value is replaced only where it has the given type, whichever hit is chosen", async () => {
    const [before, after] = [hex("07000000 64000000 09000000"), Buffer.from(hex("07000000 0F270000 09000000"))];
    for (const onlyBit of [undefined, 8, 24, 32])
      expect(await replaced(before, byValue("100"), "9999", { numberType: "u32le", onlyBit })).toEqual(after);
    expect(await replaced(hex("E604 FF 04E6"), byValue("1254"), "258", { numberType: "u16be" })).toEqual(
      Buffer.from(hex("E604 FF 0102")),
    );
    await expect(replaced(hex("04E6"), byValue("1254"), "70000", { numberType: "u16be" })).rejects.toThrow(
      "70000 does not fit u16be",
    );
  });

  test("exactly the fields that hold the value change, in their own types", async () => {
    const type = fc.record({
      kind: fc.constantFrom("u", "i"),
      bits: fc.constantFrom(8, 16, 24, 32, 40, 48),
      endian: fc.constantFrom("little", "big"),
    });
    const stored = ({ bits, endian }, value) => {
      const bytes = Buffer.alloc(bits / 8);
      bytes[endian === "big" ? "writeUIntBE" : "writeUIntLE"](value % 2 ** bits, 0, bits / 8);
      return bytes;
    };
    const agrees = async (values, wanted) => {
      let to = 0;
      const fields = values.map(([type]) => {
        to += type.bits / 8;
        return { path: "", type, from: to - type.bits / 8, to };
      });
      const before = Buffer.concat(values.map(([type, value]) => stored(type, value)));
      const after = values.map(([type, value]) => stored(type, value % 2 ** type.bits === wanted ? 77 : value));
      const options = { fields, numberType: "u16le" };
      expect(await replaced(before, byValue(String(wanted)), "77", options)).toEqual(Buffer.concat(after));
    };
    const values = fc.array(fc.tuple(type, fc.constantFrom(0, 100, 25600, 25700, 9)), { minLength: 1 });
    await fc.assert(fc.asyncProperty(values, fc.constantFrom(0, 100), agrees), { seed: 1 });
  });

  test("text in a field takes its encoding, and keeps to its size", async () => {
    const type = { kind: "text", encoding: "latin1", content: { from: 0, to: 3 }, filler: Uint8Array.of(0) };
    const options = { fields: [{ path: "name", from: 0, to: 5, type }] };
    const bytes = Buffer.from("a-a\0\0!");
    expect(await replaced(bytes, byText("a"), "éé", options)).toEqual(Buffer.from("éé-éé!", "latin1"));
    expect(await replaced(bytes, byText("a"), "", options)).toEqual(Buffer.from("-\0\0\0\0!"));
    await expect(replaced(bytes, byText("a"), "abc", options)).rejects.toThrow("name holds at most 5 bytes");
  });

  test("UTF-16 that may be in either order is written only in the order in force", async () => {
    const bytes = Buffer.from("a cat", "utf16le").swap16();
    const query = (endian) => byText(" c", { endian });
    await expect(replaced(bytes, query("little"), "€€")).rejects.toThrow("may be UTF-16BE or UTF-16LE");
    expect(await replaced(bytes, query("big"), "€€")).toEqual(Buffer.from("a€€at", "utf16le").swap16());
    expect(await replaced(bytes, query("little"), "-b")).toEqual(Buffer.from("a-bat", "utf16le").swap16());
  });

  test("bit patterns may share a byte", async () => {
    expect(await replaced([0b01101101, 0b10000000], byBits("11"), "00")).toEqual(Buffer.from([0, 0]));
  });

  test("groups and bytes can be written", async () => {
    expect(await replaced(Buffer.from("a=1 é=22"), byRegex("(\\S+)=(\\d+)"), "$2\\x00$1$$")).toEqual(
      Buffer.from("1\0a$ 22\0é$"),
    );
  });

  test("too many hits are refused", async () => {
    const pass = replaceHits(inputOf(new Uint8Array(MAX_KEPT + 1)), { query: byHex("00"), replacement: "01" });
    await expect(collect(pass)).rejects.toThrow("At most 100,000");
  });
});
