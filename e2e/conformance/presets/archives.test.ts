import { describe, expect, test } from "vitest";
import { EditRefused } from "../../../src/edit/request";
import { decoded, edited, examined, sampleOf } from "../../../src/formats/testing";
import { hexOf, printedBy, pythonReads, pythonWrites, testWith, writtenBy } from "./tools";

const FILES = { "a.txt": "one ".repeat(40), "b.txt": "two" };
const unzipped = (bytes) =>
  pythonReads(bytes, "import zipfile; z = zipfile.ZipFile(file); result = {n: z.read(n).hex() for n in z.namelist()}");

/** Reads the archive as Python does, then renames one entry and rewrites its content. */
async function expectFaithfulZip(bytes) {
  const files = unzipped(bytes);
  const { entries } = await decoded("zip", bytes);
  expect(Object.fromEntries(entries.map(({ name, local }) => [name, local.data]))).toEqual(files);

  const at = entries.findIndex(({ name }) => name === "a.txt");
  const content = hexOf("something else entirely, and longer when packed");
  const changed = await edited(
    "zip",
    bytes,
    `entries[${at}].name=folder/longer.txt`,
    `entries[${at}].local.data=${content}`,
  );
  expect(unzipped(changed)).toEqual({ ...files, "a.txt": undefined, "folder/longer.txt": content });
  return changed;
}

describe("zip", () => {
  const pythonZips = (setUp, open = "") =>
    pythonWrites(`
      import zipfile
      target = file
      ${setUp}
      with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as archive:
          for name, text in ${JSON.stringify(FILES)}.items():
              with archive.open(name, "w", ${open}) as member: member.write(text.encode())`);
  const UNSEEKABLE = "import types; target = types.SimpleNamespace(write=file.write, flush=file.flush)";

  test("plain", () => expectFaithfulZip(pythonZips("")));
  test("with data descriptors", () => expectFaithfulZip(pythonZips(UNSEEKABLE)));
  test("with ZIP64 in the local headers", () => expectFaithfulZip(pythonZips("", "force_zip64=True")));
  test("with ZIP64 everywhere", () => expectFaithfulZip(pythonZips("zipfile.ZIP64_LIMIT = 1", "force_zip64=True")));
  test("with ZIP64 descriptors", () => expectFaithfulZip(pythonZips(UNSEEKABLE, "force_zip64=True")));
  test("after a jmod's header", () => expectFaithfulZip(Buffer.concat([Buffer.from("JM\x01\0"), pythonZips("")])));

  test("a name may become UTF-8, in both headers at once", async () => {
    const changed = await edited("zip", pythonZips(""), "entries[0].flags=utf8_names", "entries[0].name=日本.txt");
    expect(Object.keys(unzipped(changed))).toEqual(["日本.txt", "b.txt"]);
  });

  testWith(["zip", "unzip"], "from Info-ZIP, which accepts it after the edits", async () => {
    for (const script of [
      "zip - a.txt b.txt > out",
      "zip - a.txt b.txt | cat > out",
      "zip -fz o.zip a.txt b.txt; mv o.zip out",
    ]) {
      const changed = await expectFaithfulZip(writtenBy(script, FILES));
      expect(printedBy("unzip -t in", { in: changed })).toContain("No errors");
    }
  });

  testWith(["jar"], "from jar, whose stream reader accepts it after the edits", async () => {
    const changed = await expectFaithfulZip(writtenBy("jar cf out a.txt b.txt", FILES));
    expect(printedBy("jar t < in", { in: changed })).toContain("folder/longer.txt");
  });

  test("an archive that was cut short still shows its files", async () => {
    const bytes = pythonZips(UNSEEKABLE);
    const { value, problems } = await examined("zip", bytes.subarray(0, bytes.indexOf("PK\x01\x02")));
    expect(value.files.map(({ name, data }) => [name, data])).toEqual(Object.entries(unzipped(bytes)));
    expect(problems).toHaveLength(1);
  });

  test("a damaged content is a problem at its checksum", async () => {
    const bytes = Buffer.from(await sampleOf("zip"));
    bytes[bytes.indexOf("Rename")] ^= 1;
    expect((await examined("zip", bytes)).problems.map(({ path }) => path)).toEqual(["entries[0].crc"]);
  });
});

