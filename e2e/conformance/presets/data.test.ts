import { X509Certificate } from "node:crypto";
import { rootCertificates } from "node:tls";
import { describe, expect, test } from "vitest";
import { EditRefused } from "../../../src/edit/request";
import { decoded, edited, sampleOf, valuesIn } from "../../../src/formats/testing";
import { groups, hexOf, printedBy, pythonReads, pythonWrites, testWith, writtenBy } from "./tools";

describe("npy", () => {
  const saved = (array) => pythonWrites(`import numpy as np; np.save(file, ${array})`);

  testWith(["numpy"], "gives the values of each kind of array", async () => {
    const cases = [
      ["np.arange(6, dtype='>i2').reshape(2, 3)", [0, 1, 2, 3, 4, 5]],
      ["np.asfortranarray(np.arange(4, dtype='f2').reshape(2, 2))", [0, 2, 1, 3]],
      ["np.float64(2.5)", [2.5]],
      ["np.zeros((0, 3))", []],
      ["np.array([True, False])", [true, false]],
      ["np.array([1 - 2j])", [{ real: 1, imaginary: -2 }]],
      ["np.array(['é', 'abc'])", ["é", "abc"]],
      ["np.array(['1970-01-03'], 'M8[D]')", [2]],
    ];
    const files = pythonReads(
      "",
      `import numpy as np
result = [(np.save(f := io.BytesIO(), a), f.getvalue().hex())[1] for a in [${cases.map(([array]) => array)}]]`,
    );
    for (const [index, [array, values]] of cases.entries()) {
      expect((await decoded("npy", Buffer.from(files[index], "hex"))).data.values, array).toEqual(values);
    }
  });

  testWith(["numpy"], "gives the cells of a structured array", async () => {
    const { records } = await decoded(
      "npy",
      saved("np.array([(7, (1.5, 2), b'ab')] * 2, [('名', '>u2'), ('xy', 'f4', 2), ('s', 'S3')])"),
    );
    expect(records[1].cells.map(({ data }) => data.values)).toEqual([[7], [1.5, 2], ["ab"]]);
  });

  testWith(["numpy"], "a shape may have any number of dimensions, in a column too", async () => {
    const { records } = await decoded("npy", saved("np.array([(1, 7), (2, 8)], [('a', 'u1', (2,) * 5), ('b', 'i2')])"));
    expect(records[1].cells.map(({ data }) => data.values)).toEqual([Array(32).fill(2), [8]]);
    expect((await decoded("npy", saved("np.zeros((2,) * 10, 'u1')"))).data.values).toHaveLength(1024);
  });

  testWith(["numpy"], "an appended value changes the shape", async () => {
    const longer = await edited("npy", saved("np.arange(3)"), "data.values[+]=9");
    expect(pythonReads(longer, "import numpy; result = numpy.load(file).tolist()")).toEqual([0, 1, 2, 9]);
  });

  testWith(["numpy"], "the shape gains and loses a digit", async () => {
    const count = (bytes) => pythonReads(bytes, "import numpy; result = numpy.load(file).tolist()").length;
    expect(count(await edited("npy", saved("np.arange(9)"), "data.values[+]=9"))).toBe(10);
    expect(count(await edited("npy", saved("np.arange(10)"), "-data.values[0]"))).toBe(9);
  });
});

describe("pickle", () => {
  const opcodes = (instructions) => instructions.flatMap(({ op, instructions = [] }) => [op, ...opcodes(instructions)]);

  test.each([0, 1, 2, 3, 4, 5])("protocol %d lists as in pickletools", async (protocol) => {
    const value = `{"a": [1, 300, -70000, 2**40, 2**3000, 1.5, None, True], "é": (b"x" * 70000, bytearray(2), {1}, frozenset(), range(3))}`;
    const bytes = pythonWrites(`import pickle; pickle.dump(${value}, file, ${protocol})`);
    expect(opcodes((await decoded("pickle", bytes)).instructions)).toEqual(
      pythonReads(bytes, "import pickletools; result = [op.name for op, _, _ in pickletools.genops(data)]"),
    );
  });

  test("a longer string grows its frame", async () => {
    const bytes = await sampleOf("pickle");
    const [path] = valuesIn(await decoded("pickle", bytes)).find(([, value]) => value === "dark");
    const changed = await edited("pickle", bytes, `${path}=solarized`);
    expect(pythonReads(changed, "import pickle; result = pickle.loads(data)['theme']")).toBe("solarized");
  });
});

describe("fortran", () => {
  const program = (body) => ({ "a.f90": `character(10) :: s\n${body}\nend\n` });
  const WRITE = program("open(9, file='out', form='unformatted')\nwrite(9) 'first'\nwrite(9)\nwrite(9) 'the third'");

  testWith(["gfortran"], "reads gfortran's markers in each width and order, and its subrecords", async () => {
    for (const option of [
      "",
      "-fconvert=big-endian",
      "-frecord-marker=8",
      "-frecord-marker=8 -fconvert=big-endian",
      "-fmax-subrecord-length=6",
    ]) {
      const { records } = await decoded("fortran", writtenBy(`gfortran ${option} a.f90; ./a.out`, WRITE));
      expect(records.map(({ data }) => data).join(""), option).toBe(hexOf("firstthe third"));
    }
  });

  testWith(["gfortran"], "a longer record gets both markers", async () => {
    const changed = await edited(
      "fortran",
      await sampleOf("fortran"),
      `records[0].data=${hexOf("A LONGER TITLE FOR THE GRID")}`,
    );
    const read = program(
      "open(9, file='in', form='unformatted')\nread(9) s\nread(9) i, j\nbackspace(9)\nbackspace(9)\nread(9) s\nprint '(a,2i2)', s, i, j",
    );
    expect(printedBy("gfortran a.f90; ./a.out", { ...read, in: changed })).toBe("A LONGER T 4 3\n");
  });
});

