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
  ["gzip before other bytes", "bytes a via(gzip); u16 b;", "1f8b0808000000000003 6100 730400 8b9ed9d3 01000000 ee77"],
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

/**
 * `[name, layout, hex, ...[changes, hex or the error]]`: what `build(value, original)` makes of a file that holds more
 * than its values. Unchanged, each comes back as it is. "copy" first takes from the value all that it keeps out of sight.
 */
// prettier-ignore
export const PATCHES = [
  ["padding and trailing bytes", "u8 n; text(ascii) s[n]; align(4); u8 a; skip(2); u3 b; skip(bits: 2); u1 c;", "01 41 eeee 07 abcd 3d 99",
    ["set a 8; set b 7", "01 41 eeee 08 abcd fd 99"],
    ['set s "ABCDE"', "05 4142434445 eeee 07 abcd 3d 99"],
    ['set s "ABC"', "03 414243 07 abcd 3d 99"]],
  ["padding of a stored size", "u8 n; skip(n); u8 a;", "03 aa0000 07",
    ["set n 1", "01 aa 07"], ["set n 0", /no room/]],
  ["padding that the end lacks", "struct R { u8 a; align(2); }; R rs[];", "01ee 02",
    ['insert rs[2] {"a":3}', "01ee 0200 0300"], ["set rs[1].a 9", "01ee 09"]],
  ["padding at another bit", "struct R { u3 a; skip(bits: 2); }; u8 n; R rs[n];", "02 3a40",
    ["remove rs[0]", "01 48"]],
  ["spellings", "uleb128 a; sleb128 b; vlq c; sqlite_varint d; ber_length e, f; bool g; digits(8) h[5]; f32 i; f16 j;",
    "818000 ff7f 8001 8002 820003 80 07 2031370020 0100807f 01fe",
    ["set a 2; set b -2; set c 3; set d 4; set e 5", "828000 fe7f 8003 8004 820005 80 07 2031370020 0100807f 01fe"],
    ["set g false; set h 64; set i 0.1", "818000 ff7f 8001 8002 820003 80 00 3130300020 cdcccc3d 01fe"]],
  ["a varint of the least size", "uleb128 a;", "8001", ["set a 1", "01"]],
  ["text", "char a[4]; u8 n; char b[n]; text(utf16, prefix: uleb128) c; text(ascii, end: 0, optional: true) d;",
    "4100eeee 02 4200 8400 feff0043 44",
    ['set a "XY"', "58590000 02 4200 8400 feff0043 44"],
    ['set b "BCD"; set d "EF"', "4100eeee 04 42434400 8400 feff0043 4546"],
    ['set a "X\\u0000Y"', /a would not read back/]],
  ["stored sizes", "struct S { text(ascii, end: 0) s; }; u8 n, m, k; let size = k; char a[n], b[m], c[size]; S d size(size);",
    "02 03 02 4142 430000 4445 4600",
    ['set a "X"; set b ""', "01 03 02 58 000000 4445 4600"],
    ['set c "X"', /c has a length of 1/], ['set d.s ""', /d has a length of 1/]],
  ["the tails of regions", "struct S { text(ascii, end: 0) s; }; u8 n; S a size(n); S b size(5); S c size(prefix: u8);",
    "03 4100aa 4200bb0000 03 4300cc",
    ['set a.s "AA"; set c.s ""', "04 414100aa 4200bb0000 02 00cc"],
    ['set b.s "BBB"', "03 4100aa 42424200bb 03 4300cc"],
    ['set b.s "BBBB"', /no room/]],
  ["elements", "struct R { u8 a; }; typedef R Slot size(2); u8 n; Slot rs[n];", "04 01aa 01bb 02cc 03dd ee",
    ["remove rs[0]", "03 01bb 02cc 03dd ee"],
    ["reverse rs", "04 03dd 02cc 01bb 01aa ee"],
    ["duplicate rs[2]", "05 01aa 01bb 02cc 02cc 03dd ee"],
    ['remove rs[0]; insert rs[3] {"a":9}', "04 01bb 02cc 03dd 0900 ee"],
    ['set rs[1] {"a":9}', "04 01aa 09bb 02cc 03dd ee"],
    ["copy; set rs[0].a 2", "04 02aa 01bb 02cc 03dd ee"],
    ["copy; remove rs[2]", "03 01aa 01bb 03dd ee"],
    ['copy; insert rs[4] {"a":9}', "05 01aa 01bb 02cc 03dd 0900 ee"],
    ["copy; remove rs[0]", /unclear which/]],
  ["elements that are no structs", "u8 n; char names[n][3];", "03 4100aa 4200bb 4300cc",
    ["remove names[0]", "02 4200bb 4300cc"]],
  ["bytes between frames", "struct F { u8 mark == 0xD3; u8 a; }; F fs[] resync;", "aa d301 bbbb d302 d303 cc",
    ["remove fs[1]", "aa d301 bbbb d303 cc"], ["copy; set fs[2].a 4", "aa d301 bbbb d302 d304 cc"]],
  ["transforms", "struct P { u8 x; }; u8 n; P p size(n) via(zlib); P q size(2) via(xor(0xFF));", "0e 7801010200fdff0102 00060004 ee fe55",
    ["set q.x 2", "0e 7801010200fdff0102 00060004 ee fd55"]],
  ["gaps", "u8 at, n; u8 xs[n]; u8 far @ at;", "06 01 07 00 00 aa 09 ee",
    ["set far 1; set xs []", "06 00 00 00 00 aa 01 ee"],
    ["set at 3", "03 01 07 09 00 aa ee"],
    ["set at 5", /would cover/],
    ["set xs [1,2]", "07 02 01 02 00 00 aa 09 ee"]],
  ["fields that push each other", "u8 a_at, b_at, c_at; text(ascii, end: 0) a @ a_at; u8 b @ 1 + b_at aligned(2); u8 c @ c_at;",
    "03 05 09 410000 07 0000 08 ee",
    ['set a "ABC"', "03 07 09 4142430000 07 08 ee"], ['set a "ABCDE"', "03 09 0b 41424344450000 07 08 ee"]],
  ["offsets that cannot follow", "u8 at; text(ascii, end: 0) a; u8 b @ 3; text(ascii, end: 0) c @ 4; u8 d @ at fixed;", "06 4100 07 4200 08",
    ['set a "AB"', /overlap/], ['set c "BC"', /overlap/]],
  ["room to grow", "u8 at, n; u8 xs[n]; u8 far @ at;", "04 01 07 00 09",
    ["set xs [1,2]", "04 02 01 02 09"], ["set xs [1,2,3]", "05 03 010203 09"],
    ["set xs [1,2,3]; set at 6", "06 03 010203 00 09"]],
  ["an offset into other fields", "u8 at; bytes mark[0] @ at; text(ascii, prefix: u8) s; u8 a, b;", "04 01 41 07 08",
    ['set s "AB"', "05 02 4142 07 08"], ['set s ""', "03 00 07 08"], ['set s "AB"; set at 5', "05 02 4142 07 08"]],
  ["an offset into an element", "struct R { bytes(prefix: u8) b; }; u8 at; bytes mark[0] @ at; R rs[];", "04 01aa 01bb 01cc",
    ["remove rs[0]", "02 01bb 01cc"], ["remove rs[1]", /cannot follow/], ["remove rs[2]", "04 01aa 01bb"], ["duplicate rs[0]", "06 01aa 01aa 01bb 01cc"]],
  ["such an offset with no inverse", "u8 at; bytes mark[0] @ at * at; text(ascii, prefix: u8) s; u8 a, b;", "02 01 41 07 08",
    ['set s "AB"', /cannot follow/]],
  ["views", "u16 whole @ 0; u8 low, high; union { u8 a; u16 b; u4 c; };", "0102 0304",
    ["set whole 5", "0500 0304"], ["set high 9; set b 6", "0109 0600"], ["set c 15", "0102 f304"],
    ["set whole 5; set low 6", /overlap/], ["set a 1; set b 2", /b would not read back/]],
  ["a choice that looks ahead", "if (peek(u8) == 0) u8 zero; else u8 other; u8 xs[] while (peek(u8) != 9); u8 end;", "01 02 09",
    ["set other 0", /other would not read back/], ["set xs [9]", /xs would not read back/]],
  ["clauses", `u8 is_locked; u8 a locked(is_locked); u8 b locked(!is_locked); bytes(prefix: u8) c fixed_size;
    bytes(prefix: u8) d; u8 e update(sizeof(d)); u8 n; u8 f[n] append_only;`, "01 02 03 01aa 01bb 77 02 0506",
    ["set a 9", /a is locked/], ['set c ""', /c is fixed_size/], ["remove f[0]", /f is append_only/],
    ['set b 9; set c "cc"; set d "dd"; insert f[2] 7', "01 02 09 01cc 01dd 77 03 050607"],
    ['set d ""', "01 02 03 01aa 00 01 02 0506"]],
  ["a field that may not move", "bytes(prefix: u8) a; u8 b fixed;", "01aa 02", ['set a ""', /b is fixed/]],
];
