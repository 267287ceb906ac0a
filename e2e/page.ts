/** The page as the browser tests drive it. A test that uses `app` fails on any uncaught error or policy violation. */
import { test as base, expect, type Page } from "@playwright/test";
import { readFile } from "node:fs/promises";
import { basename } from "node:path";
import { deflateRawSync } from "node:zlib";
import { violationsOn } from "./axe";
import { serveSite } from "./site";

export { expect };

type Content = Uint8Array | number[] | string;

/** Bytes from hex, with or without spaces. */
export const hex = (digits: string) => Buffer.from(digits.replace(/\s/g, ""), "hex");

/** Text or bytes as a link carries them. */
export const packed = (content: Content) => deflateRawSync(Buffer.from(content)).toString("base64url");

export class App {
  readonly errors: string[] = [];

  constructor(readonly page: Page) {
    page.on("pageerror", (error) => this.errors.push(error.stack || error.message));
    page.on("console", (message) => {
      if (message.text().includes("Content Security Policy")) this.errors.push(message.text());
    });
  }

  /** Opens bytes through the file input, and gives them a layout if there is one. */
  async open(name: string, content: Content, layout?: string) {
    const file = { name, mimeType: "application/octet-stream", buffer: Buffer.from(content) };
    await this.page.getByLabel("Open file", { exact: true }).setInputFiles(file);
    await this.opened(name, layout);
  }

  /** Opens a file on disk, of any size. */
  async openPath(path: string, layout?: string) {
    await this.page.getByLabel("Open file", { exact: true }).setInputFiles(path);
    await this.opened(basename(path), layout);
  }

  private async opened(name: string, layout?: string) {
    await expect(this.page.getByRole("grid", { name: /^(Hex|Bits|Text)$/ }).first(), `${name} opens`).toBeVisible();
    await expect(this.page.locator("main[aria-busy=true]")).toHaveCount(0);
    if (layout !== undefined) await this.setLayout(layout);
  }

  /** Drops files, given by name, on the page. */
  async drop(files: Record<string, Content>) {
    const entries = Object.entries(files).map(([name, content]) => [name, [...Buffer.from(content)]]);
    const dataTransfer = await this.page.evaluateHandle((entries) => {
      const transfer = new DataTransfer();
      for (const [name, bytes] of entries) transfer.items.add(new File([new Uint8Array(bytes)], name));
      return transfer;
    }, entries);
    await this.page.dispatchEvent("main", "drop", { dataTransfer });
  }

  get layout() {
    return this.page.getByRole("textbox", { name: "Layout", exact: true });
  }

  async setLayout(text: string) {
    await this.showTab("Layout");
    await this.layout.fill(text);
  }

  async showTab(title: string) {
    await this.page.getByRole("tab", { name: new RegExp(`^${title}\\b`) }).click();
  }

  /** Runs a command from the palette. */
  async run(title: string) {
    await this.page.getByRole("button", { name: "Commands" }).click();
    await this.page.getByRole("searchbox", { name: "Search commands" }).fill(title);
    await this.page.getByRole("menuitem", { name: title }).first().click();
  }

  /** A byte's cell in the hex column. */
  cell(byteOffset: number) {
    return this.page.getByRole("grid", { name: "Hex" }).locator(`[data-offset="${byteOffset}"]`).first();
  }

  /** A row of the field tree. */
  field(path: string) {
    return this.page.getByRole("treegrid", { name: "Fields" }).locator(`[data-path="${path}"]`);
  }

  /** Types hex digits over the byte at an offset, and on from there. */
  async typeAt(byteOffset: number, digits: string) {
    await this.cell(byteOffset).click();
    await this.page.keyboard.type(digits);
    await expect(this.cell(byteOffset)).toHaveText(digits.slice(0, 2));
  }

  button(name: string) {
    return this.page.getByRole("button", { name, exact: true });
  }

  /** The open file's name, size and count of unsaved edits. */
  get title() {
    return this.page.getByRole("group", { name: "File", exact: true });
  }

  get layoutPicker() {
    return this.page.getByRole("button", { name: /^Format: / });
  }

  /** A field's value, without what its row shows beside it. */
  value(path: string) {
    return this.field(path).locator(".field-value");
  }

  /** Types a value into a field, and waits until it has been taken. */
  async edit(path: string, value: string) {
    await this.field(path).press("Enter");
    await this.field(path).getByRole("textbox").fill(value);
    await this.page.keyboard.press("Enter");
    await expect(this.field(path).getByRole("textbox")).toHaveCount(0);
  }

  get notices() {
    return this.page.getByRole("region", { name: "Notices" });
  }

  async download() {
    const download = this.page.waitForEvent("download");
    await this.button("Download").click();
    return readFile(await (await download).path());
  }

  /** Checks what is on screen with axe, in both themes. They differ in their colours alone. */
  async expectAccessible() {
    for (const colorScheme of ["dark", "light"] as const) {
      await this.page.emulateMedia({ colorScheme, reducedMotion: "reduce" });
      await expect(this.page.locator("html")).toHaveAttribute("data-theme", colorScheme);
      const found = await violationsOn(this.page, { coloursOnly: colorScheme === "light" });
      expect(found, `${colorScheme} theme`).toEqual([]);
    }
  }
}

export const test = base.extend<{ app: App }, { site: string }>({
  // Chrome loads two pages for the address bar of each window, which is a quarter of a short test's work. It heeds only
  // the last list of disabled features, so Playwright's own list is read from a first launch and extended.
  launchOptions: [
    async ({ playwright, launchOptions }, use) => {
      const first = await playwright.chromium.launchServer({ ...launchOptions, host: "127.0.0.1" });
      const disabled = first.process().spawnargs.find((each) => each.startsWith("--disable-features="));
      await first.close();
      await use({ ...launchOptions, args: [`${disabled},WebUIOmniboxPopup,WebUIOmniboxAimPopup`] });
    },
    { scope: "worker" },
  ],
  site: [
    // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
    async ({}, use) => {
      const { url, close } = await serveSite();
      await use(url);
      close();
    },
    { scope: "worker" },
  ],
  baseURL: ({ site }, use) => use(site),
  async app({ page }, use) {
    const app = new App(page);
    await page.goto("./");
    await use(app);
    expect(app.errors).toEqual([]);
  },
});
