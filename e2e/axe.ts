import type { Page } from "@playwright/test";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";

const require = createRequire(import.meta.url);
const AXE = readFileSync(require.resolve("axe-core/axe.min.js"), "utf8");

/** What axe finds wrong with the page. A row of a grid is passed over if it only repeats the markup of rows above it. */
export async function violationsOn(page: Page, { coloursOnly = false } = {}) {
  if (await page.evaluate(() => !("axe" in window))) await page.evaluate(`${AXE}; undefined`);
  return page.evaluate(async (coloursOnly) => {
    const describe = ({ name, value }) =>
      /^(class|role|style)$/.test(name) || /^(true|false|)$/.test(value) ? `${name}=${value}` : name;
    const markupOf = (element, row) =>
      element === row
        ? [...row.attributes].filter(({ name }) => name !== "style").map(describe)
        : [markupOf(element.parentNode, row), element.tagName, !element.textContent.trim()].concat(
            [...element.attributes].map(describe),
          );
    const exclude = [...document.querySelectorAll("[role=grid]")].flatMap((grid) => {
      const seen = new Set();
      return [...grid.querySelectorAll("[role=row]")].filter((row) => {
        const known = seen.size;
        for (const element of [row, ...row.querySelectorAll("*")]) seen.add(markupOf(element, row).join());
        return seen.size === known;
      });
    });
    const rules = coloursOnly ? { runOnly: ["color-contrast", "link-in-text-block"] } : {};
    const { violations } = await window.axe.run({ exclude }, { resultTypes: ["violations"], ...rules });
    return violations.flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.html} ${node.failureSummary}`));
  }, coloursOnly);
}
