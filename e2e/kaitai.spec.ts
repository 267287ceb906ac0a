import { truncateSync, writeFileSync } from "node:fs";
import { App, expect, hex, test } from "./page";

const ROSTER = `meta:
  id: roster
  endian: le
  imports:
    - /common/label
seq:
  - id: mark
    contents: RO
  - id: num_members
    type: u2
    doc: How many members follow.
  - id: members
    type: member
    repeat: expr
    repeat-expr: num_members
types:
  member:
    -webide-representation: "{name}, {role}"
    seq:
      - id: role
        type: u1
        enum: role
      - id: name
        type: label
    instances:
      team:
        value: _parent
      head:
        pos: 0
        type: roster
enums:
  role:
    1: pilot
    2: cook
`;
const LABEL = `meta: { id: label, encoding: UTF-8 }
to-string: text
seq:
  - { id: len_text, type: u1 }
  - { id: text, type: str, size: len_text }
`;
const BYTES = hex("524f 0200 01 03416461 02 02426f");

async function dropRoster(app: App) {
  await app.drop({ "crew.bin": BYTES, "roster.ksy": ROSTER, "label.ksy": LABEL });
  await expect(app.value("num_members")).toHaveText("2");
}

async function reveal(app: App, ...paths: string[]) {
  for (const path of paths) {
    if ((await app.field(path).getAttribute("aria-expanded")) === "false") await app.field(path).press("ArrowRight");
    await expect(app.field(path)).toHaveAttribute("aria-expanded", "true");
  }
}

test("a .ksy dropped with its import decodes the file, and a longer string takes its size along", async ({ app }) => {
  await dropRoster(app);
  await reveal(app, "members", "members[0]", "members[0].name");
  await expect(app.value("members[1]")).toHaveText("Bo, cook");
  await app.edit("members[0].name.text", "Adèle");
  await expect(app.value("members[0].name.len_text")).toHaveText("6");
  expect(await app.download()).toEqual(hex("524f 0200 01 064164c3a86c65 02 02426f"));
  await app.expectAccessible();
});

test("a .ksy copied from a page says what copying did to it, and reads absent fields in conditions", async ({
  app,
  page,
}) => {
  const fields = [
    "{ id: a, type: u1 }",
    "{ id: b, type: u1, if: a > 9 }",
    "{ id: c, type: u1, if: b & 1 != 0 }",
    "{ id: d, type: u1 }",
  ];
  const body = `seq:\n${fields.map((field) => `\u00a0 - ${field}\n`).join("")}instances:\n  v:\n    value: d > 1 ? 7 : 8\n`;
  await app.drop({ "a.bin": hex("01 2a"), "a.ksy": `\`\`\`yaml\nmeta: { id: copied }\n${body}\`\`\`\n` });
  const messages = page.getByRole("status", { name: "Layout messages" });
  for (const [cause, fix] of [
    ["Markdown code fence", "Remove the fences"],
    ["no-break space", "Use plain spaces"],
    ["?:", "Quote it"],
  ]) {
    await expect(messages).toContainText(cause);
    await messages.getByRole("button", { name: fix }).click();
  }
  await expect(app.value("d")).toHaveText("42");
  await expect(app.value("v")).toHaveText("7");
});

test("an edit's notice says that a .ksy cannot repair a checksum", async ({ app, page }) => {
  await app.drop({
    "a.bin": hex("01 07"),
    "a.ksy": "meta: { id: a }\nseq: [{ id: level, type: u1 }, { id: crc, type: u1 }]",
  });
  await app.edit("level", "2");
  await expect(page.getByText(/cannot repair a checksum, so crc may now be wrong/).first()).toBeVisible();
});

