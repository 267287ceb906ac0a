import { execFileSync } from "node:child_process";
import { mkdtemp, open, readFile, rm, truncate, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { deflateSync, inflateSync } from "node:zlib";
import { expect, hex, test } from "./page";

const box = (page) => page.getByRole("treegrid").getByRole("textbox");

async function inScratchFolder(use) {
  const folder = await mkdtemp(join(tmpdir(), "byteloupe-"));
  await use(folder).finally(() => rm(folder, { recursive: true }));
}

test.describe("drop, read, switch the order, edit, download @quick", () => {
  test("a BMP", async ({ app, page }) => {
    const bmp = await readFile("src/formats/bmp/sample.bmp");
    await app.drop({ "ship.bmp": bmp });
    await expect(app.value("info.width")).toHaveText(`${bmp.readInt32LE(18)}`);
    await expect(page.getByText("Every byte explained")).toBeVisible();
    await page.getByRole("radio", { name: "Big-endian" }).check();
    await expect(app.value("header.file_size")).toHaveText(`${bmp.readUInt32BE(2)}`);
    await page.getByRole("radio", { name: "Little-endian" }).check();
    await app.edit("info.x_pixels_per_metre", "0x1234");
    await expect(app.field("info.x_pixels_per_metre").getByRole("img", { name: "changed" })).toBeVisible();
    bmp.writeInt32LE(0x1234, 38);
    expect(await app.download()).toEqual(bmp);
  });

  test("a struct dump", async ({ app, page }) => {
    await app.drop({ "dump.bin": hex("02  0001 00 0000002A  0002 01") });
    await app.setLayout(`enum Kind : u8 { extended, plain };
      struct Item { u16 id; Kind kind; if (kind == Kind.extended) u32 extra; };
      u8 count; Item items[count];`);
    await expect(app.value("items[1].id")).toHaveText("512");
    await page.getByRole("radio", { name: "Big-endian" }).check();
    await expect(app.value("items[0].extra")).toHaveText("42");
    await app.edit("items[1].id", "258");
    expect(await app.download()).toEqual(hex("02  0001 00 0000002A  0102 01"));
  });

  test("UTF-16 text", async ({ app, page }) => {
    await app.drop({ "note.txt": Buffer.from("\ufeffHi 𝟡", "utf16le") });
    await expect(app.value("text")).toHaveText('"Hi 𝟡"');
    await page.getByRole("radio", { name: "Big-endian" }).check();
    await app.edit("text", "Hello Ω");
    expect(await app.download()).toEqual(Buffer.from("\ufeffHello Ω", "utf16le"));
  });
});

test("the last of three billion elements is reached and edited", ({ app }) =>
  inScratchFolder(async (folder) => {
    const [path, size] = [join(folder, "huge.bin"), 24 * 2 ** 30];
    const file = await open(path, "w");
    await file.write(hex("00 00 00 00 00 00 04 40"), 0, 8, size - 8);
    await file.close();
    await app.openPath(path, "f64 values[];");
    await app.field("values[0]").press("End");
    const last = `values[${size / 8 - 1}]`;
    await expect(app.value(last)).toHaveText("2.5");
    await app.edit(last, "-2.5");
    await expect(app.value(last)).toHaveText("-2.5");
    await expect(app.cell(size - 1)).toHaveText("C0");
  }));

test("a repair that reads gigabytes shows progress, and cancelling it changes nothing", ({ app, page }) =>
  inScratchFolder(async (folder) => {
    const path = join(folder, "huge.bin");
    await writeFile(path, "");
    await truncate(path, 24 * 2 ** 30);
    await app.openPath(path, "u32 crc = crc32(first, rest); u8 first; bytes rest[];");
    await app.field("first").press("Enter");
    await page.keyboard.type("9\n");
    await app.notices.getByRole("button", { name: "Cancel" }).click();
    await expect(page.getByText("The edit was cancelled")).toBeVisible();
    await box(page).press("Escape");
    await expect(app.value("first")).toHaveText("0");
    await expect(app.cell(4)).toHaveText("00");
  }));

test("keys typed before a distant row is drawn go into its box, and run no command", async ({ app, page }) => {
  await app.open("a.bin", "a".repeat(4000), "char words[1000][4];");
  await app.field("words[0]").click();
  await page.getByRole("treegrid").evaluate((tree) => {
    for (const key of ["End", "Enter", ..."l/-t", "Enter"])
      tree.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
  });
  await expect(app.value("words[999]")).toHaveText('"l/-t"');
});

test("Escape and a refusal change nothing", async ({ app, page }) => {
  await app.open("a.bin", hex("01 00"), "u16 width;");
  await app.field("width").press("Enter");
  await page.keyboard.type("9");
  await page.keyboard.press("Escape");
  await page.keyboard.press("Enter");
  await page.keyboard.type("70000");
  await page.keyboard.press("Enter");
  await expect(page.getByRole("alert").filter({ hasText: "0 to 65535" })).toBeVisible();
  await expect(box(page)).toHaveValue("70000");
  await page.keyboard.press("Escape");
  await expect(app.value("width")).toHaveText("1");
  expect(await app.download()).toEqual(hex("01 00"));
});

test.describe("an edit that does damage", () => {
  const SHARED = "u8 p, q; text(ascii, end: 0) a @ p; text(ascii, end: 0) b @ q;";

  for (const way of ["button", "key"]) {
    test(`is refused in its box, and can be forced by its ${way}`, async ({ app, page }) => {
      await app.open("a.bin", hex("02 03 78 79 00"), SHARED);
      await app.field("b").press("Enter");
      await box(page).fill("z");
      await page.keyboard.press("Enter");
      await expect(page.getByRole("alert").filter({ hasText: 'a would read "xz" instead of "xy"' })).toBeVisible();
      if (way === "key") await page.keyboard.press("Control+Enter");
      else await app.button("Do it anyway").click();
      await expect(app.notices).toContainText('Warning: a now reads "xz" instead of "xy"');
      await expect(box(page)).toHaveCount(0);
      expect(await app.download()).toEqual(hex("02 03 78 7A 00"));
    });
  }

  test("is refused in a notice when it has no box", async ({ app, page }) => {
    await app.open("a.bin", hex("02 07 08 01"), "u8 n; u8 xs[n]; u8 pick where (it < n);");
    await app.field("xs").click();
    await app.run("Add an element at the end");
    await expect(app.value("n")).toHaveText("3");
    await app.edit("pick", "2");
    await app.field("xs[2]").press("Delete");
    await expect(app.notices).toContainText("pick would have a problem");
    await expect(app.value("n")).toHaveText("3");
    await page.getByRole("button", { name: "Do it anyway" }).click();
    await expect(app.notices).toContainText("pick now has a problem");
    expect(await app.download()).toEqual(hex("02 07 08 02"));
  });

  test("is made with a warning when it is a number", async ({ app }) => {
    await app.open("a.bin", hex("01 AA 07 08"), "u8 n; bytes d[n]; u8 t;");
    await app.edit("n", "2");
    await expect(app.notices).toContainText("Warning: t now reads 8 instead of 7");
    await app.notices.getByRole("button", { name: "Undo" }).click();
    expect(await app.download()).toEqual(hex("01 AA 07 08"));
  });
});

test("the Enter that confirms a composition does not commit", async ({ app, page }) => {
  await app.open("a.bin", hex("01 61"), "text(utf8, prefix: u8) s;");
  await app.field("s").press("Enter");
  await expect(box(page)).toBeFocused();
  const session = await page.context().newCDPSession(page);
  await session.send("Input.imeSetComposition", { text: "あ", selectionStart: 1, selectionEnd: 1 });
  await session.send("Input.dispatchKeyEvent", { type: "rawKeyDown", key: "Enter", windowsVirtualKeyCode: 229 });
  await session.send("Input.insertText", { text: "あ" });
  await expect(box(page)).toHaveValue("あ");
  await expect(box(page)).toBeEditable();
  await expect(app.cell(1)).toHaveText("61");
  await page.keyboard.press("Enter");
  await expect(app.value("s")).toHaveText('"あ"');
  expect(await app.download()).toEqual(hex("03 E3 81 82"));
});

test("flags, dates and text with line ends each have their way in", async ({ app, page }) => {
  const layout = "enum F : u8 { a = 1, b = 2 }; F f [[flags]]; u32be t [[time(unix)]]; text(utf8, prefix: u8) s;";
  await app.open("a.bin", hex("81 00000000 03 61 0D 0A"), layout);
  await app.field("f").press("Enter");
  await page.getByRole("option", { name: "b 0x2" }).click();
  await page.getByRole("button", { name: "Apply" }).click();
  await expect(app.value("f")).toHaveText("a | b | 0x80");
  await app.edit("t", "2001-09-09 01:46:40");
  await app.field("s").press("Enter");
  await expect(box(page)).toHaveValue("a\\r\\n");
  for (const key of ["End", "b", "Shift+Enter", "Enter"]) await page.keyboard.press(key);
  await expect(box(page)).toHaveCount(0);
  expect(await app.download()).toEqual(hex("83 3B9ACA00 05 61 0D 0A 62 0A"));
});

test.describe("edits that change the size", () => {
  test("longer text repairs its length, padding, an offset and a checksum in one undo step @quick", async ({
    app,
    page,
  }) => {
    const before = hex("61 06 01 61 0000 07");
    await app.open("a.bin", before, "u8 sum = sum8(name); u8 at; u8 n; char name[n]; align(6); u8 far @ at;");
    await app.edit("name", "abcd");
    await expect(app.notices).toContainText("n: 1 → 4");
    await app.notices.getByText("at: 6 → 12").click();
    await expect(app.field("at")).toHaveAttribute("aria-selected", "true");
    expect(await app.download()).toEqual(hex("8A 0C 04 61626364 0000000000 07"));
    await page.keyboard.press("Control+z");
    expect(await app.download()).toEqual(before);
  });

  test("elements are added, duplicated and removed", async ({ app, page }) => {
    await app.open("a.bin", hex("02 0A 0B"), "u8 n; u8 xs[n];");
    await app.field("xs[0]").press("Control+d");
    await expect(app.value("n")).toHaveText("3");
    await app.field("xs").click({ button: "right" });
    await page.getByRole("menuitem", { name: "Add an element at the end" }).click();
    await expect(app.field("xs[3]")).toHaveAttribute("aria-selected", "true");
    await app.field("xs[2]").press("Delete");
    await expect(app.value("xs")).toHaveText("10, 10, 0");
    expect(await app.download()).toEqual(hex("03 0A 0A 00"));
  });

  test("another tag, picked from the list, brings in its fields", async ({ app, page }) => {
    await app.open("a.bin", hex("00 FF"), "enum K : u8 { plain, long }; K k; if (k == K.long) u16 extra; u8 last;");
    await app.field("k").press("Enter");
    await expect(page.getByRole("option", { name: "long" })).toBeVisible();
    await page.keyboard.press("ArrowDown");
    await page.keyboard.press("Enter");
    await expect(app.value("extra")).toHaveText("0");
    expect(await app.download()).toEqual(hex("01 0000 FF"));
  });

  test("a field inside compressed bytes is packed again", async ({ app }) => {
    const packed = deflateSync(hex("01 61"));
    await app.open(
      "a.bin",
      [packed.length, ...packed],
      "struct S { u8 n; char s[n]; }; u8 len; S z size(len) via(zlib);",
    );
    await app.edit("z.s", "longer");
    const bytes = await app.download();
    expect([bytes[0], inflateSync(bytes.subarray(1)).toString()]).toEqual([bytes.length - 1, "\x06longer"]);
  });

  test("with repairs off, only the field changes", async ({ app, page }) => {
    await app.open("a.bin", hex("01 01"), "u8 a; u8 sum = sum8(a);");
    await page.getByRole("button", { name: "Repairs on" }).click();
    await app.edit("a", "5");
    await expect(app.field("sum")).toContainText("expected 5");
    expect(await app.download()).toEqual(hex("05 01"));
  });

  test("a file in a ZIP gets a longer name", ({ app, page }) =>
    inScratchFolder(async (folder) => {
      const path = join(folder, "a.zip");
      const python = (code) =>
        execFileSync("python3", ["-c", `import sys, zipfile\n${code}`, path], { encoding: "utf8" });
      python("with zipfile.ZipFile(sys.argv[1], 'w', 8) as z: z.writestr('a.txt', 'one'); z.writestr('b.txt', 'two')");
      await app.openPath(path);
      await page.getByRole("textbox", { name: "Filter fields" }).fill("a.txt");
      const name = page.locator('[data-path$=".name"]').first();
      await expect(page.getByText("2 matches")).toBeVisible();
      await app.edit(await name.getAttribute("data-path"), "a much longer name.txt");
      await writeFile(path, await app.download());
      const listing = python("z = zipfile.ZipFile(sys.argv[1]); print([(n, z.read(n)) for n in z.namelist()])");
      expect(listing.trim()).toBe("[('a much longer name.txt', b'one'), ('b.txt', b'two')]");
    }));
});

test("Fix mends one problem, and Fix all the rest in the order that they need", async ({ app, page }) => {
  await app.open("a.bin", hex("00 00 00 05"), "u8 magic == 9; u8 outer = sum8(inner, a); u8 inner = sum8(a); u8 a;");
  await app.showTab("Problems");
  await page.getByRole("grid", { name: "Problems" }).getByRole("button", { name: "Fix" }).first().click();
  await expect(page.getByRole("tab", { name: "Problems 2" })).toBeVisible();
  await page.getByRole("button", { name: "Fix all" }).click();
  await expect(page.getByText("No problems")).toBeVisible();
  expect(await app.download()).toEqual(hex("09 0A 05 05"));
});

test("a worker that dies is replaced, with the edits and the last good layout", async ({ app, page }) => {
  await app.open("a.bin", hex("01 02"), "u8 a, b;");
  await app.edit("a", "7");
  await app.setLayout("u8 a, b; broken");
  await expect(page.getByText("last good version")).toBeVisible();
  const names = await Promise.all(page.workers().map((worker) => worker.evaluate(() => self.name)));
  const replacement = page.waitForEvent("worker");
  await page.workers()[names.indexOf("decode")].evaluate(() => void setTimeout(close));
  await replacement;
  await app.edit("b", "8");
  await expect(app.value("a")).toHaveText("7");
  expect(await app.download()).toEqual(hex("07 08"));
});
