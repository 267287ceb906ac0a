/** Edits of ZIP, JPEG, TIFF and ELF files that move more than one field, judged by other readers. */
import { describe, expect, test } from "vitest";
import { decoded, edited, examined, sampleOf, valueAt, valuesIn } from "../../../src/formats/testing";
import { hexOf, printedBy, pythonReads, pythonWrites, testWith, writtenBy } from "./tools";

const pathOf = async (id, bytes, value, ending = "") =>
  valuesIn(await decoded(id, bytes)).find(([path, each]) => each === value && path.endsWith(ending))[0];

describe("zip", () => {
  const FILES = { "a.txt": "secret ".repeat(9), "b.txt": "two" };
  const listed = (bytes) =>
    pythonReads(
      bytes,
      "import zipfile; z = zipfile.ZipFile(file); result = [[i.filename, z.read(i).decode()] for i in z.infolist()]",
    );
  const zipped = (...names) =>
    pythonWrites(`
      import zipfile
      with zipfile.ZipFile(file, "w") as archive:
          for name in ${JSON.stringify(names)}: archive.writestr(name, "x")`);

  for (const script of [
    "zip o.zip a.txt b.txt; mv o.zip out",
    "zip - a.txt b.txt | cat > out",
    "zip -fz o.zip a.txt b.txt; mv o.zip out",
  ]) {
    testWith(["zip", "unzip", "jar"], `entries come and go with their contents: ${script}`, async () => {
      const added = `entries[+]={"name":"né.txt","method":"deflated","local":{"data":"${hexOf("new")}"}}`;
      const edits = [added, "-entries[0]", "+entries[0]", "entries[1].name=c.txt"];
      const bytes = await edited("zip", writtenBy(script, FILES), ...edits);
      expect(listed(bytes)).toEqual([
        ["b.txt", "two"],
        ["c.txt", "two"],
        ["né.txt", "new"],
      ]);
      expect(printedBy("unzip -t in", { in: bytes })).toContain("No errors");
      expect(printedBy("LC_ALL=C.UTF-8 jar t < in", { in: bytes })).toBe("b.txt\nc.txt\nné.txt\n");
      expect((await examined("zip", bytes)).unclaimed).toBe(0);
      expect(bytes.includes("a.txt")).toBe(false);
    });
  }

  test("an empty archive takes its first entry", async () => {
    const empty = await edited("zip", zipped("a"), "-entries[0]");
    expect(empty).toEqual(zipped());
    expect(listed(await edited("zip", empty, 'entries[+]={"name":"b","local":{"data":"68"}}'))).toEqual([["b", "h"]]);
  });

  test.each([
    ["ASCII", "ab", "ab"],
    ["unflagged UTF-8", "é", "é"],
    ["CP437", "\x82b", "éb"],
  ])("a name in %s is read, and a new one is UTF-8 with its flag", async (kind, stored, name) => {
    const raw = Buffer.from(stored, kind === "CP437" ? "latin1" : "utf8").toString("latin1");
    const bytes = Buffer.from(zipped("__").toString("latin1").replaceAll("__", raw), "latin1");
    expect((await decoded("zip", bytes)).entries[0].name).toBe(name);
    expect(listed(await edited("zip", bytes, "entries[0].name=日本"))).toEqual([["日本", "x"]]);
  });

  testWith(["unzip"], "the Unicode Path follows the name", async () => {
    const bytes = pythonWrites(`
      import struct, zipfile, zlib
      info = zipfile.ZipInfo("old")
      info.extra = struct.pack("<HHBI", 0x7075, 8, 1, zlib.crc32(b"old")) + b"OLD"
      with zipfile.ZipFile(file, "w") as archive: archive.writestr(info, "x")`);
    expect(printedBy("unzip -Z1 in", { in: bytes })).toBe("OLD\n");
    const changed = await edited("zip", bytes, "entries[0].name=newer");
    expect(printedBy("unzip -Z1 in; unzip -tq in 2>&1", { in: changed })).toBe(
      "newer\nNo errors detected in compressed data of in.\n",
    );
    expect(changed.includes("OLD")).toBe(false);
  });

  test("an archive that is cut short inside or after another is a problem", async () => {
    const inner = zipped("inner");
    const outer = await edited("zip", zipped("a.zip", "b"), `entries[0].local.data=${inner.toString("hex")}`);
    const end = outer.indexOf(inner) + inner.length;
    for (const size of [end, end + 10])
      expect((await examined("zip", outer.subarray(0, size))).problems).not.toEqual([]);
  });

  test("contents whose checksum cannot be computed are not edited", async () => {
    const bytes = pythonWrites(`
      import zipfile
      with zipfile.ZipFile(file, "w", zipfile.ZIP_BZIP2) as archive: archive.writestr("a", "x")`);
    await expect(edited("zip", bytes, "entries[0].local.data=00")).rejects.toThrow("cannot be computed here");
  });
});

