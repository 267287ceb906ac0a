/**
 * What released versions have handed out or stored, frozen as literals: every later version must keep opening it.
 * Add cases for a new version of a format, and never change one. The links were packed by Python's zlib.
 */
import { existsSync } from "node:fs";
import { utimes, writeFile } from "node:fs/promises";
import { type App, expect, hex, test } from "./page";

/** The bytes are 01 to 08, but for the preset's 2 x 1 picture. */
const LINKS = [
  [
    "a layout, its bytes, a name and an offset",
    "#v=1&layout=09dXcC86vO3w_FSuUkMzhcwUawUQXZxZlWoNAA&data=Y2RiZmFlY-cAAA&name=a%20b.bin&at=2",
    { id: "513", size: "1027" },
  ],
  [
    "a byte order, and a key that is unknown",
    "#v=1&layout=KzU0U8hMsQYA&endian=big&colour=red&data=Y2RiZmFlY-cAAA",
    { id: "258" },
  ],
  [
    "a bit order",
    "#v=1&layout=KzVRSMssKi7RUShOTc7PS7EGAA&bitorder=lsb&data=Y2RiZmFlY-cAAA",
    { first: "1", second: "0" },
  ],
  ["a preset", "#v=1&preset=bmp&data=c_K1Y4AAMyDWAGImIGYEYwmwOAcQC3NDMDoAAA", { "header.file_size": "62" }],
  [
    "an import",
    "#v=1&layout=y8wtyC8qUSjIz8wrsVYIAFEKBdYA&import=point:Ky4pKk0uUQjIz8wrUahWKLVQqNBRqLRWqLUGAA&data=Y2RiZmFlY-cAAA",
    { "p.y": "2" },
  ],
  [
    "a C header with an include, an ABI and a type",
    "#v=1&layout=U87MS84pTUlVUMpM0ctQ4iouKSpNLlEIyi9XqFbwTFHITLFWyMnPS1fIs1aotYZJ-5dkpBYBFSRnJBYpJINkAA&lang=c&abi=i386&type=Row&import=id.h:K6ksSE1JTVMozSvOTM9LTVEozsgvKlHwTLEGAA&data=Y2RiZmFlY-cAAA",
    { "records[0].id": "513", "records[0].n": "134678021" },
  ],
  [
    "a Kaitai description",
    "#v=1&layout=y00tSbRSqM5MsVJI1FFIzUvJTMyzUkhKreUqTi20UogGy-TpKJRUFqRaKZQa1cYCAA&lang=ksy&data=Y2RiZmFlY-cAAA",
    { n: "258" },
  ],
];

const PRESET_IDS =
  "a2s-info blp bmp der elf fortran gif gnss gzip ico java-class jpeg midi mp4 npy pcap pcapng pe pickle png protobuf sqlite tar tiff utf16 wasm wav zip";

const COLLECTION = String.raw`{
  "format": "byteloupe-layouts",
  "version": 1,
  "layouts": [
    { "name": "Telemetry", "language": "loupe", "text": "import id;\nId key;", "endian": "big", "bitOrder": "lsb",
      "imports": { "id": "struct Id { u16 n; };" } },
    { "name": "Rows", "language": "c", "text": "struct Row { short id; long n; };\nstruct Other { char c; };",
      "abi": "i386", "type": "Row" },
    { "name": "Counter", "language": "ksy", "text": "meta: {id: a, endian: be}\nseq: [{id: n, type: u2}]" }
  ]
}`;

const EIGHT_BYTES = hex("01 02 03 04 05 06 07 08");

/** Replaces the browser's database with one of version 1. An array under `bytes`, `pattern` or `content` is bytes. */
async function storeVersion1({ page }: App, records) {
  await page.goto("./icon.svg");
  await page.evaluate(async (json) => {
    const ended = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
    const revive = (key, value) => {
      if (key === "content") return new Blob([Uint8Array.from(value)]);
      return key === "bytes" || key === "pattern" ? Uint8Array.from(value) : value;
    };
    await ended(indexedDB.deleteDatabase("byteloupe"));
    const request = indexedDB.open("byteloupe", 1);
    request.onupgradeneeded = () => {
      for (const name of ["layouts", "drafts"]) {
        const store = request.result.createObjectStore(name, { keyPath: "id" });
        for (const record of JSON.parse(json, revive)[name] ?? []) store.put(record);
      }
    };
    (await ended(request)).close();
  }, JSON.stringify(records));
  await page.goto("./");
}

