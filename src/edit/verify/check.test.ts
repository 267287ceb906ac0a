import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { problemsIn, treeOf, valuesOf } from "../../decode/testing";
import { Tree } from "../../decode/tree/tree";
import { valuesIn } from "../../formats/testing";
import { layoutOf } from "../../layout/testing";
import { planEdit } from "../plan/plan";
import { EditDamages } from "../request";
import { edited, requestFrom } from "../testing";

const attempt = async (layout, before, request, options) =>
  edited(await treeOf(layout, before), requestFrom(request), options);

async function gives(layout, before, request, after) {
  const { hex, warnings } = await attempt(layout, before, request);
  expect({ hex, warnings }).toEqual({ hex: after.replace(/\s/g, ""), warnings: [] });
}

const STRINGS = "u8 p, q; text(ascii, end: 0) a @ p; text(ascii, end: 0) b @ q;";

describe("an edit of text, bytes or elements that does damage is refused, and force makes it with a warning", () => {
  test.each([
    [STRINGS, "0203 787900", "b=z", 'a would read "xz" instead of "xy"'],
    [STRINGS, "0202 7800", "b=z", 'a would read "z" instead of "x"'],
    ["u8 p; bytes all[2]; u8 x @ p;", "02 0102", "all=0103", "x would read 3 instead of 2"],
    ['char magic[2] == "BM";', "424d", "magic=XX", "magic would have a problem"],
    ["u8 xs[] where (it > 0);", "01", "xs[+]=0", "xs[1] would have a problem"],
    ["u8 n; u8 xs[n]; u8 k where (it < n);", "02 0707 01", "-xs[0]", "k would have a problem"],
    ['char t[1]; if (t == "a") u8 x size(1); else i8 y size(1);', "61 07", "t=b", "x would no longer be there"],
    ["u8 xs[] until (it == 0); u8 t;", "0100 07", "-xs[1]", "would"],
    ['text(ascii) a[find(",", 0)]; char comma; text(ascii) b[];', "78 2c 79", "a=p,q", "a: would be misread"],
    ["/// It is signed.\nchar s[1] locked;", "61", "s=b", "s would change, and the layout locks it. It is signed"],
    ["u8 n; u8 xs[n] locked(n > 1);", "02 0102", "-xs[0]", "the layout locks it"],
  ])("%s: %s, %s", async (layout, before, request, reason) => {
    const refusal = await attempt(layout, before, request).catch((error) => error);
    expect(refusal).toBeInstanceOf(EditDamages);
    expect(refusal.message).toContain(reason);
    const forced = await attempt(layout, before, request, { force: true });
    expect(forced.changes).not.toEqual([]);
    expect(forced.warnings).not.toEqual([]);
  });
});

describe("a JSON object may change a tag, together with what the tag chooses", () => {
  const TAGGED = `struct T { text(ascii) t[]; }; struct N { u8 a, b; };
    struct R { u8 tag, n; if (tag == 1) T body size(n); else if (tag == 2) N body size(n); else bytes raw[n]; }; R rs[];`;

  test.each([
    ['rs[0]={"tag":2,"body":{"a":1,"b":98}}', "0202 0162"],
    ['rs=[{"tag":2,"body":{"a":1,"b":2}}]', "0202 0102"],
    ['rs[0]={"tag":3,"raw":"ff"}', "0301 ff"],
  ])("%s", (request, after) => gives(TAGGED, "0102 6162", request, after));

  test("what it leaves out is still read from bytes that meant something else", async () => {
    const { warnings } = await attempt(TAGGED, "0102 6162", 'rs[0]={"tag":2,"body":{"a":1}}');
    expect(warnings).toEqual(["rs[0].body.b is now read from bytes that meant something else"]);
  });
});

describe("an append_only array", () => {
  const POOL = "u8 n;\n/// Named by index.\nu8 xs[n] append_only;";

  test("grows at its end, and its values change", async () => {
    await gives(POOL, "02 0102", "xs[+]=3", "03 010203");
    await gives(POOL, "02 0102", "+xs[1]", "03 010202");
    await gives(POOL, "02 0102", "xs[0]=9", "02 0902");
  });

  test.each(["-xs[0]", "-xs[1]", "+xs[0]", "xs=[1]"])("refuses %s", async (request) => {
    await expect(attempt(POOL, "02 0102", request)).rejects.toThrow("only grow at its end. Named by index");
  });
});

