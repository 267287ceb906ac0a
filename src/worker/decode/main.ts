/** The entry of the decode worker. */
import { expose } from "comlink";
import { blobSource, withReadAhead } from "../../api/blob";
import { OpenFile } from "../../api/file";
import { compileSource, detect } from "../../api/layout";
import { PRESETS, presetText } from "../../formats/presets";
import type { LayoutSource } from "../../layout/source";
import { DecodeService } from "./service";

type ProgressListener = (jobId: number, progress: unknown) => void;

let listener: ProgressListener | undefined;
const service = new DecodeService(
  (file) => withReadAhead(blobSource(file)),
  (id, progress) => listener?.(id, progress),
);

/** The bytes of a new file. Rejects with the reason where the layout has an error, or cannot be filled in. */
async function create(text: LayoutSource): Promise<Uint8Array> {
  const { layout, diagnostics } = await compileSource(text);
  const mistake = diagnostics.find(({ severity }) => severity === "error");
  if (!layout) throw new Error(`The layout has an error: ${mistake?.message}`);
  const { source } = await OpenFile.create(layout);
  return source.read(0, source.size);
}

const api = {
  listen: (onProgress: ProgressListener) => void (listener = onProgress),
  ping: () => undefined,
  holdLock: () =>
    new Promise<string | undefined>((resolve) => {
      if (!("locks" in navigator)) return resolve(undefined);
      const name = `decode-${crypto.randomUUID()}`;
      navigator.locks.request(name, () => new Promise(() => resolve(name))).catch(() => resolve(undefined));
    }),
  open: service.open.bind(service),
  change: service.change.bind(service),
  compile: service.compile.bind(service),
  run: service.run.bind(service),
  cancel: service.cancel.bind(service),
  create,
  detect: (file: Blob) => detect(blobSource(file)),
};

export type DecodeApi = typeof api;

expose(api);
// Fetched now, the presets do not hold up the first file.
void Promise.allSettled(PRESETS.map(({ id }) => presetText(id)));
