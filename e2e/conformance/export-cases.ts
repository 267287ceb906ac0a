/** Layouts with bytes that they describe, for running exported code. */

const latin1 = (text) => Buffer.from(text, "latin1").toString("hex");

/** `[name, layout, hex]`. Each file is written back byte for byte. */
export const CASES = [
  [
    "records",
    `enum Kind : u16 { extended = 0, plain = 1 };
     struct Attribute { u32 id; Kind kind; if (kind == Kind.extended) u32 extra; };
     u32 version == 2; u32 count; Attribute attributes[count];`,
    "02000000 03000000 07000000 0100 08000000 0000 63000000 09000000 0500",
  ],
  [
    "numbers",
    "i24 a; u64 b; i64be c; u128be d; f32 e; f64be f; f16 g, h, i; bf16 j; bool k; i8 l;",
    "feffff 0100000000002000 8000000000000000 0102030405060708090a0b0c0d0e0f10 cdcccc3d 3ffb333333333333 003e 0180 007c 49c0 01 80",
  ],
  [
    "bits",
    "struct Low { bitorder lsb; u1 a, b; i6 c; u12 d; u16 e; u4 f; }; u3 a; i5 b; Low low; u4 c; u16 d; u60 e;",
    "b5 d6 4123456f 12345678 9abcdef0 1234",
  ],
  [
    "varints",
    "uleb128 a; sleb128 b, c; vlq d; sqlite_varint e, f; ber_length g, h;",
    "e58e26 7f c000 8100 8101 ffffffffffffffffff 05 820100",
  ],
  [
    "text",
    `char a[6]; text(ascii, pad: ' ') b[4]; text(utf16le, end: 0) c; text(mutf8, prefix: u16be) d; u8 n;
     text(utf8, chars: n) e; text(ascii, end: high_bit) f[2]; text(cp1251) g[2]; text(cp037, pad: ' ') h[3];
     digits(8) i[3]; text(utf32be) j[8]; char k[4] == "ABCD"; text(utf8, end: '\\n') l[];`,
    "616263000000 68692020 410000010000 0009 41c080eda0b5edbfa1 02 c3a9f09d9fa1 6d61f000 c0ff c14040 303735 0001f60000000000 41424344 610a0a",
  ],
  [
    "regions",
    `struct P { u8 x, y; };
     struct Item { u8 tag, n; switch (tag) { case 1, 2: P body size(n); case 3: u16 body[] size(n * 2); default: bytes body[n]; } };
     typedef P Slot size(3); Item items[] until (it.tag == 0); Slot slots[2]; P p size(prefix: u8); u8 last[] while (peek(u8) < 9); u8 rest[];`,
    "0103 0506ff 0902 abcd 0301 0100 0000 010200 030400 02 0708 0102 0901",
  ],
  [
    "outer names",
    `struct Cell { u8 v[width]; let at = $index + n; }; struct Row(n) { Cell cells[n]; u8 again = $parent.width; align(4); };
     u8 width; u8 head; Row(2) rows[2]; union { u32 i; f32 f; struct { u16 low, high; }; };`,
    "02 09 01020304 02000000 05060708 02000000 0000803f",
  ],
  [
    "expressions",
    `u32 hi, lo; i8 s; let all = hi << 32 | lo; let top = lo & 0xF0000000; let product = hi * lo / 7; let q = s / 2; let r = s % 2;
     let inverse = ~lo; let shifted = lo >> 4; let half = lo / 2.0; let both = s < 0 && hi; let pick = s > 0 ? all : min(abs(s), 9);
     let bits = popcount(lo) ^ 1; let joined = "a" + to_text(hi); let number = to_int(substring("x12", 1, 3), 16);`,
    "ffffffff 050000f1 f9",
  ],
  [
    "checksums",
    `u8 total = sizeof($file); u32 ahead = crc32(data); bytes data[9]; u16 a = crc16(data); u24 b = crc24q(data); u32 c = adler32(data);
     u16 d = fletcher8(data); u16 e = internet16(data); u8 f = sum8(data); u8 g = xor8(data);
     u16 h = crc(16, 0x1021, 0xFFFF, false, 0, data); u8 at = offsetof(a);`,
    `20 2639f4cb ${latin1("123456789")} 3dbb 03e7cd de011e09 dd15 2af6 dd 31 b129 0e`,
  ],
  [
    "offsets",
    'char mark[2]; endian (mark == "II" ? little : big); u16 at; u16 far @ at; u8 near; skip(1);',
    "4d4d 0006 07 00 1234",
  ],
  [
    "transforms",
    "struct P { u8 x, y; }; u8 n; P p size(n) via(zlib); bytes a[2] via(xor(0x55)); bytes b[2] via(rotate(3)); bytes c[] via(deflate);",
    "0d 7801010200fdff0102 00060004 1234 8001 010100feff41",
  ],
  [
    "looking ahead",
    'if (peek(char[2]) == "II") u16 data; else bytes data[2]; if (remaining() > 1) u8 more; let left = remaining(); bytes end[remaining()];',
    "4949 01 0203",
  ],
  [
    "recursion",
    "struct Node(depth) { u8 n; let level = depth; Node(depth + 1) children[n]; }; Node(0) root;",
    "02 01 00 00",
  ],
  [
    "awkward names",
    `/// */ """ \\ ??/ ends nothing
     enum class : u8 { None, mro, __proto__, _x_ }; struct Reader(lambda, r) { u8 def[lambda]; u8 v[r]; }; struct parse { u8 w; };
     class import_; Reader(1, 1) new; parse function; char text[4] == "\\"\\\\\\n'";`,
    "02 0102 03 225c0a27",
  ],
].map(([name, layout, hex]) => ({ name, layout, bytes: Buffer.from(hex.replace(/\s/g, ""), "hex") }));

