import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { memorySource } from "../../src/bytes/source";
import { jsonOf } from "../../src/inspect/json";
import { Tree } from "../../src/decode/tree/tree";
import { exportLayout } from "../../src/codegen/export";
import { layoutOf } from "../../src/layout/testing";
import { output, scratchFolder, works } from "./tools";

const LAYOUT = `
enum Kind : u8 { low, high = 200 };
struct Point { i16 x, y; };
/// */ ??/ ends nothing
struct Sample {
  Kind kind; Point points[2]; u32be id; i24 depth; f32be ratio; i3 a; u13 b; u4 nibbles[2];
  bitorder lsb; u3 c; i5 d; skip(1); union { u16 word; u8 halves[2]; }; char class[2]; u8 slot size(2);
};`;
const BYTES = Buffer.from("c80100feff0300040001020304fdffff3fc00000b123a5eb00341268690700", "hex");

/** Each path, and the C that reads it from `s`. */
const READS = {
  "points[0].y": "s->points[0].y",
  "points[1].x": "s->points[1].x",
  "halves[1]": "s->halves[1]",
  "nibbles[1]": "Sample_get_nibbles(s, 1)",
  word: "s->word",
  slot: "s->slot",
  ...Object.fromEntries(["id", "depth", "ratio", "a", "b", "c", "d"].map((name) => [name, `Sample_get_${name}(s)`])),
};

const PROGRAM = `#include "sample.h"
#include <stdio.h>
static const uint8_t bytes[] = {${BYTES.join()}};
int main(void) {
  Sample copy, *s = &copy;
  static_assert(sizeof copy == sizeof bytes, "one record");
  memcpy(s, bytes, sizeof copy);
  ${Object.values(READS)
    .map((read) => `printf("%.10g ", (double)${read});`)
    .join("\n")}
  Sample built = copy;
  memset((uint8_t *)&built + offsetof(Sample, id), 0xff, offsetof(Sample, word) - 1 - offsetof(Sample, id));
  ${["id", "depth", "ratio", "a", "b", "c", "d"].map((name) => `Sample_set_${name}(&built, Sample_get_${name}(s));`).join("\n")}
  for (size_t at = 0; at < 2; at++) Sample_set_nibbles(&built, at, Sample_get_nibbles(s, at));
  return s->kind != Kind_high || s->class_[0] != 'h' || memcmp(&built, bytes, sizeof built) != 0;
}`;

describe.skipIf(!works("cc", "--version"))("exported C (needs cc)", () => {
  const folder = scratchFolder();

  test("reads what the decoder reads, and writes the same bytes", async () => {
    const layout = await layoutOf(LAYOUT);
    writeFileSync(join(folder, "sample.h"), exportLayout(layout, "c", "sample.loupe").code);
    output(
      "cc",
      ["-std=c11", "-Wall", "-Wextra", "-pedantic", "-Werror", `-I${folder}`, "-o", join(folder, "run"), "-xc", "-"],
      PROGRAM,
    );
    const tree = new Tree(layout, memorySource(BYTES));
    const wanted = Object.keys(READS).map((path) => Number([...jsonOf(tree.nodeAt(`records[0].${path}`))].join("")));
    expect(output(join(folder, "run"), []).trim().split(" ").map(Number)).toEqual(wanted);
  });

  test.each([
    "u16 n; f64 values[n];",
    "f32 values[];",
    "abi x86_64; struct S { char a; double b; unsigned c : 3; union { char d[5]; int e; } u; };",
  ])("compiles for %s", async (text) => {
    const { code, error } = exportLayout(await layoutOf(text), "c", "a");
    expect(error).toBeUndefined();
    expect(
      output(
        "cc",
        ["-std=c11", "-Wall", "-pedantic", "-Werror", "-fsyntax-only", "-xc", "-"],
        `${code}int main(void) { return 0; }`,
      ),
    ).toBe("");
  });
});
