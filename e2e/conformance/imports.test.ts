/** Python packs the values and says what they are; the imported layout must read the same. */
import { existsSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { describe, expect, test } from "vitest";
import { memorySource } from "../../src/bytes/source";
import { jsonOf } from "../../src/inspect/json";
import { Tree } from "../../src/decode/tree/tree";
import { pythonToLoupe } from "../../src/layout/import/python/convert";
import { recogniseLayout } from "../../src/layout/import/recognise";
import { layoutOf } from "../../src/layout/testing";
import { runs, seededRandom } from "../fuzz/mutate";
import { output, works } from "./tools";

const structToLoupe = (text) => pythonToLoupe(text, "struct");
const dtypeToLoupe = (text) => pythonToLoupe(text, "dtype");

const FORMATS = ["<bBhHiIlLqQ", ">?c3s5pefd", "!2x3H", "=bl", "@bhbibqbdbe", "bnNP?0l", "2c 0s 1p B"];
const DTYPES = [
  "'>f4'",
  "'S3'",
  "'u1, (2,2)>i2, 2f8, ?'",
  "[('id', '<i2'), ('xy', '>f4', (2,)), ('tag', 'S3', 2), ('name', '>U2'), ('raw', 'V2')]",
  "np.dtype([('a', 'u1'), ('b', [('c', 'u1'), ('d', np.float64)], 2), ('e', 'e'), ('z', complex)], align=True)",
  "{'names': ['a', 'b'], 'formats': ['u1', 'i4'], 'offsets': [1, 4], 'itemsize': 11}",
  "[(('Title', 't'), 'U', 3), ('n', int), ('h', np.ushort, (1, 2))]",
];

const STRUCT_SCRIPT = `
import json, re, struct, sys
form = sys.argv[1]
def values(count, code):
    if code in "sp": return [b"abcd"[: max(count - (code == "p"), 0)]]
    return [{"c": b"z", "?": True}.get(code, -2.5 if code in "efd" else -7 - n if code.islower() else 200 + n) for n in range(count * (code != "x"))]
row = [value for count, code in re.findall(r"(\\d*)([a-zA-Z?])", form) for value in values(int(count or 1), code)]
print(json.dumps([(struct.pack(form, *row) * 2).hex(), row * 2], default=bytes.decode))`;

const DTYPE_SCRIPT = `
import itertools, json, sys, numpy as np
rows, numbers = np.zeros(2, eval(sys.argv[1])), itertools.count(1)
def fill(array):
    if array.dtype.names:
        for name in array.dtype.names: fill(array[name])
    else:
        for at in np.ndindex(array.shape): array[at] = {"S": b"ab", "U": "é", "V": b"\\1\\2"}.get(array.dtype.kind) or next(numbers)
def flat(value):
    if isinstance(value, np.void) and not value.dtype.names: return [value.tobytes().hex()]
    if isinstance(value, (np.ndarray, np.void)): return [leaf for part in value for leaf in flat(part)]
    return [value.real, value.imag] if isinstance(value, complex) else [value.item()]
fill(rows)
print(json.dumps([rows.tobytes().hex(), flat(rows)], default=bytes.decode))`;

const leaves = (value) => (typeof value === "object" ? Object.values(value).flatMap(leaves) : [value]);
const jsonAt = (layout, bytes, path) =>
  JSON.parse([...jsonOf(new Tree(layout, memorySource(bytes)).nodeAt(path))].join(""));

async function expectSame(script, spec, toLoupe) {
  const [hex, values] = JSON.parse(output("python3", ["-c", script, spec]));
  expect(leaves(jsonAt(await layoutOf(toLoupe(spec).text), Buffer.from(hex, "hex"), ""))).toEqual(values);
}

test.each(FORMATS)("the format %s reads what struct.pack wrote", (format) =>
  expectSame(STRUCT_SCRIPT, format, structToLoupe),
);

describe.skipIf(!works("python3", "-c", "import numpy"))("a dtype reads what NumPy wrote (needs NumPy)", () => {
  test.each(DTYPES)("%s", (spec) => expectSame(DTYPE_SCRIPT, spec, dtypeToLoupe));
});

/** The shortest digits of a `f32` are not those of the double that Python makes of it. */
const isSameValue = (ours, theirs) =>
  String(ours) === String(theirs) ||
  (typeof ours === "number" &&
    (Math.fround(ours) === theirs || (Math.abs(ours) >= 2 ** 53 && ours === Number(theirs))));

test.for(["struct", "numpy", "ctypes"])(
  "random %s scripts read what Python reads by running them",
  { timeout: 120_000 },
  async (kind, { skip }) => {
    skip(!works("python3", "-c", `import ${kind}`));
    const generator = fileURLToPath(new URL("python-scripts.py", import.meta.url));
    const { hex, cases } = JSON.parse(
      output("python3", [generator, kind, String(seededRandom()(1e6)), String(runs(200))]),
    );
    let compared = 0;
    for (const { script, values } of cases) {
      const { text, warnings, error } = pythonToLoupe(script, recogniseLayout(script));
      expect(error, script).toBeUndefined();
      // Python's versions disagree on these bit fields.
      if (warnings.some(({ message }) => message.includes("version of Python"))) continue;
      expect(warnings, script).toEqual([]);
      const ours = leaves(jsonAt(await layoutOf(text), Buffer.from(hex, "hex"), ""));
      expect(
        ours.map((value, at) => (isSameValue(value, values[at]) ? values[at] : value)),
        `${script}\n\n${text}`,
      ).toEqual(values);
      compared++;
    }
    expect(compared).toBeGreaterThan(cases.length / 3);
  },
);

const ELF_HEADER = "/usr/include/elf.h";

test.skipIf(!existsSync(ELF_HEADER) || !works("readelf", "-h", "/bin/sh"))(
  "elf.h agrees with readelf (needs both)",
  async () => {
    const report = output("env", ["LC_ALL=C", "readelf", "-h", "/bin/sh"]);
    const reported = (label) => Number(new RegExp(`${label}: +(\\w+)`).exec(report)[1]);
    const type = report.includes("ELF64") ? "Elf64_Ehdr" : "Elf32_Ehdr";
    const layout = await layoutOf(readFileSync(ELF_HEADER, "utf8"), { language: "c", type });
    expect(jsonAt(layout, readFileSync("/bin/sh"), "records[0]")).toMatchObject({
      e_entry: reported("Entry point address"),
      e_phoff: reported("Start of program headers"),
      e_shoff: reported("Start of section headers"),
      e_phnum: reported("Number of program headers"),
      e_shnum: reported("Number of section headers"),
      e_shstrndx: reported("Section header string table index"),
    });
  },
);
