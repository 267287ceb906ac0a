import { readFileSync } from "node:fs";
import { expect, hex, packed, test } from "./page";

const BMP = "src/formats/bmp/sample.bmp";
const DIALOGS = [
  "New file…",
  "Share a link…",
  "Insert bytes…",
  "Fill selection…",
  "Pad or truncate…",
  "XOR selection…",
  "Shift or rotate bits…",
  "Copy as…",
  "Paste…",
  "Add field…",
  "Export code",
  "Guess the records",
  "Browse formats…",
  "Save this layout…",
  "My layouts…",
  "Other row length…",
  "Name bookmark…",
  "Go to a field",
  "Compare encodings",
  "Convert to another",
  "Keyboard shortcuts",
];

/** A picture with an edit that has made a problem, and a selection, so that few panels are empty. */
async function openBusyFile(app) {
  await app.openPath(BMP);
  await app.typeAt(2, "00");
  await app.field("info.width").click();
}

async function runByKeys(page, title) {
  await page.keyboard.press("ControlOrMeta+k");
  await page.keyboard.insertText(title);
  await expect(page.getByRole("menuitem").first()).toContainText(title);
  await page.keyboard.press("Enter");
  await expect(page.getByRole("searchbox", { name: "Search commands" })).toBeHidden();
}

/** Shows every tab in turn, one of each pane at a time, and visits each that is new. */
async function throughTabs(page, visit) {
  const lists = await page.getByRole("tablist").all();
  const panes = await Promise.all(lists.map((list) => list.getByRole("tab").all()));
  expect(panes.flat().length).toBeGreaterThan(15);
  for (let round = 0; panes.some((tabs) => tabs[round]); round++) {
    const shown = panes.flatMap((tabs) => tabs[round] ?? []);
    for (const tab of shown) {
      await tab.click();
      await expect(page.locator(`[id="${await tab.getAttribute("aria-controls")}"] > *`).first()).toBeAttached();
    }
    await visit(shown);
  }
}

/** All that may draw a ring on or in an element, or around it where it is a part of a larger control. */
function ringsOf(element) {
  const control = element.closest("label, .field") ?? element;
  const styles = [control, ...control.querySelectorAll("*")].map((each) => getComputedStyle(each));
  return styles.map((style) => `${style.outlineStyle === "none" ? "" : style.outline} ${style.boxShadow}`).join();
}

/** The views that have a cursor show the focus by a bar at their edge. */
function hasBar(element) {
  const panel = element.closest("[role=tabpanel]");
  return panel !== null && getComputedStyle(panel, "::after").content !== "none";
}

/** Presses Tab until the focus leaves `within`, and gives the stops that looked the same with the focus as without. */
async function stopsWithoutRing(page, within) {
  const unmarked = [];
  for (let stops = 0; stops < 60; stops++) {
    const stop = await page.evaluateHandle(() => document.activeElement);
    if (!(await stop.evaluate((element, within) => element.closest(within) !== null, within))) return unmarked;
    const [focused, isBarred] = [await stop.evaluate(ringsOf), await stop.evaluate(hasBar)];
    // The layout editor indents with Tab, except just after Escape.
    if (await stop.evaluate((element) => element.isContentEditable)) await page.keyboard.press("Escape");
    await page.keyboard.press("Tab");
    if (!isBarred && focused === (await stop.evaluate(ringsOf)))
      unmarked.push(await stop.evaluate((element) => element.cloneNode().outerHTML));
  }
  throw new Error(`The focus does not leave ${within}.`);
}

test("axe finds nothing in any panel", async ({ app, page }) => {
  test.setTimeout(360_000);
  await openBusyFile(app);
  await throughTabs(page, () => app.expectAccessible());
});

test("every dialog opens by keys, takes the focus and gives it back, and axe finds nothing in it", async ({
  app,
  page,
}) => {
  test.setTimeout(360_000);
  await openBusyFile(app);
  for (const title of DIALOGS) {
    await runByKeys(page, title);
    await expect(page.locator("[role=dialog]:focus-within"), title).toBeVisible();
    await app.expectAccessible();
    await page.keyboard.press("Escape");
    await expect(page.getByRole("treegrid", { name: "Fields" }), title).toBeFocused();
  }
});

