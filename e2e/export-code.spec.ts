import { readFile } from "node:fs/promises";
import { expect, hex, test } from "./page";

test("a layout is taken away as code, or refused by name", async ({ app, page, context }) => {
  await context.grantPermissions(["clipboard-read", "clipboard-write"]);
  await app.open(
    "a.bin",
    hex("02 0100 0200 07"),
    "struct Point { u16 x; };\nu8 count;\nPoint points[count];\nu8 last;",
  );
  await app.run("Export code");
  const dialog = page.getByRole("dialog", { name: "Export code" });
  const code = dialog.getByRole("region", { name: "Code" });
  await expect(code).toContainText("def read_point(r):");
  await app.expectAccessible();

  await dialog.getByRole("button", { name: "Copy" }).click();
  await expect(dialog.getByRole("button", { name: "Copied" })).toBeVisible();
  expect(await page.evaluate(() => navigator.clipboard.readText())).toContain("def build(value, original=None):");

  await dialog.getByRole("radio", { name: "TypeScript" }).check();
  await expect(code).toContainText("export interface Point");
  const download = page.waitForEvent("download");
  await dialog.getByRole("button", { name: "Download .ts" }).click();
  expect(await readFile(await (await download).path(), "utf8")).toBe(await code.textContent());

  await dialog.getByRole("radio", { name: "C", exact: true }).check();
  await expect(dialog.getByRole("alert")).toContainText("points: the C export cannot express a field of variable size");
  await dialog.getByRole("button", { name: "Show in layout" }).click();
  await expect(app.layout).toBeFocused();
});
