/** Seeded random walks over the page's actions, beside a plain model of the bytes. WALK_SEEDS=1,2,3 takes others. */
import { paste } from "./clipboard";
import { type App, expect, test } from "./page";
import { fileOnDisk, storedDrafts } from "./storage";

const SEEDS = (process.env.WALK_SEEDS ?? "1,2").split(",").map(Number);
const STEPS = 40;
const LAYOUT = "u8 sum = sum8(name); u16 id; u8 n; char name[n]; bytes rest[];";
const START = [0x26, 0x34, 0x12, 3, 0x61, 0x62, 0x63, ...Array.from({ length: 24 }, (_, index) => 0x41 + index)];
const NAME_AT = 4;

/** The file as a list of its versions. Bytes are typed and pasted behind the name, so the layout always fits. */
class Model {
  done = [START];
  undone: number[][] = [];

  get bytes() {
    return this.done.at(-1);
  }

  get restAt() {
    return NAME_AT + this.bytes[NAME_AT - 1];
  }

  make(bytes: number[]) {
    this.done.push(bytes);
    this.undone = [];
  }

  write(at: number, bytes: number[], isInserting: boolean) {
    this.make(this.bytes.toSpliced(at, isInserting ? 0 : bytes.length, ...bytes));
  }

  rename(name: number[]) {
    const sum = name.reduce((total, byte) => total + byte, 0) % 256;
    this.make([sum, ...this.bytes.slice(1, 3), name.length, ...name, ...this.bytes.slice(this.restAt)]);
  }

  undo() {
    if (this.done.length > 1) this.undone.push(this.done.pop());
  }

  redo() {
    if (this.undone.length > 0) this.done.push(this.undone.pop());
  }
}

const digits = (bytes: number[], separator = "") =>
  bytes.map((byte) => byte.toString(16).padStart(2, "0")).join(separator);

function actionsOf(app: App, model: Model, path: string, below: (limit: number) => number) {
  const { page } = app;
  const some = (least: number, make: () => number) => Array.from({ length: least + below(3) }, make);
  const someBytes = (least: number) => some(least, () => below(256));
  const letters = () => some(1, () => 0x61 + below(26));
  let isInserting = false;

  /** Clicks a byte as a user would: once the page shows the bytes that it has. */
  async function clickByte(offset = model.restAt + below(model.bytes.length - model.restAt)) {
    await app.showTab("Hex");
    const cells = page.getByRole("grid", { name: "Hex" }).locator("[data-offset]");
    await expect
      .poll(async () => (await cells.allTextContents()).join("").toLowerCase())
      .toContain(digits(model.bytes));
    await app.cell(offset).click();
    return offset;
  }

  async function fillBox(field: string, value: string) {
    await app.showTab("Fields");
    await app.field(field).click();
    await page.keyboard.press("Enter");
    await app.field(field).getByRole("textbox").fill(value);
    await page.keyboard.press("Enter");
    await expect(app.field(field).getByRole("textbox")).toHaveCount(0);
  }

  return {
    async type() {
      const [at, bytes] = [await clickByte(), someBytes(1)];
      await page.keyboard.type(digits(bytes));
      model.write(at, bytes, isInserting);
    },
    async paste() {
      const [at, bytes] = [await clickByte(), someBytes(2)];
      await paste(page, digits(bytes, " "));
      model.write(at, bytes, isInserting);
    },
    async switchMode() {
      await clickByte();
      await page.keyboard.press("Insert");
      isInserting = !isInserting;
    },
    async undo() {
      await (below(2) ? clickByte() : app.showTab("Fields"));
      for (let count = 1 + below(3); count > 0; count--) {
        await page.keyboard.press("ControlOrMeta+z");
        model.undo();
      }
    },
    async redo() {
      await clickByte();
      await page.keyboard.press("ControlOrMeta+Shift+z");
      model.redo();
    },
    async switchPane() {
      await app.showTab(["Bits", "Text", "Layout", "Problems", "Changes", "Table"][below(6)]);
    },
    async pasteBesideTheBytes() {
      await app.showTab(["Fields", "Problems", "Changes"][below(3)]);
      await paste(page, digits(someBytes(2), " "));
    },
    async editNumber() {
      const id = (model.bytes[1] + model.bytes[2] * 256 + 1 + below(65535)) % 65536;
      await fillBox("id", String(id));
      model.write(1, [id % 256, id >> 8], false);
    },
    async editName() {
      const name = letters();
      await fillBox("name", String.fromCharCode(...name));
      if (digits(name) !== digits(model.bytes.slice(NAME_AT, model.restAt))) model.rename(name);
    },
    async reloadAndRestore() {
      await clickByte();
      // A draft cannot be written once the page is going, so the last edit is given its moment.
      const stepCounts = async () => (await storedDrafts(app)).map(({ stepCount }) => stepCount);
      if (model.done.length === 1) return;
      await expect.poll(stepCounts).toEqual([model.done.length - 1]);
      await page.waitForTimeout(100);
      await page.reload();
      await app.openPath(path);
      await app.button("Restore").click();
      await expect(app.notices).toContainText("Restored");
      model.undone = [];
      isInserting = false;
    },
    async download() {
      expect(digits([...(await app.download())])).toBe(digits(model.bytes));
    },
  };
}

for (const seed of SEEDS) {
  test(`walk ${seed} downloads what the model gives`, async ({ app }, info) => {
    test.slow();
    app.page.setDefaultTimeout(20_000);
    let state = seed;
    const below = (limit: number) => {
      state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
      return Math.floor((state / 2 ** 32) * limit);
    };
    const [path, model] = [await fileOnDisk(info, "walk.bin", Buffer.from(START)), new Model()];
    await app.openPath(path, LAYOUT);
    const actions = actionsOf(app, model, path, below);
    const names = [...Object.keys(actions), "type", "paste", "editName"];
    // Each round has every action, in an order of its own.
    const waiting = [];
    for (let step = 0; step < STEPS; step++) {
      if (waiting.length === 0) waiting.push(...names);
      const [name] = waiting.splice(below(waiting.length), 1);
      await test.step(`${step}: ${name}`, actions[name]);
    }
    await actions.download();
    await app.showTab("Layout");
    await expect(app.layout).toHaveText(LAYOUT);
  });
}
