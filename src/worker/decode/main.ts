/** The entry of the decode worker. */
import { expose } from "comlink";
import { detectPreset } from "../../inspect/detect";
import { PRESETS, presetText } from "../../formats/presets";
import { createFrom } from "./create";
import { blobSource } from "../../api/blob";
import { withReadAhead } from "../../api/blob";
import { DecodeService } from "./service";

type ProgressListener = (jobId: number, progress: unknown) => void;

let listener: ProgressListener | undefined;
const service = new DecodeService(
  (file) => withReadAhead(blobSource(file)),
  (id, progress) => listener?.(id, progress),
);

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
  create: createFrom,
  detect: (file: Blob) => detectPreset(PRESETS, presetText, blobSource(file)),
};

export type DecodeApi = typeof api;

expose(api);
// Fetched now, the presets do not hold up the first file.
void Promise.allSettled(PRESETS.map(({ id }) => presetText(id)));
