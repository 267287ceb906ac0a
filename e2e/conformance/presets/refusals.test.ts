/** Edits that would leave a length, an offset or a checksum wrong, where the layout cannot repair it. */
import { gunzipSync, gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { EditRefused } from "../../../src/edit/request";
import { decoded, edited, sampleOf, valuesIn } from "../../../src/formats/testing";
import { printedBy, pythonReads, pythonWrites, testWith, writtenBy } from "./tools";

async function expectRefusal(id, bytes, edit, reason) {
  const outcome = await edited(id, bytes, edit).catch((error) => error);
  expect(outcome, edit).toBeInstanceOf(EditRefused);
  expect(outcome.message).toMatch(reason);
}

/** The path of the first value that lies under a match, up to the end of the match. */
async function pathTo(id, bytes, pattern) {
  const [path] = valuesIn(await decoded(id, bytes)).find(([each]) => pattern.test(each));
  const { index, 0: match } = pattern.exec(path);
  return path.slice(0, index + match.length);
}

test.each([
  ["mp4", /table\.sizes\[0\]/, /same samples/],
  ["mp4", /table\.entries\[0\](?=\.offset)/, /same chunks/],
  ["java-class", /instructions\[0\]/, /Jumps/],
  ["wasm", /imports\[0\]/, /by number/],
  ["wasm", /content\.functions\[0\]/, /count/],
  ["pe", /sections\[0\]/, /sections/],
  ["pe", /imports\[0\]/, /addresses/],
  ["sqlite", /pages\[1\]/, /by number/],
  ["sqlite", /cells\[0\]/, /free bytes/],
  ["png", /chunks\[0\]/, /IHDR/],
])("%s: %s can be neither removed nor duplicated", async (id, pattern, reason) => {
  const bytes = await sampleOf(id);
  const path = await pathTo(id, bytes, pattern);
  for (const action of ["-", "+"]) await expectRefusal(id, bytes, action + path, reason);
});

test("java-class: constants keep their numbers", async () => {
  const bytes = await sampleOf("java-class");
  const { constants } = await decoded("java-class", bytes);
  await expectRefusal("java-class", bytes, `-constants[${constants.length - 1}]`, /by number/);
});

test.each([
  ["wasm", "+sections[0]", /sections\[1\]\.id/],
  ["gif", "blocks[0].application.identifier=NETSCAPE2.0x", /Eight letters/],
  ["java-class", "interfaces[+]={}", /index > 0/],
  ["java-class", 'constants[+]={"tag":"Long"}', /Tag\.Long/],
  ["wasm", "-sections[0].content.types[0]", /renumbered/],
  ["wasm", "sections[0].content.types[+]={}", /form/],
  ["gif", "blocks[+]={}", /blocks/],
  ["pcapng", 'sections[0].blocks[+]={"type":"enhanced_packet","body":{"interface":5}}', /interface/],
])("%s: %s is refused", async (id, edit, reason) => {
  await expectRefusal(id, await sampleOf(id), edit, reason);
});

test.each([", junk", "} x"])("npy: a header that ends in %s is refused", async (end) => {
  const bytes = await sampleOf("npy");
  const { text } = (await decoded("npy", bytes)).header;
  await expectRefusal("npy", bytes, `header.text=${text.replace(/}\s*$/, end)}`, /is_dictionary/);
});

test("npy: another kind of value does not wipe the data", async () => {
  await expectRefusal("npy", await sampleOf("npy"), "header.type.kind=q", /data.values/);
});

testWith(["javap"], "java-class: a constant may be appended", async () => {
  const bytes = await edited("java-class", await sampleOf("java-class"), 'constants[+]={"tag":"Utf8","value":"added"}');
  expect(printedBy("javap -v in.class", { "in.class": bytes })).toMatch(/Utf8 +added/);
});

test("wasm: a type may be appended", async () => {
  const bytes = await sampleOf("wasm");
  const longer = await edited("wasm", bytes, 'sections[0].content.types[+]={"form":"function_type"}');
  expect([longer.length - bytes.length, WebAssembly.validate(longer)]).toEqual([3, true]);
});

test("gzip: a member is appended after the others", async () => {
  const bytes = await edited("gzip", gzipSync("ab"), 'members[+]={"data":"6364"}');
  expect(gunzipSync(bytes).toString()).toBe("abcd");
});

testWith(["tar"], "tar: a file that becomes a link loses its size with its data", async () => {
  const bytes = writtenBy("tar -cf out a b", { a: "one", b: "two" });
  const linked = await edited("tar", bytes, "entries[0].header.kind=symbolic_link", "entries[0].header.link_name=b");
  expect(printedBy("tar -tf in", { in: linked }).split(/\s+/, 2)).toEqual(["a", "b"]);
});

testWith(["ffmpeg"], "media data keeps the size that its tables give", async () => {
  const sound = (options) => writtenBy(`ffmpeg -nostdin -loglevel error -f lavfi -i sine=r=8000:d=0.05 ${options} out`);
  await expectRefusal("mp4", sound("-f mp4"), "boxes[2].content.data=00", /size of each part/);
  await expectRefusal("wav", sound("-c:a adpcm_ms -f wav"), "wave.chunks[2].data.coded=00", /fact/);
  await expectRefusal("wav", sound("-ac 2 -f wav"), "wave.chunks[1].data.samples[+]=0", /length/);
});

testWith(["editcap"], "a packet that was cut keeps what its checksum covers", async () => {
  for (const [id, packet] of [
    ["pcap", "packets[3]"],
    ["pcapng", "sections[0].blocks[3].body"],
  ]) {
    const bytes = writtenBy(`editcap -F ${id} -s 56 in out`, { in: await sampleOf("pcap") });
    await expectRefusal(id, bytes, `${packet}.frame.ip.payload.tcp.data=0000`, /not here/);
    await expectRefusal(id, bytes, `${packet}.frame.ip.payload.tcp.data=00`, /part of the packet/);
  }
});

testWith(["tar", "truncate"], "tar: a sparse file keeps its size, and an overridden name is not edited", async () => {
  for (const format of ["gnu", "posix"]) {
    const bytes = writtenBy(`truncate -s 1M a; echo end >> a; tar --format=${format} -Scf out a`);
    await expectRefusal("tar", bytes, `${await pathTo("tar", bytes, /\.data$/)}=00`, /sparse/);
    const long = writtenBy(`tar --format=${format} -cf out ${"n".repeat(120)}`, { ["n".repeat(120)]: "" });
    await expectRefusal("tar", long, "entries[1].header.name=short", /overrides/);
  }
});

testWith(["clang", "wasm-ld", "wasm-validate"], "wasm: code that DWARF describes keeps its size", async () => {
  const compiled = (option) =>
    writtenBy(`clang --target=wasm32 -nostdlib -Wl,--no-entry,--export=f ${option} a.c -o out`, {
      "a.c": "int f(void) { return 1; }",
    });
  const [plain, described] = [compiled("-O1"), compiled("-O1 -g")];
  const addLocals = async (bytes) =>
    `${await pathTo("wasm", bytes, /\.body/)}.locals[+]={"count":1,"type":{"code":"int32"}}`;
  expect(printedBy("wasm-validate in", { in: await edited("wasm", plain, await addLocals(plain)) })).toBe("");
  await expectRefusal("wasm", described, await addLocals(described), /Debugging/);
});

testWith(["PIL"], "ico: a picture goes, and is copied, with its entry", async () => {
  const icon = (sizes) =>
    pythonWrites(`from PIL import Image; Image.new("RGB", (32, 32), "red").save(file, "ICO", sizes=${sizes})`);
  const both = icon("[(16, 16), (32, 32)]");
  expect(await edited("ico", both, "-entries[0]")).toEqual(icon("[(32, 32)]"));
  const widths = `from PIL import Image
ico = Image.open(file).ico
result = sorted([ico.frame(n).convert("RGB").width for n in range(3)]), len({data[18 + 16 * n : 22 + 16 * n] for n in range(3)})`;
  expect(pythonReads(await edited("ico", both, "+entries[0]"), widths)).toEqual([[16, 16, 32], 3]);
});
