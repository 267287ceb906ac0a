import { existsSync, readdirSync, readFileSync } from "node:fs";
import { extname } from "node:path";
import { expect, test } from "./page";

test("each preset's sample gets its preset by content, and shows fields", async ({ app, page }) => {
  test.slow();
  for (const id of readdirSync("src/formats").filter((each) => existsSync(`src/formats/${each}/preset.json`))) {
    if (!/^match /m.test(readFileSync(`src/formats/${id}/layout.loupe`, "utf8"))) continue;
    const { title, sample } = JSON.parse(readFileSync(`src/formats/${id}/preset.json`, "utf8"));
    await app.open("no-extension", readFileSync(`src/formats/${id}/sample${extname(sample)}`));
    await expect(app.layoutPicker).toContainText(title);
    await expect(page.getByRole("treegrid", { name: "Fields" }).locator("[data-path]").first()).toBeVisible();
  }
});