describe("a new positioned field at the end of the file", () => {
  const ENTRIES = "struct E { u8 at; text(ascii, end: 0) s @ at; }; u8 n; E es[n];";

  test("joins the raw bytes that hold its like", () =>
    gives(`${ENTRIES} bytes pool[];`, "01 02 6100", 'es[+]={"s":"b"}', "02 0305 6100 6200"));

  test("is refused where it would lengthen other raw bytes", async () => {
    const request = attempt(`${ENTRIES} bytes pool[2], payload[];`, "01 02 6100 ff", 'es[+]={"s":"b"}');
    await expect(request).rejects.toThrow("payload would read");
  });
});

test("an element is appended after the last where the array's end is found in what follows", () =>
  gives("u8 xs[] until (peek(u8) == 0); u8 end;", "0102 00", "xs[+]=3", "010203 00"));

test.each([
  "struct S { u8 xs[]; }; u8 n; S s size(n);",
  "u8 n; u8 xs[] size(n);",
  "u8 n; u8 xs[n];",
  "struct S { u8 x; }; u8 n; S xs[n];",
  "u8 n; text(ascii) s size(n);",
  "struct S { u8 xs[]; }; struct R { u8 n; S s size(n); }; R rs[];",
])("a length typed past the end of the file is warned of: %s", async (layout) => {
  const { warnings } = await attempt(layout, "02 6162", layout.includes("rs[]") ? "rs[0].n=9" : "n=9");
  expect(warnings.join()).toContain("now has a problem");
});

describe("a number is written, with a warning of what it does", () => {
  test.each([
    [
      "u8 xs[] until (it == 0); u8 t;",
      "010200 77",
      "xs[0]=0",
      ["xs now reads 1 element instead of 3 elements", "t now reads 2 instead of 119"],
    ],
    [
      "u8 n; bytes d[n];",
      "01 aa",
      "n=2",
      ["d is no longer there", "d now has a problem: needs 2 bytes, but the file has only 1 byte left"],
    ],
    ["u8 k; bytes d[1] via(xor(k));", "00 01", "k=2", ["d now reads 03 instead of 01"]],
    ['u8 big; endian (big ? "big" : "little"); u16 xs[1];', "00 0100", "big=1", ["xs[0] now reads 256 instead of 1"]],
    [
      "u8 top; u8 xs[] where (it <= top);",
      "05 0105",
      "top=4",
      ["xs[1] now has a problem: stores 5, which fails it <= top"],
    ],
    ["u8 a; u8 sum = sum8(a);", "01 01", "sum=2", ["sum now has a problem: stores 2, expected 1 (sum8(a))"]],
    [
      "struct R { digits(10) d[n]; u8 n; }; u8 n; R rs[1] size(3);",
      "01 313207",
      "n=2",
      ["rs[0].d now reads 12 instead of 1", "rs[0].n now reads 7 instead of 50"],
    ],
    ["u8 v where (it > 9); u8 w;", "01 01", "v=2", []],
    ["u8 tag; if (tag) u8 extra; u8 last;", "00 07", "tag=1", []],
  ])("%s: %s, %s", async (layout, before, request, warnings) => {
    const result = await attempt(layout, before, request);
    expect(result.changes).not.toEqual([]);
    expect(result.warnings).toEqual(warnings);
  });

  test("and so is anything while repairs are off", async () => {
    const { warnings } = await attempt("u8 n; bytes d[n]; u8 t;", "01 aa 07", "d=aabb", { repair: false });
    expect(warnings).toContain("t now reads 187 instead of 7");
  });

  test("what depends on another view of it is checked too", async () => {
    const layout =
      "u8 xs[1] ; struct R { u8 v where (it < high); }; union { u16 word; struct { u8 low, high; }; }; R rs[];";
    const { warnings } = await attempt(layout, "00 0009 010208", "word=0x0500");
    expect(warnings).toEqual(["rs[2].v now has a problem: stores 8, which fails it < high"]);
  });
});