describe("jpeg and tiff", () => {
  const warningsOf = (bytes) => printedBy("exiftool -validate -warning -a -s3 in", { in: bytes }).split("\n").slice(1);

  /** A Canon note is a directory whose offsets count from the TIFF header. */
  const canonPhoto = () =>
    pythonWrites(`
      import struct
      from PIL import Image
      def directory(*entries):
          return struct.pack("<H", len(entries)) + b"".join(struct.pack("<HHII", *each) for each in entries) + bytes(4)
      note = directory((6, 2, 12, 98)) + b"Test Camera\\0"
      tiff = b"II*\\0\\10\\0\\0\\0" + directory((271, 2, 6, 50), (272, 2, 6, 56), (34665, 4, 1, 62)) + b"Canon\\0Model\\0"
      tiff += directory((37500, 7, len(note), 80)) + note
      Image.new("L", (8, 8)).save(file, "JPEG", exif=b"Exif\\0\\0" + tiff)`);

  testWith(["PIL", "exiftool"], "a maker note stays put through edits before it", async () => {
    const bytes = canonPhoto();
    const directory = "segments[1].data.exif.directory";
    const changed = await edited(
      "jpeg",
      bytes,
      `${directory}.entries[0].value.text=Canon Camera Works`,
      `${directory}.entries[0].value.text=Canon Camera Works, and more`,
      `${directory}.entries[1].value.text=Mode`,
      `-${directory}.entries[1]`,
      `${directory}.entries[+]={"tag":"CameraOwnerName","type":"ASCII","value":{"text":"An owner"}}`,
      `${directory}.entries[+]={"tag":"BodySerialNumber","type":"ASCII","value":{"text":"123456"}}`,
    );
    expect(printedBy("exiftool -s3 -Make -Model -OwnerName -SerialNumber -CanonImageType in", { in: changed })).toBe(
      "Canon Camera Works, and more\nAn owner\n123456\nTest Camera\n",
    );
    expect(warningsOf(changed).filter((line) => /offset|maker/i.test(line))).toEqual([]);
    expect(changed.indexOf("Test Camera")).toBe(bytes.indexOf("Test Camera"));
    expect(changed.includes("Mode")).toBe(false);
  });

  testWith(["PIL"], "a removed GPS directory is gone from the file", async () => {
    const bytes = await sampleOf("jpeg");
    const path = (await pathOf("jpeg", bytes, "GPSIFD")).replace(/\.tag$/, "");
    const changed = await edited("jpeg", bytes, `-${path}`);
    const script =
      "from PIL import Image; exif = Image.open(file).getexif(); result = [34853 in exif, str(exif.get_ifd(34665))]";
    expect(pythonReads(changed, script)).toEqual([false, pythonReads(bytes, script)[1]]);
    expect(bytes.length - changed.length).toBeGreaterThanOrEqual(12 + 6 + 2 * 24);
  });

  testWith(["PIL"], "the pictures of an MPO are found after a comment grows", async () => {
    const bytes = pythonWrites(`
      from PIL import Image
      first, second = (Image.new("L", (8, 8), shade) for shade in (0, 255))
      first.save(file, "MPO", save_all=True, append_images=[second])`);
    const comment = 'segments[+]={"marker":"COM","comment":"A comment"}';
    const script =
      "from PIL import Image; image = Image.open(file); image.seek(1); result = [image.getpixel((0, 0)), image.mpinfo[0xB002][0]['Size']]";
    const [shade, size] = pythonReads(bytes, script);
    expect(pythonReads(await edited("jpeg", bytes, comment), script)).toEqual([shade, size + 13]);
  });

  test("a chain of 1,500 pages is read to its end, and one that leads back ends there", async () => {
    const pages = (last) =>
      pythonWrites(`
        import struct
        file.write(b"II*\\0\\10\\0\\0\\0")
        for page in range(1, 1501): file.write(struct.pack("<HHHIII", 1, 256, 4, 1, page, 8 + 18 * page if page < 1500 else ${last}))`);
    const last = `directory${".next".repeat(1499)}`;
    expect(await valueAt("tiff", pages(0), `${last}.entries[0].value.numbers[0]`)).toBe(1500);
    expect((await examined("tiff", pages(8 + 18 * 700))).problems).toEqual([]);
    expect(await valueAt("tiff", pages(8 + 18 * 700), `${last}.next.entries[0].value.numbers[0]`)).toBe(701);
  });
});

