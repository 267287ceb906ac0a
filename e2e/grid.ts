/** The Hex and Bits views as the browser tests drive them. */
import type { Page } from "@playwright/test";
import { packed } from "./page";

export const grid = (page: Page, name = "Hex") => page.getByRole("grid", { name, exact: true });
export const cells = (page: Page, name = "Hex") => grid(page, name).locator("[data-offset]");
export const counting = (length: number) => Buffer.from(Array.from({ length }, (_, at) => at % 251));

/** What a screen reader is given for the active cell. */
export const spoken = (page: Page) =>
  page.evaluate(() => document.getElementById(document.activeElement.getAttribute("aria-activedescendant"))?.ariaLabel);

/** Gives the next file this layout from the moment that it opens. */
export const withLayout = (page: Page, layout: string) => page.goto(`./#v=1&layout=${packed(layout)}`);

export async function press(page: Page, ...keys: string[]) {
  for (const key of keys) await page.keyboard.press(key);
}

export async function goTo(page: Page, offset: string | number) {
  await page.getByRole("textbox", { name: "Go to offset" }).fill(String(offset));
  await page.keyboard.press("Enter");
}
