/** The ways in which files reach the page: a picker, a drop, and the system's "Open with". */

export interface Picked {
  readonly file: File;
  /** Lets the page write to the file, where the browser gives one. */
  readonly handle?: FileSystemFileHandle;
}

interface Dropped {
  readonly files: readonly Picked[];
  readonly folders: readonly string[];
}

export async function fromHandle(handle: FileSystemFileHandle): Promise<Picked> {
  return { file: await handle.getFile(), handle };
}

export function fromInput(input: HTMLInputElement): Picked[] {
  const picked = Array.from(input.files ?? [], (file) => ({ file }));
  // So that choosing the same file again counts as a change.
  input.value = "";
  return picked;
}

/** Empty if the user cancels. */
export function pickToRead(accept = ""): Promise<Picked[]> {
  const input = Object.assign(document.createElement("input"), { type: "file", multiple: true, accept });
  return new Promise((resolve) => {
    input.onchange = input.oncancel = () => resolve(fromInput(input));
    input.click();
  });
}

/** Like `pickToRead`, with handles where the browser has them. */
export async function pickFiles(): Promise<Picked[]> {
  if (!window.showOpenFilePicker) return pickToRead();
  try {
    return await Promise.all((await window.showOpenFilePicker({ multiple: true })).map(fromHandle));
  } catch (error) {
    // A page in another site's frame may not use this picker.
    return error instanceof Error && error.name === "AbortError" ? [] : pickToRead();
  }
}

/** Must be called while the drop event is being handled. */
export async function readDrop({ items }: DataTransfer): Promise<Dropped> {
  const entries = Array.from(items, (item) => ({
    file: item.getAsFile(),
    isFolder: item.webkitGetAsEntry()?.isDirectory,
    // Chromium has the method over plain http too, where calling it ends the tab.
    handle: isSecureContext ? item.getAsFileSystemHandle?.().catch(() => null) : undefined,
  }));
  const files: Picked[] = [];
  const folders: string[] = [];
  for (const entry of entries) {
    const handle = await entry.handle;
    if (!entry.file) continue;
    if (entry.isFolder) folders.push(entry.file.name);
    else files.push({ file: entry.file, handle: handle && isFileHandle(handle) ? handle : undefined });
  }
  return { files, folders };
}

export function onLaunch(listener: (files: Promise<Picked[]>) => void): void {
  window.launchQueue?.setConsumer(({ files }) => listener(Promise.all(files.map(fromHandle))));
}

function isFileHandle(handle: FileSystemHandle): handle is FileSystemFileHandle {
  return handle.kind === "file";
}
