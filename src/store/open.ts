import { replaceFile } from "./file";

/** Opens bytes that are on no disk. */
export async function openBytes(name: string, bytes: Uint8Array): Promise<void> {
  replaceFile({ name, blob: new Blob([bytes.slice()]) });
}

export function openFile(file: File): void {
  replaceFile({ name: file.name, blob: file, modified: file.lastModified });
}
