/** Changes to a field's declaration say what they move. */
import { expect, hex, test } from "./page";

const notice = (app, name) => app.notices.getByRole("button", { name, exact: true });

test("a new width warns of what it moves, and the offsets can be kept or the change undone", async ({ app, page }) => {
  const layout = "struct R { u16 a; u16 b; }; R rs[];";
  await app.open("a.bin", hex("0100 0200 0300 0400 0500 0600"), layout);
  async function retype(type) {
    await app.field("rs[1].a").press("t");
    await page.getByRole("textbox", { name: "Type of rs[1].a" }).fill(type);
    await page.keyboard.press("Enter");
  }
  await app.cell(4).click();
  await retype("u8");
  await expect(app.notices).toContainText("1 byte shorter, so rs[0].b and the fields after it have moved");
  await notice(app, "Keep their offsets").click();
  await expect(app.layout).toHaveText("struct R { u8 a; skip(1); u16 b; }; R rs[];");
  await expect(app.value("rs[1].b")).toHaveText("4");
  await notice(app, "Undo").click();
  await expect(app.layout).toHaveText(layout);

  await retype("u32");
  await notice(app, "Keep their offsets").click();
  await expect(app.value("rs[1].a")).toHaveText(`${0x0004_0003}`);
  await expect(app.value("rs[1].b")).toHaveText("4");
  await app.setLayout("u8 other;");
  await expect(notice(app, "Undo")).toHaveCount(0);
});

test("a field is removed from the layout, unless another needs it", async ({ app }) => {
  const bytes = hex("01 AAAA 07");
  await app.open("a.bin", bytes, "u8 n; u16 junk; u8 xs[n];");
  await app.field("n").press("Shift+Delete");
  await expect(app.notices).toContainText("n cannot be removed while line 1");
  await app.field("junk").click({ button: "right" });
  await app.page.getByRole("menuitem", { name: "Remove field" }).click();
  await expect(app.layout).toHaveText("u8 n; skip(2); u8 xs[n];");
  await notice(app, "Close the gap").click();
  await expect(app.layout).toHaveText("u8 n; u8 xs[n];");
  await notice(app, "Undo").click();
  await expect(app.value("junk")).toHaveText("43690");
  expect(await app.download()).toEqual(bytes);
});
