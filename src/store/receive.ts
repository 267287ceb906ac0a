/** What becomes of the files that the user drops or picks: one is opened, and layouts among them are applied. */
import { isPython, recogniseLayout } from "../layout/import/recognise";
import type { Diagnostic } from "../layout/source";
import {
  assembleLayouts,
  isProgram,
  languageOfFile,
  LAYOUT_EXTENSIONS,
  type NamedLayout,
  withImports,
} from "../platform/layout-files";
import { fromInput, onLaunch, type Picked, pickFiles, pickToRead, readDrop } from "../platform/pick";
import { layoutFrom, type LayoutInUse, switchLayout, updateLayout, useLayout } from "./layout";
import { notify, reportFailure } from "./notices";
import { openPicked } from "./open";
import { holdsLayouts, importLayouts, MAX_LAYOUT_FILE_BYTES, readTextFile } from "./own-layouts";
import { showTab } from "./tabs";

const MAX_OFFERED = 50;

function inUse({ name, source }: NamedLayout): LayoutInUse {
  return layoutFrom(source, { kind: "file", name });
}

/** The layout that some layout files make. Files that the present layout imports complete it instead. */
async function layoutAmong(picked: readonly Picked[]): Promise<LayoutInUse | undefined> {
  if (picked.length === 0) return undefined;
  const files = await Promise.all(picked.map(({ file }) => readTextFile(file)));
  const completed = withImports(useLayout.getState().source, files);
  if (completed.used.size === files.length) {
    updateLayout(completed.source);
    notify({
      key: "layout",
      tone: "success",
      message: `The layout now imports ${files.map(({ name }) => name).join(", ")}.`,
    });
    return useLayout.getState();
  }
  const [first, ...others] = assembleLayouts(files);
  const [only] = picked.length === 1 ? picked : [];
  if (!first) return undefined;
  notify({
    key: "layout",
    message: `${first.name} is now the layout.`,
    details: others.map((other) => ({ text: `Use ${other.name} instead`, run: () => switchLayout(inUse(other)) })),
    actions: only && [{ label: "Open its bytes instead", run: () => openPicked(only) }],
  });
  showTab("layout");
  return inUse(first);
}

/** The layout that a Python script reads. "unreadable" if it is about bytes, but cannot be followed. */
async function layoutInScript(picked: Picked): Promise<LayoutInUse | "unreadable" | undefined> {
  const { name, text } = await readTextFile(picked.file);
  const dialect = recogniseLayout(text);
  if (!isPython(dialect)) return undefined;
  const result = (await import("../layout/import/python/convert")).pythonToLoupe(text, dialect);
  const located = ({ span, message }: Diagnostic) => ({
    text: `Line ${text.slice(0, span.from).split("\n").length}: ${message}`,
  });
  const notice = { key: "layout", actions: [{ label: "Open its bytes instead", run: () => openPicked(picked) }] };
  if ("error" in result) {
    notify({ ...notice, tone: "warning", message: `${name} cannot be a layout.`, details: [located(result.error)] });
    return "unreadable";
  }
  const tone = result.warnings.length > 0 ? "warning" : "info";
  notify({ ...notice, tone, message: `${name} is now the layout.`, details: result.warnings.map(located) });
  showTab("layout");
  return inUse({ name, source: { language: "loupe", text: result.text } });
}

function offerOthers(first: Picked, others: readonly Picked[]): void {
  notify({
    key: "several",
    message: `One file is open at a time: this is ${first.file.name}, the first of ${others.length + 1}.`,
    details: others
      .slice(0, MAX_OFFERED)
      .map((other) => ({ text: `Open ${other.file.name}`, run: () => openPicked(other) })),
  });
}

async function receiveFiles(picked: readonly Picked[], wantsLayout = false): Promise<void> {
  const texts = picked.filter(({ file }) => file.size <= MAX_LAYOUT_FILE_BYTES);
  const areExports = await Promise.all(texts.map(({ file }) => holdsLayouts(file)));
  const collections = texts.filter((_, index) => areExports[index]);
  // A program is a layout only beside data, or when a layout was asked for.
  const takesPrograms = wantsLayout || picked.some(({ file }) => !languageOfFile(file.name));
  const layouts = texts.filter(
    ({ file }, index) => !areExports[index] && languageOfFile(file.name) && (takesPrograms || !isProgram(file.name)),
  );
  const script = layouts.length === 0 ? texts.find(({ file }) => /\.py$/i.test(file.name)) : undefined;
  const scripted = script && (await layoutInScript(script));
  if (script && scripted) layouts.push(script);
  const [first, ...others] = picked.filter((entry) => !collections.includes(entry) && !layouts.includes(entry));
  if (collections.length > 0) await importLayouts(collections.map(({ file }) => file));
  const layout = scripted === "unreadable" ? undefined : (scripted ?? (await layoutAmong(layouts)));
  const isOpened = first && (await openPicked(first, layout));
  if (!isOpened && layout) switchLayout(layout);
  if (isOpened && others.length > 0) offerOthers(first, others);
}

export async function receiveDrop(transfer: DataTransfer): Promise<void> {
  const { files, folders } = await readDrop(transfer);
  if (folders.length > 0)
    notify({ key: "folder", tone: "warning", message: `${folders[0]} is a folder. Drop a file from inside it.` });
  await receiveFiles(files);
}

export function receiveInput(input: HTMLInputElement): Promise<void> {
  return receiveFiles(fromInput(input));
}

export async function pickAndOpen(): Promise<void> {
  await receiveFiles(await pickFiles());
}

export async function pickLayoutFile(): Promise<void> {
  await receiveFiles(await pickToRead([...LAYOUT_EXTENSIONS, ".py"].join(",")), true);
}

/** Takes the files that the system's "Open with" sends to the installed page. */
export function receiveLaunches(): void {
  onLaunch((files) => void reportFailure(async () => receiveFiles(await files)));
}