describe("elf", () => {
  const PROGRAM = {
    "a.c":
      '#include <stdio.h>\nint count = 1, max_count = 2, other = 3;\nint main(void) { printf("%d", count + other); }',
  };

  testWith(
    ["gcc", "ld.lld"],
    "a symbol with a name of its own can be renamed, and the object still links",
    async () => {
      const bytes = writtenBy("gcc -c a.c -o out", PROGRAM);
      await expect(edited("elf", bytes, `${await pathOf("elf", bytes, "count", "name")}=total`)).rejects.toThrow(
        "max_total",
      );
      const changed = await edited("elf", bytes, `${await pathOf("elf", bytes, "other", "name")}=other_one_of_them`);
      expect(printedBy("gcc -fuse-ld=lld in.o && ./a.out && nm -j in.o", { "in.o": changed })).toBe(
        "4count\nmain\nmax_count\nother_one_of_them\nprintf\n",
      );
    },
  );

  testWith(["gcc"], "an object's data can grow, but not lose a variable", async () => {
    const bytes = writtenBy("gcc -c a.c -o out", PROGRAM);
    const { sections } = await decoded("elf", bytes);
    const at = sections.findIndex(({ name }) => name === ".data");
    const grown = await edited("elf", bytes, `sections[${at}].data=${sections[at].data}ff`);
    expect(printedBy("gcc in.o && ./a.out", { "in.o": grown })).toBe("4");
    await expect(edited("elf", bytes, `sections[${at}].data=01000000`)).rejects.toThrow("lies_in_its_section");
  });

  testWith(["gcc"], "the strings that the loader reads are safe", async () => {
    const bytes = writtenBy("gcc a.c -rdynamic -o out", PROGRAM);
    const set = async (old, value, ending) =>
      edited("elf", bytes, `${await pathOf("elf", bytes, old, ending)}=${value}`);
    const values = valuesIn(await decoded("elf", bytes));
    const [, interpreter] = values.find(([path]) => path.endsWith("interpreter"));
    const [, version] = values.find(([path]) => path.endsWith("needs.first.name"));
    await expect(set("printf", "puts", "name")).rejects.toThrow("strings");
    await expect(set("other", "otter", "name")).rejects.toThrow("hash");
    await expect(set(version, version.toLowerCase(), "]")).rejects.toThrow("hash");
    await expect(set(interpreter, `${interpreter}x`, "interpreter")).rejects.toThrow("problem");
    expect(printedBy("readelf -l in", { in: await set(interpreter, "/lib/ld.so", "interpreter") })).toContain(
      "/lib/ld.so]",
    );
  });
});
