import type { ByteSource } from "../../bytes/source";

declare const FileReaderSync: new () => { readAsArrayBuffer(blob: Blob): ArrayBuffer };

/** Works only in a worker. */
export function fileSource(file: Blob): ByteSource {
  const reader = new FileReaderSync();
  const readOrNothing = (part: Blob) => {
    try {
      return new Uint8Array(reader.readAsArrayBuffer(part));
    } catch {
      return undefined;
    }
  };
  return {
    size: file.size,
    read(byteOffset, length) {
      const bytes = readOrNothing(file.slice(byteOffset, byteOffset + length));
      if (bytes?.length === length) return bytes;
      throw new Error("The file can no longer be read. It may have been changed or moved by another program.");
    },
  };
}