/** `[name, layout, value as JSON, hex or the error]`: what `build` makes of a value that is incomplete or stale. */
export const BUILDS = [
  ["a count and a constant", "u8 magic == 7; u16 n; u8 xs[n - 1];", { xs: [5, 6] }, "0703000506"],
  ["a stale count", "u8 n; u8 xs[n];", { n: 9, xs: [1] }, "0101"],
  [
    "nested sizes and a checksum",
    "struct B { uleb128 n; text(utf8) s[n]; }; u8 check = sum8(size, b); u8 size; B b size(size);",
    { b: { s: "é" } },
    "710302c3a9",
  ],
  ["one view of a union", "union U { u32 i; u8 b; }; U u; u8 z;", { u: { b: 1 }, z: 2 }, "0100000002"],
  ["a number out of range", "u16 width;", { width: 70000 }, /70000 is not an integer from 0 to 65535/],
  ["a count too large", "u2 n; u6 spare; u8 xs[n];", { spare: 0, xs: [1, 2, 3, 4] }, /4 is not an integer from 0 to 3/],
  ["a fixed count", "u8 xs[2];", { xs: [1] }, /xs has a length of 1, and the layout says 2/],
  ["arrays that disagree", "u8 n; u8 a[n], b[n];", { a: [1], b: [] }, /n cannot be filled in/],
  ["a wrong constant", "u8 magic == 7;", { magic: 8 }, /magic breaks its rule/],
  ["text too long", "char s[2];", { s: "abc" }, /s has a length of 3/],
  ["a field in a branch not taken", "u8 a; if (a) u8 b;", { a: 0, b: 1 }, /b is given/],
  ["a missing end", "u8 xs[] until (it == 0);", { xs: [1, 2] }, /last element/],
  ["an offset that is too small", "u8 at; u8 far @ at; u8 near;", { at: 1, far: 5, near: 6 }, /overlap/],
].map(([name, layout, value, wanted]) => ({ name, layout, value, wanted }));