test("gzip: reads several members, and new content gets its checksum", async () => {
  const bytes = pythonWrites(`import gzip; file.write(gzip.compress(b"first ") + gzip.compress(b"second"))`);
  expect((await decoded("gzip", bytes)).members.map(({ data }) => data)).toEqual([hexOf("first "), hexOf("second")]);
  const changed = await edited("gzip", bytes, `members[0].data=${hexOf("the very first, then the ")}`);
  expect(pythonReads(changed, "import gzip; result = gzip.decompress(data).decode()")).toBe(
    "the very first, then the second",
  );
});

test("gzip: a BGZF block's size follows its content", async () => {
  const bytes = pythonWrites(`
    import gzip, struct
    body = gzip.compress(b"reads")[10:]
    file.write(b"\\x1f\\x8b\\x08\\x04" + bytes(6) + struct.pack("<H2sHH", 6, b"BC", 2, len(body) + 17) + body)`);
  const changed = await edited("gzip", bytes, `members[0].data=${hexOf("rather more reads than before")}`);
  expect(changed.length).toBeGreaterThan(bytes.length);
  expect(changed.readUInt16LE(16)).toBe(changed.length - 1);
});

describe("tar", () => {
  const untarred = (bytes) =>
    pythonReads(
      bytes,
      "import tarfile; t = tarfile.open(fileobj=file); result = [[m.name, t.extractfile(m).read().hex()] for m in t]",
    );

  testWith(["tar"], "reads each of tar's formats, and content can grow past a block", async () => {
    for (const format of ["v7", "ustar", "gnu", "posix"]) {
      const bytes = writtenBy(`tar --format=${format} -cf out a.txt b.txt`, FILES);
      const { entries } = await decoded("tar", bytes);
      expect(entries.filter(({ data }) => data).map(({ header, data }) => [header.name, data])).toEqual(
        untarred(bytes),
      );
      const changed = await edited(
        "tar",
        bytes,
        `entries[${entries.findIndex(({ data }) => data)}].data=${"61".repeat(600)}`,
      );
      expect(printedBy("tar -xOf in", { in: changed })).toBe(`${"a".repeat(600)}two`);
    }
  });

  const archived = (format, names) =>
    pythonWrites(`
      import tarfile
      with tarfile.open(fileobj=file, mode="w", format=tarfile.${format}_FORMAT, encoding="utf-8") as archive:
          for name in ${names}:
              member = tarfile.TarInfo(name); member.uname = name[-4:]
              archive.addfile(member)`);

  test.each(["PAX", "GNU", "USTAR"])("%s: a name that is not UTF-8 is read a byte a character", async (format) => {
    const { entries } = await decoded("tar", archived(format, `["d\\udce9" * 40 + "/" + "a" * 40 + "caf\\udce9"]`));
    const [{ records, long_name, header }] = entries;
    const name = records?.find(({ key }) => key === "path").value ?? long_name ?? `${header.prefix}/${header.name}`;
    expect(name).toBe(`${"dé".repeat(40)}/${"a".repeat(40)}café`);
  });

  test.each(["PAX", "GNU"])("%s: a removed entry cannot leave its long name to the next", async (format) => {
    const bytes = archived(format, `["a" * 120, "b"]`);
    await expect(edited("tar", bytes, "-entries[1]")).rejects.toThrow(EditRefused);
    expect(untarred(await edited("tar", bytes, "-entries[0]", "-entries[0]"))).toEqual([["b", ""]]);
  });

  test("a pax record of any length counts its own digits", async () => {
    const bytes = archived("PAX", `["é"]`);
    const renamed = (length) => edited("tar", bytes, `entries[0].records[0].value=${"a".repeat(length)}`);
    for (const length of [1, 80, 89, 90, 91, 600]) {
      expect(untarred(await renamed(length))).toEqual([["a".repeat(length), ""]]);
    }
  });

  test("reads long names and large numbers", async () => {
    const name = `a${"é".repeat(80)}`;
    const made = (format) =>
      pythonWrites(`
        import tarfile
        with tarfile.open(fileobj=file, mode="w", format=tarfile.${format}) as archive:
            member = tarfile.TarInfo("${name}"); member.uid = 2**30; member.mtime = -5
            archive.addfile(member)`);
    const [long, member] = (await decoded("tar", made("GNU_FORMAT"))).entries;
    expect([long.long_name, member.header.uid, member.header.modified]).toEqual([name, 2 ** 30, -5]);
    expect((await decoded("tar", made("PAX_FORMAT"))).entries[0].records[0]).toMatchObject({
      key: "path",
      value: name,
    });
    expect(untarred(await edited("tar", made("PAX_FORMAT"), `entries[0].records[0].value=${name}.txt`))).toEqual([
      [`${name}.txt`, ""],
    ]);
  });
});