describe("sqlite", () => {
  const made = (pragmas) =>
    pythonWrites(`
      import sqlite3, tempfile
      with tempfile.TemporaryDirectory() as folder:
          db = sqlite3.connect(folder + "/a.db")
          db.executescript("${pragmas}; CREATE TABLE t (n, s, x); CREATE INDEX i ON t (s); CREATE TABLE big (b)")
          db.executemany("INSERT INTO t VALUES (?, ?, ?)", [((-7) ** (i % 19), "é" * (i % 9), i / 4 if i % 3 else None) for i in range(600)])
          db.executemany("INSERT INTO big VALUES (?)", [(bytes(9000),)] * 3)
          db.execute("DELETE FROM t WHERE rowid % 50 = 0"); db.execute("DELETE FROM big WHERE rowid = 2")
          db.commit(); db.close()
          file.write(open(folder + "/a.db", "rb").read())`);
  const query = (bytes, sql) =>
    pythonReads(
      bytes,
      `
      import sqlite3, tempfile
      with tempfile.NamedTemporaryFile() as copy:
          copy.write(data); copy.flush()
          result = sqlite3.connect(copy.name).execute("${sql}").fetchall()`,
    );

  function rowsUnder(pages, number) {
    const { cells, right_child } = pages[number - 1];
    if (!right_child) return cells.map(({ cell }) => cell.record.columns.map(({ value }) => value ?? null));
    return [...cells.map(({ cell }) => cell.left_child), right_child].flatMap((child) => rowsUnder(pages, child));
  }

  test.each([
    "PRAGMA page_size = 512",
    "PRAGMA page_size = 65536",
    "PRAGMA encoding = 'UTF-16be'",
    "PRAGMA auto_vacuum = 2",
  ])("a table's tree gives the rows that SELECT does, after %s", async (pragma) => {
    const bytes = made(pragma);
    const { pages } = await decoded("sqlite", bytes);
    expect(rowsUnder(pages, rowsUnder(pages, 1)[0][3])).toEqual(query(bytes, "SELECT * FROM t"));
  });

  test("a value changes in place, and one that would move a page is refused", async () => {
    const bytes = await sampleOf("sqlite");
    const title = "pages[1].cells[1].cell.record.columns[1].value";
    expect(query(await edited("sqlite", bytes, `${title}=Moby Duck`), "SELECT title FROM books WHERE id = 2")).toEqual([
      ["Moby Duck"],
    ]);
    await expect(edited("sqlite", bytes, `${title}=Moby-Dick; or, The Whale`)).rejects.toThrow(EditRefused);
  });
});

testWith(["protoc"], "protobuf: agrees with protoc before and after a nested text grows", async () => {
  const listing = (fields) =>
    fields.flatMap(({ number, value, text, fields }) =>
      fields
        ? [`${number} {`, ...listing(fields)]
        : text
          ? [`${number}: "${text}"`]
          : value < 2 ** 32
            ? [`${number}: ${value}`]
            : [],
    );
  const sample = await sampleOf("protobuf");
  const changed = await edited("protobuf", sample, `fields[1].fields[0].text=${"W".repeat(200)}`);
  for (const bytes of [sample, changed]) {
    expect(listing((await decoded("protobuf", bytes)).fields)).toEqual(
      groups(printedBy("protoc --decode_raw < in", { in: bytes }), /(\d+ \{|\d+: "[^\\\n]+"|\d+: \d+)$/gm),
    );
  }
  expect(changed.length).toBe(sample.length + 200 - "Mary Shelley".length + 2);
});

describe("der", () => {
  const lengths = (values) =>
    values.flatMap(({ length, constructed, items }) => [length ?? "inf", ...(constructed ? lengths(items) : [])]);

  testWith(
    ["openssl"],
    "the lengths in Node's root certificates and in a streamed signature agree with asn1parse",
    async () => {
      const sign = `openssl req -x509 -newkey rsa:1024 -nodes -subj /CN=a -keyout k -out c
      echo hello | openssl cms -sign -signer c -inkey k -nodetach -stream -outform der -out out`;
      for (const bytes of [
        ...rootCertificates.slice(0, 6).map((pem) => new X509Certificate(pem).raw),
        writtenBy(sign),
      ]) {
        expect(lengths((await decoded("der", bytes)).values).map(String)).toEqual(
          groups(
            printedBy("openssl asn1parse -inform der -in in", { in: bytes }),
            / l= *(\w+) +(?:cons|prim): (?!EOC)/g,
          ),
        );
      }
    },
  );

  test("a name that grows past 127 bytes turns the lengths around it to their long form", async () => {
    const bytes = await sampleOf("der");
    const [path] = valuesIn(await decoded("der", bytes)).find(([, value]) => value === "Example");
    const { issuer } = new X509Certificate(await edited("der", bytes, `${path}=${"x".repeat(300)}`));
    expect(issuer).toBe(`O=${"x".repeat(300)}\nCN=example.com`);
  });
});
