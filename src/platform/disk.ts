/** Writing a file in place, and noticing when another program has. */

const WRITE_CHUNK_BYTES = 16 * 1024 * 1024;

export function canSaveInPlace(): boolean {
  return window.showSaveFilePicker !== undefined;
}

/** Chromium refuses to read a `File` once it has changed on disk; a handle also gives its present size and time. */
export async function isUnchanged(blob: Blob, modified: number, handle?: FileSystemFileHandle): Promise<boolean> {
  try {
    await blob.slice(0, 1).arrayBuffer();
    const present = await handle?.getFile();
    return !present || (present.size === blob.size && present.lastModified === modified);
  } catch {
    return false;
  }
}

interface WriteOptions {
  readonly signal?: AbortSignal;
  readonly onProgress?: (fraction: number) => void;
  /** The last chance to throw, with all written and the original still in place. */
  readonly beforeCommit?: () => Promise<void>;
}

/**
 * The browser writes to a temporary copy, which takes the file's place only at the end. So `content` may be made of
 * slices of that same file, and a failure or a cancellation leaves it whole.
 */
export async function writeFile(
  handle: FileSystemFileHandle,
  content: Blob,
  options: WriteOptions = {},
): Promise<void> {
  const writable = await handle.createWritable();
  try {
    for (let at = 0; at < content.size; at += WRITE_CHUNK_BYTES) {
      options.onProgress?.(at / content.size);
      await writable.write(content.slice(at, at + WRITE_CHUNK_BYTES));
      options.signal?.throwIfAborted();
    }
    await options.beforeCommit?.();
    await writable.close();
  } catch (error) {
    // A stream that has failed is already discarded, and refuses to be aborted.
    await writable.abort().catch(() => undefined);
    throw error;
  }
}