test("Tab leads through the toolbar and every panel, with a visible focus at each stop", async ({ app, page }) => {
  test.setTimeout(360_000);
  await openBusyFile(app);
  await app.button("Paste").press("Shift+Tab");
  expect(await stopsWithoutRing(page, ".toolbar")).toEqual([]);
  await throughTabs(page, async (tabs) => {
    for (const tab of tabs) {
      await tab.press("Shift+Tab");
      await page.keyboard.press("Tab");
      await expect(tab).toBeFocused();
      expect.soft(await stopsWithoutRing(page, `[data-tab="${await tab.getAttribute("data-key")}"]`)).toEqual([]);
    }
  });
});

test("a tab that a command or a button shows gets the focus", async ({ app, page }) => {
  await app.open("a.bin", hex("01 02"));
  await runByKeys(page, "Show Hashes");
  await expect(page.getByRole("tab", { name: "Hashes" })).toBeFocused();
  await app.button("See bytes as pixels").press("Enter");
  await expect(page.getByRole("tab", { name: "Pixels" })).toBeFocused();
});

for (const [name, options] of [
  ["at 200% zoom", { viewport: { width: 720, height: 450 } }],
  ["on a 400 px touch screen", { viewport: { width: 400, height: 760 }, hasTouch: true, isMobile: true }],
] as const) {
  test.describe(name, () => {
    test.use(options);
    const { width } = options.viewport;

    test("no panel of a shared link has a control out of reach, or too little room", async ({ app, page }) => {
      test.slow();
      await page.goto(`./#v=1&preset=bmp&data=${packed(readFileSync(BMP))}`);
      await expect(app.value("header.magic")).toHaveText('"BM"');
      await throughTabs(page, async (tabs) => {
        const shown = await tabs[0].textContent();
        const edges = await page
          .locator("button:visible, input:visible")
          .evaluateAll((all) => all.map((each) => each.getBoundingClientRect().right));
        expect(Math.max(...edges), shown).toBeLessThanOrEqual(width);
        for (const body of await page.locator(".pane-body").all())
          expect((await body.boundingBox()).height, shown).toBeGreaterThan(160);
      });
    });

    test("every dialog fits the screen", async ({ app, page }) => {
      test.slow();
      await app.openPath(BMP);
      await runByKeys(page, "Select all");
      for (const title of DIALOGS) {
        await runByKeys(page, title);
        const dialog = page.locator(".dialog");
        await expect(dialog, title).toBeInViewport({ ratio: 1 });
        expect(
          await dialog.locator(".dialog-body").evaluate((body) => body.scrollWidth - body.clientWidth),
          title,
        ).toBe(0);
        await page.keyboard.press("Escape");
        await expect(dialog).toBeHidden();
      }
    });
  });
}

test.describe("by touch alone", () => {
  test.use({ viewport: { width: 400, height: 760 }, hasTouch: true, isMobile: true });

  test("a shared link is read, edited and downloaded", async ({ app, page }) => {
    await page.goto(`./#v=1&layout=${packed("u8 kind; u16 level;")}&data=${packed(hex("01 E6 04"))}`);
    await expect(app.value("level")).toHaveText("1254");
    await app.cell(1).tap();
    await app.button("Field actions").tap();
    await page.getByRole("menuitem", { name: "Edit the field's value" }).tap();
    await app.field("level").getByRole("textbox").fill("258");
    await page.keyboard.press("Enter");
    await expect(app.value("level")).toHaveText("258");
    await app.expectAccessible();
    expect(await app.download()).toEqual(hex("01 02 01"));
  });
});

test("the check itself finds a faint cell in the last row of bytes, in the light theme alone", async ({ app }) => {
  await app.open("zeros.bin", new Uint8Array(160));
  await app.cell(150).evaluate((cell) => {
    cell.classList.add("spoiled");
    const sheet = new CSSStyleSheet();
    sheet.replaceSync("[data-theme=light] .spoiled { color: #ddd !important; background: #fff !important }");
    document.adoptedStyleSheets.push(sheet);
  });
  await expect(app.expectAccessible()).rejects.toThrow(/light theme[^]*color-contrast/);
});
