/** Files with real, writable handles: they live in the origin's private file system, and stand in for the pickers. */
import { type App, expect } from "./page";

export class Disk {
  constructor(private readonly app: App) {}

  /** Writes as another program would. */
  write(name: string, bytes: Uint8Array) {
    return this.app.page.evaluate(
      async ([name, base64]) => {
        const handle = await (await navigator.storage.getDirectory()).getFileHandle(name, { create: true });
        const writable = await handle.createWritable();
        await writable.write(Uint8Array.from(atob(base64), (character) => character.charCodeAt(0)));
        await writable.close();
      },
      [name, Buffer.from(bytes).toString("base64")],
    );
  }

  async read(name: string) {
    const base64 = await this.app.page.evaluate(async (name) => {
      const file = await (await (await navigator.storage.getDirectory()).getFileHandle(name)).getFile();
      return btoa(Array.from(new Uint8Array(await file.arrayBuffer()), (byte) => String.fromCharCode(byte)).join(""));
    }, name);
    return Buffer.from(base64, "base64");
  }

  remove(name: string) {
    return this.app.page.evaluate(async (name) => (await navigator.storage.getDirectory()).removeEntry(name), name);
  }

  /** Makes both pickers choose this file. The one for saving empties it, as browsers do. */
  choose(name: string) {
    return this.app.page.evaluate((name) => {
      const find = async () => (await navigator.storage.getDirectory()).getFileHandle(name, { create: true });
      window.showOpenFilePicker = async () => [await find()];
      window.showSaveFilePicker = async () => {
        const handle = await find();
        await (await handle.createWritable()).close();
        return handle;
      };
    }, name);
  }

  async open(name: string, bytes?: Uint8Array) {
    if (bytes) await this.write(name, bytes);
    await this.choose(name);
    await this.app.button("Open").click();
    await expect(this.app.title).toContainText(name);
  }

  /** Opens a file through the input, which gives no handle. */
  async openWithoutHandle(name: string, bytes: Uint8Array) {
    await this.write(name, bytes);
    await this.app.page.getByLabel("Open file").evaluate(async (input: HTMLInputElement, name) => {
      const transfer = new DataTransfer();
      transfer.items.add(await (await (await navigator.storage.getDirectory()).getFileHandle(name)).getFile());
      input.files = transfer.files;
      input.dispatchEvent(new Event("change", { bubbles: true }));
    }, name);
    await expect(this.app.title).toContainText(name);
  }

  /** Makes the next write fail with this kind of error. */
  failOnce(errorName: string) {
    return this.app.page.evaluate((errorName) => {
      const { prototype } = FileSystemWritableFileStream;
      const { write } = prototype;
      prototype.write = async function (data) {
        prototype.write = write;
        await this.write(data);
        throw new DOMException("", errorName);
      };
    }, errorName);
  }
}
