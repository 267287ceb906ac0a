import { paste } from "./clipboard";
import { expect, hex, test } from "./page";

const messages = (page) => page.getByRole("status", { name: "Layout messages" });

test("the views follow the text, and a misspelling is fixed in place", async ({ app, page }) => {
  await app.open("a.bin", hex("02 0709"), "u8 count;\nu8 items[cuont];");
  await expect(messages(page)).toContainText("2:10 unknown name cuont; did you mean count?");
  await app.expectAccessible();
  await page.getByRole("button", { name: "Change to count" }).click();
  await expect(app.layout).toContainText("items[count]");
  await expect(app.field("items")).toContainText("7, 9");
  await expect(messages(page)).toBeEmpty();
});

test("completion offers fields in scope, and hover gives size and offset", async ({ app, page }) => {
  await app.open("a.bin", hex("0000 02 0709"), "u16 magic;\nu8 amount;\n");
  await page.keyboard.type("u8 items[amo");
  await expect(page.getByRole("option", { name: /^amount/ })).toHaveAttribute("aria-selected", "true");
  await page.getByRole("option", { name: /^amount/ }).click();
  await page.keyboard.type("];");
  await expect(app.field("items")).toContainText("7, 9");
  await page.locator(".cm-line", { hasText: "u8 amount;" }).hover({ position: { x: 50, y: 10 } });
  await expect(page.locator(".editor-hover")).toContainText("Size 1 byte, offset 2.amount = 2 at 0x2");
});

test("a field and its line lead to each other", async ({ app, page }) => {
  await app.open("a.bin", hex("01 02"), `u8 first;${"\n".repeat(80)}u8 second;`);
  await app.field("first").click();
  await expect(page.locator(".editor-field-line")).toHaveText("u8 first;");
  await expect(page.locator(".editor-field-line")).toBeInViewport();
  await app.layout.focus();
  await page.keyboard.press("ControlOrMeta+End");
  await page.keyboard.press("ArrowLeft");
  await page.keyboard.press("Alt+Enter");
  await expect(app.field("second")).toHaveAttribute("aria-selected", "true");
});

test("a pasted C header is read as C, and a better ABI is suggested @quick", async ({ app, page }) => {
  await app.open("a.bin", hex("07000000 000000000000f83f"));
  await app.layout.click();
  await paste(page, "#include <stdint.h>\nstruct Other { char c; };\nstruct Sample { int id; double value; };");
  await expect(page.getByRole("button", { name: /C header Language/ })).toBeVisible();
  await page.getByRole("button", { name: "Use i386" }).click();
  await expect(app.field("records[0].value")).toContainText("1.5");
  await page.getByRole("button", { name: /Record type/ }).click();
  await page.getByRole("option", { name: "Record Other" }).click();
  await expect(app.field("records")).toContainText("Other[12]");
});

test("a header's doubts show beside the fields, until its include and build options are given", async ({
  app,
  page,
}) => {
  const header = `#include <time.h>\n#include "pack.h"\nenum Mode { OFF, ON };
struct Row { char tag; enum Mode mode;\n#ifdef WIDE\nshort extra;\n#endif\n};`;
  await app.drop({ "a.bin": hex("41 01 0700 42 00 0800"), "row.h": header });
  await expect(page.getByText("The layout has 2 warnings")).toBeVisible();
  await expect(page.getByRole("img", { name: "has a warning" })).toBeVisible();
  await app.button("Show").click();
  await expect(messages(page)).toContainText("WIDE is not defined");
  await expect(messages(page)).not.toContainText("time.h");
  await app.expectAccessible();

  const chooser = page.waitForEvent("filechooser");
  await app.button("Choose the file for pack.h").click();
  await (await chooser).setFiles({ name: "pack.h", mimeType: "text/plain", buffer: Buffer.from("#pragma pack(1)") });
  await app.button("Build options").click();
  await page.getByRole("textbox", { name: "Defines" }).fill("-DWIDE -DOTHER=2");
  await page.getByRole("checkbox", { name: /Short enums/ }).check();
  await app.button("Apply").click();
  await expect(app.field("records[0].extra")).toContainText("7");
  await expect(app.field("records[0].tag")).toContainText(/"A"\s*65/);
  await expect(page.getByText("The layout has")).toBeHidden();

  await app.button("Share").click();
  await expect(page.getByRole("textbox", { name: "Link" })).toHaveValue(/define=WIDE&define=OTHER%3D2&shortenums=1/);
});

