import { unpackPieces } from "../../document/packed";
import { paced, type Pass } from "../../scan/batch";
import type { ScanInput } from "../../scan/input";
import { giveWay, givingWay } from "./give-way";
import { documentInput } from "./input";
import { PASSES, type ItemOf, type Message, type Order, type PassName, type Reply, type RequestOf } from "./passes";

const BATCH_MILLISECONDS = 100;

const passes: { [Name in PassName]: (input: ScanInput, request: RequestOf<Name>) => Pass<ItemOf<Name>> } = PASSES;

async function carryOut<Name extends PassName>({ name, request, file, pieces }: Order<Name>): Promise<void> {
  const reply = (message: Reply<Name>) => postMessage(message);
  try {
    const pass = givingWay(passes[name](documentInput(file, unpackPieces(pieces)), request));
    for await (const batch of paced(pass, BATCH_MILLISECONDS)) reply({ kind: "batch", batch });
    reply({ kind: "done" });
  } catch (error) {
    reply({ kind: "failed", message: error instanceof Error ? error.message : String(error) });
  }
}

addEventListener("message", ({ data }: MessageEvent<Message>) =>
  data === "give way" ? giveWay() : void carryOut(data),
);