describe("views of the same bytes change together", () => {
  const TABLE = "u8 at, n; text(ascii, end: 0) table[] size(n); text(ascii, end: 0) name @ at;";
  test.each([
    ["union { char s[2]; u16 n; };", "6162", "s=cd", "6364"],
    ["text(ascii) s[] @ 0; u8 codes[];", "6162", "s=xyz", "78797a"],
    ["text(ascii) s[] @ 0; u8 codes[];", "6162", "codes[+]=99", "616263"],
    ["text(ascii) s[] @ 0; u8 codes[];", "6162", "-codes[0]", "62"],
    ["u8 at, n; bytes heap[n]; text(ascii, end: 0) s @ at;", "03 03 07 6100", "s=ab", "03 04 07 616200"],
    [TABLE, "04 04 6100 6200", "name=xy", "04 05 6100 787900"],
    [TABLE, "04 04 6100 6200", "table[1]=xy", "04 05 6100 787900"],
  ])("%s: %s, %s", gives);

  test("but a name that is only the end of an entry is no view of it", async () => {
    await expect(attempt(TABLE, "03 03 616200", "name=x")).rejects.toThrow('table[0] would read "ax"');
  });
});

describe("what is fixed stays where it is", () => {
  const MARK = "u8 n; bytes blob[n]; u8 mark @ 5;";
  const NOTE = "u8 p, q; text(ascii, prefix: u8) s @ p; bytes note[2] @ q fixed;";
  test.each([
    [MARK, "01aa ffffff 5a", "blob=aabb", "02aabb ffff 5a"],
    [MARK, "02aabb ffff 5a", "blob=", "00 ffffffff 5a"],
    [MARK, "04aabbccdd 5a", "blob=aa", "01aa 000000 5a"],
    [NOTE, "0205 0161 00 c0de", "s=ab", "0205 026162 c0de"],
    [NOTE, "0205 026162 c0de", "s=a", "0205 0161 00 c0de"],
    [NOTE, "0204 0161 c0de", "s=abc", "0604 0000 c0de 03616263"],
    [
      `struct R { ${NOTE} }; u8 n; R r size(n); u8 last;`,
      "06 0305 0161 c0de 77",
      "r.s=ab",
      "09 0705 0000 c0de 026162 77",
    ],
    ["u8 p; text(ascii, prefix: u8) s; u8 x @ p aligned(4);", "04 0161 00 07", "s=ab", "04 026162 07"],
    ["u8 p; text(ascii, prefix: u8) s; u8 x @ p aligned(4);", "04 026162 07", "s=abc", "08 03616263 000000 07"],
    ["u8 p; text(ascii, prefix: u8) s; u8 x @ p aligned(4);", "04 026162 07", "s=a", "04 0161 00 07"],
    ["u8 n; text(ascii) s[n] fixed_size;", "02 6162", "s=x", "02 7800"],
  ])("%s: %s, %s", gives);

  test.each([
    [MARK, "01aa 0102ff 5a", "blob=aabb", "mark: its offset is fixed at 5"],
    [
      "u8 n; bytes a[n];\n/// Code jumps here.\nu8 b fixed;",
      "00 07",
      "a=01",
      "b: would move by 1 byte, and the layout does not allow that. Code jumps here.",
    ],
    ["u8 n; u8 xs[n] fixed_size;", "01 07", "xs[+]=1", "xs: would change its size"],
  ])("but not at the cost of other bytes: %s: %s, %s", async (layout, before, request, reason) => {
    await expect(attempt(layout, before, request)).rejects.toThrow(reason);
  });
});

describe("an element owns its positioned fields", () => {
  const ARCHIVE = `struct E { u8 at; text(ascii, prefix: u8) s @ at owned new_at(offsetof(es)); };
    u8 n, start; E es[n] @ start;`;
  test.each([
    [ARCHIVE, "0206 0161 0162 0204", "-es[0]", "0104 0162 02"],
    [ARCHIVE, "0104 0161 02", "+es[0]", "0206 0161 0161 0204"],
    [ARCHIVE, "0104 0161 02", 'es[+]={"s":"bc"}', "0207 0161 026263 0204"],
    [ARCHIVE, "0002", 'es[+]={"s":"a"}', "0104 0161 02"],
  ])("%#: %s, %s, %s", gives);

  test("unless another element shares them", async () => {
    await expect(attempt(ARCHIVE, "0204 0161 0202", "-es[0]")).rejects.toThrow("es[0].s");
  });
});