test("an instance that points up the tree is a link, and a field offers no change to its declaration", async ({
  app,
  page,
}) => {
  await dropRoster(app);
  await reveal(app, "members", "members[0]");
  await expect(app.field("members[0].head")).not.toHaveAttribute("aria-expanded");
  await app.run("Expand all fields");
  await expect(app.field("members[1].name.text")).toBeVisible();
  await app.field("num_members").click({ button: "right" });
  await expect(page.getByRole("menuitem", { name: "Go to the field's line" })).toBeVisible();
  await expect(page.getByRole("menuitem", { name: /Rename|Change the field's type|byte order/ })).toHaveCount(0);
  await page.keyboard.press("Escape");
  for (const path of ["members[0].team", "members[0].head"]) await expect(app.field(path)).toContainText("the file");
});

test("a missing import is asked for by name, and may be chosen or dropped", async ({ app, page }) => {
  await app.drop({ "crew.bin": BYTES, "roster.ksy": ROSTER });
  await expect(app.title).toContainText("crew.bin");
  await app.showTab("Layout");
  const chooser = page.waitForEvent("filechooser");
  await page.getByRole("button", { name: "Choose the file for /common/label" }).click();
  await (await chooser).setFiles({ name: "other.ksy", mimeType: "text/plain", buffer: Buffer.from(LABEL) });
  await expect(app.value("num_members")).toHaveText("2");

  await app.drop({ "second.ksy": ROSTER.replaceAll("label", "tag").replaceAll("num_members", "count") });
  await expect(page.getByRole("button", { name: "Choose the file for /common/tag" })).toBeVisible();
  await app.drop({ "tag.ksy": LABEL.replace("label", "tag") });
  await expect(app.value("count")).toHaveText("2");
});

test("a pasted .ksy is recognised, and its errors are shown in place and can be fixed", async ({ app, page }) => {
  await app.open("crew.bin", BYTES);
  await app.showTab("Layout");
  await app.layout.press("ControlOrMeta+a");
  await app.layout.evaluate((editor, text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    editor.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
  }, "meta:\n  id: head\nseq:\n  - id: count\n    type: u1\n  - id: body\n    size: cuont - 80\n");
  await expect(page.locator(".cm-lintRange-error")).toHaveText("cuont");
  const messages = page.getByRole("status", { name: "Layout messages" });
  await expect(messages).toContainText("7:11 head has no cuont");
  await messages.getByRole("button", { name: /count/ }).click();
  await expect(app.value("body")).toHaveText("4F 02");
});

test("a link carries the imports to a clean browser", async ({ app, page, browser }) => {
  await dropRoster(app);
  await app.button("Share").click();
  const link = page.getByRole("textbox", { name: "Link" });
  await expect(link).toHaveValue(/&lang=ksy.*&import=/);
  const other = new App(await (await browser.newContext({ serviceWorkers: "block" })).newPage());
  await other.page.goto(await link.inputValue());
  await expect(other.layout).toContainText("roster");
  await other.drop({ "crew.bin": BYTES });
  await expect(other.value("num_members")).toHaveText("2");
  await reveal(other, "members");
  await expect(other.value("members[1]")).toHaveText("Bo, cook");
  await other.page.context().close();
});

test("an array of a .ksy is a table, and takes a new element", async ({ app, page }) => {
  await dropRoster(app);
  await app.field("members").click();
  await app.run("Add an element at the end");
  await expect(app.value("num_members")).toHaveText("3");
  await app.showTab("Table");
  await expect(page.getByRole("gridcell", { name: /Ada/ }).first()).toBeVisible();
  expect(await app.download()).toEqual(hex("524f 0300 01 03416461 02 02426f 00 00"));
});

test("a file of 6 GiB is decoded to its far end without being read", async ({ app }, testInfo) => {
  const path = testInfo.outputPath("samples.bin");
  writeFileSync(path, hex("ffffffffffffffff"));
  truncateSync(path, 6 * 2 ** 30 + 8);
  await app.openPath(path);
  await app.drop({
    "samples.ksy": `meta: { id: samples, endian: le }
seq:
  - { id: serial, type: u8 }
  - { id: points, type: point, repeat: eos }
instances:
  last: { pos: _io.size - 8, type: point }
  num_points: { value: points.size }
types:
  point:
    seq: [{ id: x, type: f4 }, { id: y, type: f4 }]
    instances:
      sum: { value: x + y }
`,
  });
  await expect(app.value("serial")).toHaveText("18446744073709551615");
  await expect(app.field("points")).toContainText(`point[${(6 * 2 ** 30) / 8}]`);
  if ((await app.field("points").getAttribute("aria-expanded")) === "true")
    await app.field("points").press("ArrowLeft");
  await expect(app.value("num_points")).toHaveText(`${(6 * 2 ** 30) / 8}`);
  await expect(app.field("last")).toBeVisible();
});

test("an opaque type and a custom process are refused by name, and their bytes stay", async ({ app, page }) => {
  await app.drop({
    "sealed.bin": hex("0102 03 040506"),
    "sealed.ksy": `meta: { id: sealed, ks-opaque-types: true }
seq:
  - { id: secret, size: 2, process: my.cipher(7) }
  - { id: version, type: u1 }
  - { id: picture, type: outside_image }
`,
  });
  await expect(app.value("secret")).toHaveText("01 02");
  await expect(app.value("version")).toHaveText("3");
  await expect(app.value("picture")).toHaveText("04 05 06");
  await app.showTab("Layout");
  const messages = page.getByRole("status", { name: "Layout messages" });
  await expect(messages).toContainText("the custom process my.cipher is not supported");
  await expect(messages).toContainText("the opaque type outside_image is not supported");
});

test("an error in an import names that file and its line", async ({ app, page }) => {
  const label = LABEL.replace("size: len_text", "size: len_txet");
  await app.drop({ "crew.bin": BYTES, "roster.ksy": ROSTER, "label.ksy": label });
  await app.showTab("Layout");
  await expect(page.getByRole("status", { name: "Layout messages" })).toContainText(/label\S*:5:34 .*has no len_txet/);
});

for (const encoding of ["utf8", "utf16le"] as const) {
  test(`files saved as ${encoding} with a BOM and CRLF read as clean ones do`, async ({ app }) => {
    const saved = (text: string) => Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`, encoding);
    await app.drop({ "crew.bin": BYTES, "roster.ksy": saved(ROSTER), "label.ksy": saved(LABEL) });
    await reveal(app, "members");
    await expect(app.value("members[1]")).toHaveText("Bo, cook");
  });
}
