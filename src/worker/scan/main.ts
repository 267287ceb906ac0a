import { paced, type Pass } from "../../scan/batch";
import type { ScanInput } from "../../scan/input";
import { documentInput } from "./input";
import { PASSES, type ItemOf, type PassName, type RequestOf } from "./passes";
import type { Order, Reply } from "./protocol";

const BATCH_MILLISECONDS = 100;

const passes: { [Name in PassName]: (input: ScanInput, request: RequestOf<Name>) => Pass<ItemOf<Name>> } = PASSES;

async function carryOut<Name extends PassName>({ name, request, file, pieces }: Order<Name>): Promise<void> {
  const reply = (message: Reply<Name>) => postMessage(message);
  try {
    for await (const batch of paced(passes[name](documentInput(file, pieces), request), BATCH_MILLISECONDS)) {
      reply({ kind: "batch", batch });
    }
    reply({ kind: "done" });
  } catch (error) {
    reply({ kind: "failed", message: error instanceof Error ? error.message : String(error) });
  }
}

addEventListener("message", ({ data }: MessageEvent<Order>) => void carryOut(data));