for (const text of [
  "width, height = struct.unpack('>HH', data)",
  "[('width', '>u2'), ('height', '>u2')]",
  "# if it is a header\nwidth, height = struct.unpack('>HH', data[:4])\nprint(f'{width}')",
  ">>> np.dtype([('width', 'u2'), ('height', 'u2')]).newbyteorder('>')",
  "class Size(BigEndianStructure):\n    _fields_ = [('kind', c_uint32, 16), ('height', c_uint32, 16)]",
]) {
  test(`${JSON.stringify(text)} becomes layout text`, async ({ app, page }) => {
    await app.open("a.bin", hex("0280 01e0"));
    await app.layout.click();
    await paste(page, text);
    await expect(app.layout).toContainText("struct");
    await expect(app.field("records[0].height")).toContainText("480");
  });
}

test("what a pasted script does and its layout does not is named", async ({ app, page }) => {
  await app.open("a.bin", hex("ffff 0280 01e0"));
  await app.layout.click();
  await paste(page, "np.fromfile(path, '>u2', offset=2).astype('i1')");
  await expect(app.field("records[1]")).toContainText("480");
  await expect(page.getByText(/^`astype\('i1'\)` is not applied/)).toBeVisible();
  await expect(app.layout).toContainText("// Warning: `astype('i1')`");
});

test("a Python file becomes the layout of the open file", async ({ app, page }) => {
  await app.open("a.bin", hex("ffff 02 0280 01e0"));
  const script = "f.seek(2)\r\nn, = struct.unpack('B', f.read(1))\r\nsizes = np.fromfile(f, '>u2', n)\r\n";
  await page
    .getByLabel("Open file", { exact: true })
    .setInputFiles({ name: "read.PY", mimeType: "text/plain", buffer: Buffer.from(script) });
  await expect(page.getByText("read.PY is now the layout.")).toBeVisible();
  await expect(app.field("sizes")).toContainText("480");
});

test("a missing import is asked for by name", async ({ app, page }) => {
  await app.open("a.bin", hex("2a"), "import shapes;\nCircle circle;");
  const chooser = page.waitForEvent("filechooser");
  await page.getByRole("button", { name: "Choose the file for shapes" }).click();
  const buffer = Buffer.from("\ufeffstruct Circle {\r\n  u8 radius;\r\n};", "utf16le");
  await (await chooser).setFiles({ name: "other.txt", mimeType: "text/plain", buffer });
  await expect(app.field("circle.radius")).toContainText("42");
});

test("Add field offers likely types with their values, and writes the gap", async ({ app, page }) => {
  await app.open("a.bin", hex("ffffffff 9a99993f 0000"));
  await app.cell(4).click();
  await app.cell(7).click({ modifiers: ["Shift"] });
  await page.keyboard.press("ControlOrMeta+E");
  await expect(page.getByRole("radio", { name: /^f32 .*1\.2$/ })).toBeChecked();
  await page.keyboard.type("scale");
  await expect(page.getByRole("dialog")).toContainText("f32 scale;");
  await app.expectAccessible();
  await page.keyboard.press("Enter");
  await expect(app.layout).toContainText("skip(4);f32 scale;");
  await expect(app.field("scale")).toContainText("1.2");

  await app.cell(1).click();
  await page.getByRole("button", { name: "Add field" }).click();
  await page.getByRole("textbox", { name: "Type" }).fill("i17le");
  await expect(page.getByRole("dialog")).toContainText("only whole bytes have a byte order");
  await page.getByRole("textbox", { name: "Type" }).fill("i16");
  await page.keyboard.press("Enter");
  await expect(app.layout).toContainText("skip(1);i16 field_01;skip(1);f32 scale;");
});
