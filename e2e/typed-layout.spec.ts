/** A layout that was typed is not lost to a gesture that was meant for something else. */
import { paste } from "./clipboard";
import { type App, expect, hex, test } from "./page";
import { expectStored } from "./storage";

const TYPED = "u16 mine;";
const STRUCT = "a, b = struct.unpack('<BB', data)";

async function typeLayout(app: App) {
  await app.open("a.bin", hex("01 02"));
  await app.layout.click();
  await app.page.keyboard.press("ControlOrMeta+a");
  await app.page.keyboard.type(TYPED);
  await expect(app.value("mine")).toHaveText("513");
}

async function chooseEarlier(app: App) {
  await app.layoutPicker.click();
  await app.page.getByRole("menuitem", { name: TYPED }).click();
}

test("Ctrl+Z with nothing left to undo leaves the layout alone, wherever the focus is", async ({ app, page }) => {
  await typeLayout(app);
  await app.typeAt(0, "AA");
  const places = [
    () => app.cell(0).click(),
    () => app.field("mine").click(),
    () => page.getByRole("textbox", { name: "Go to offset" }).click(),
    () => app.button("Share").click(),
  ];
  for (const focus of places) {
    await focus();
    for (let count = 0; count < 4; count++) await page.keyboard.press("ControlOrMeta+z");
  }
  await page.keyboard.press("Escape");
  await expect(app.layout).toHaveText(TYPED);
  await expect(app.cell(0)).toHaveText("01");
  await expectStored(app, [""], TYPED);
  await app.layout.click();
  await page.keyboard.press("ControlOrMeta+z");
  await expect(app.layout).not.toHaveText(TYPED);
});

test("a paste that is used as the layout sets the typed one aside, and its Undo ends with it", async ({
  app,
  page,
}) => {
  await typeLayout(app);
  await paste(page, STRUCT);
  await app.button("Use it as the layout").click();
  await expect(app.value("records[0].b")).toHaveText("2");
  await expect(app.notices.getByRole("button", { name: "Undo" })).toBeVisible();
  await chooseEarlier(app);
  await expect(app.layout).toHaveText(TYPED);
  await expect(app.notices.getByRole("button", { name: "Undo" })).toHaveCount(0, { timeout: 2000 });
});

test("a paste over the whole layout is undone, or left with the typed one set aside", async ({ app, page }) => {
  await typeLayout(app);
  for (const goBack of [() => app.notices.getByRole("button", { name: "Undo" }).click(), () => chooseEarlier(app)]) {
    await app.layout.press("ControlOrMeta+a");
    await paste(page, STRUCT);
    await expect(app.value("records[0].b")).toHaveText("2");
    await goBack();
    await expect(app.layout).toHaveText(TYPED);
  }
});