async function expectValues(app: App, values) {
  for (const [path, value] of Object.entries(values)) await expect(app.value(path)).toHaveText(value);
}

async function chooseLayout(app: App, name: string) {
  await app.layoutPicker.click();
  await app.page.getByRole("menuitem", { name, exact: true }).click();
}

for (const [form, link, values] of LINKS) {
  test(`a link with ${form} opens`, async ({ app, page }) => {
    await page.goto(`./${link}`);
    await expectValues(app, values);
  });
}

test("a link's name and offset are kept", async ({ app, page }) => {
  await page.goto(`./${LINKS[0][1]}`);
  await expect(app.title).toContainText("a b.bin");
  await expect(app.cell(2)).toHaveAttribute("aria-selected", "true");
});

test("a link without bytes waits for a file", async ({ app, page }) => {
  await page.goto("./#v=1&layout=KzU0U8hMsQYA&endian=big");
  await app.open("a.bin", EIGHT_BYTES);
  await expectValues(app, { id: "258" });
});

test("every preset that links may name is still there", () => {
  const isMissing = (id) => !existsSync(new URL(`../src/formats/${id}/preset.json`, import.meta.url));
  expect(PRESET_IDS.split(" ").filter(isMissing)).toEqual([]);
});

test("an exported collection is imported", async ({ app }) => {
  await app.open("a.bin", EIGHT_BYTES);
  await app.drop({ "layouts.byteloupe.json": COLLECTION });
  await expect(app.notices).toContainText("Imported 3 layouts");
  await chooseLayout(app, "Telemetry");
  await expectValues(app, { "key.n": "258" });
  await chooseLayout(app, "Rows");
  await expectValues(app, { "records[0].n": "134678021" });
  await chooseLayout(app, "Counter");
  await expectValues(app, { n: "258" });
});

test("a stored layout is offered", async ({ app }) => {
  const source = {
    language: "loupe",
    text: "import id; Id key;",
    endian: "big",
    imports: { id: "struct Id { u16 n; };" },
  };
  await storeVersion1(app, { layouts: [{ id: "1-2", name: "Telemetry", source }] });
  await app.open("a.bin", EIGHT_BYTES);
  await chooseLayout(app, "Telemetry");
  await expectValues(app, { "key.n": "258" });
});

const DRAFT = {
  id: "3-4",
  time: 1_700_000_000_000,
  layout: { language: "loupe", text: "u8 mine;" },
  isLayoutTyped: true,
  setAside: [{ language: "loupe", text: "u8 earlier;" }],
};
const STEPS = [
  { label: "Type", changes: [{ from: 0, to: 1, insert: [{ kind: "bytes", bytes: [0xaa] }] }] },
  { label: "Fill", changes: [{ from: 2, to: 2, insert: [{ kind: "fill", pattern: [0xbb, 0xcc], length: 3 }] }] },
  { label: "Paste", changes: [{ from: 7, to: 7, insert: [{ kind: "file", offset: 0, length: 2 }] }] },
];

async function expectRestored(app: App) {
  await app.button("Restore").click();
  await expectValues(app, { mine: "170" });
  expect(await app.download()).toEqual(hex("AA 02 BB CC BB 03 04 01 02"));
  await app.button("Undo").click();
  expect(await app.download()).toEqual(hex("AA 02 BB CC BB 03 04"));
}

test("a draft that holds its bytes is restored", async ({ app }) => {
  const file = { name: "a.bin", content: [1, 2, 3, 4], steps: STEPS, isDownloaded: false };
  await storeVersion1(app, { drafts: [{ ...DRAFT, file }] });
  await expectRestored(app);
});

test("a draft knows its file on disk by the fingerprint", async ({ app }, info) => {
  const file = { name: "a.bin", fingerprint: "4:1000000000000:3057449933", steps: STEPS, isDownloaded: false };
  await storeVersion1(app, { drafts: [{ ...DRAFT, file }] });
  const path = info.outputPath("a.bin");
  await writeFile(path, hex("01 02 03 04"));
  await utimes(path, 1e9, 1e9);
  await app.openPath(path);
  await expectRestored(app);
});