test("update follows an edit of what it names, and is otherwise left as it is", async () => {
  const layout = "u8 other, size update(sizeof(s)); text(ascii, end: 0) s;";
  expect(problemsIn(await treeOf(layout, "00 09 6100"))).toEqual([]);
  await gives(layout, "00 09 6100", "other=1", "01 09 6100");
  await gives(layout, "00 09 6100", "s=ab", "00 03 616200");
});

test("a warning comes exactly when a full comparison finds a difference or a new problem", async () => {
  const LAYOUTS = [
    "struct R { u8 n; bytes d[n & 3]; }; u8 count; R rs[count & 15]; u8 last;",
    "struct R { u8 v where (it >= floor); u8 xs[width & 1]; }; u8 floor, width; R rs[];",
    "struct R { u8 v; u8 w where (it != peek(u8, 2)); }; R rs[] while (peek(u8) != 3); u8 rest[];",
    "struct R { u8 v; u8 seen @ 0 + v * 0 + 1 + sizeof(v) * 40; }; R rs[] until (it.v == 0); u8 after;",
    "struct R { u8 v where ($index == 0 || it != rs[$index - 1].v); }; u8 n; R rs[] size(n * 4); u8 t;",
    "struct H { u8 a, b; }; struct R(h) { u8 xs[h.a & 1]; u8 y; }; H head; let k = head.b; R(head) rs[k * 3];",
  ];
  const counts = { quiet: 0, warned: 0 };
  const byte = fc.integer({ min: 0, max: 6 });
  const bytes = fc.array(byte, { minLength: 40, maxLength: 40 });
  const property = fc.asyncProperty(
    fc.constantFrom(...LAYOUTS),
    bytes,
    fc.nat(),
    byte,
    async (layout, data, pick, value) => {
      const before = await treeOf(layout, Uint8Array.from(data));
      const stored = (tree) => valuesIn(valuesOf(tree.root)).filter(([path, each]) => path !== "k" && each !== "");
      const numbers = stored(before).filter(([, each]) => typeof each === "number");
      const [path] = numbers[pick % numbers.length] ?? [];
      if (!path) return;
      const { tree, warnings } = await edited(before, { kind: "set", path, value: `${value}` }, { repair: false });
      const fresh = new Tree(tree.layout, tree.source);
      const others = (each) => JSON.stringify(stored(each).filter(([other]) => other !== path));
      const known = problemsIn(before).map((problem) => problem.path);
      const isDamaged =
        others(before) !== others(fresh) || problemsIn(fresh).some((each) => !known.includes(each.path));
      if (isDamaged || known.length === 0) expect(warnings.length > 0, `${path}=${value}`).toBe(isDamaged);
      counts[isDamaged ? "warned" : "quiet"]++;
    },
  );
  await fc.assert(property, { seed: 12, numRuns: 1200 });
  expect(Math.min(counts.quiet, counts.warned)).toBeGreaterThan(200);
});

test.each([
  ["struct R { u32 id; u16 v where (it < 9); }; R rs[COUNT]; u32 tail;", "rs[50].v"],
  ["struct R { u8 n; bytes d[n]; u8 v; u8 sum = sum8(v); }; R rs[COUNT]; u32 tail;", "rs[50].v"],
  ["struct R { u8 v; if (peek(u8) > 9) u8 more; }; u8 version; R rs[];", "rs[50].v"],
  ["struct H { u8 a, b; }; struct R { u8 xs[head.a]; u8 v; }; H head; R rs[COUNT];", "head.b"],
])("an edit of the same size reads as much of 80,000 records as of 40,000: %s", async (text, path) => {
  async function bytesRead(count) {
    let total = 0;
    const read = (_, length) => {
      total += length;
      return new Uint8Array(length);
    };
    const tree = new Tree(
      await layoutOf(text.replace("COUNT", count)),
      { size: count * 6 + 4, read },
      { pageBytes: 256 },
    );
    expect((await planEdit(tree, { kind: "set", path, value: path === "head.b" ? "1" : "0x8" })).changes).not.toEqual(
      [],
    );
    return total;
  }
  expect(await bytesRead(80_000)).toBe(await bytesRead(40_000));
});
