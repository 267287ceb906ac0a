import type { Batch } from "../scan/batch";
import type { JobInput, JobResult } from "../worker/decode/jobs";
import { askDecoder, useDecoder } from "./decoder";
import type { Runner } from "./scan";

/** The jobs of the decode worker whose progress and result are each everything found so far. */
type ListJob = "searchFields" | "compareFields";

export function jobRunner<Name extends ListJob>(name: Name): Runner<JobInput<Name>, JobResult<Name>["items"][number]> {
  return async (input, { signal, onBatch, onRestart }) => {
    const show = (found: Batch<JobResult<Name>["items"][number]>) => {
      onRestart();
      onBatch(found);
    };
    const found = await askDecoder<ListJob>(name, input, { signal, onProgress: show });
    if (found) show(found);
    else if (!useDecoder.getState().hasLayout) throw new Error("There are no fields until the file has a layout.");
  };
}
