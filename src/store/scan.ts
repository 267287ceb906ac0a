/** The state of a pass over the file: its results as they come, kept true or marked stale as the file is edited. */
import { useEffect } from "react";
import { create, type StoreApi, type UseBoundStore } from "zustand";
import type { ChangeSet } from "../document/change";
import { packPieces } from "../document/packed";
import { runPass, type Listener } from "../platform/scanner";
import type { Batch } from "../scan/batch";
import type { ItemOf, PassName, RequestOf } from "../worker/scan/passes";
import { onDocumentChange, useFile } from "./file";
import { messageOf } from "./notices";

export { slowPasses } from "../platform/scanner";

/** A pass over a file of up to this size runs again by itself after an edit. */
const QUICK_BYTES = 256 << 20;
const SETTLE_MILLISECONDS = 250;
/** Results are dropped, not moved, where results times splices exceeds this. */
const MAX_MOVES = 1_000_000;

export type Runner<Request, Item> = (request: Request, listener: Listener<Item>) => Promise<void>;

export interface ScanState<Request, Item> extends Batch<Item> {
  readonly request?: Request;
  readonly status: "idle" | "running" | "done" | "cancelled" | "failed" | "stale";
  readonly error?: string;
}

export interface Scan<Request, Item> {
  readonly use: UseBoundStore<StoreApi<ScanState<Request, Item>>>;
  /** Takes the place of any run under way. Without a request, the last runs again. */
  readonly start: (request?: Request) => Promise<void>;
  readonly cancel: () => void;
  readonly clear: () => void;
}

/** Runs a pass of the scan worker over the document as it is when the run starts. */
export function passRunner<Name extends PassName>(name: Name): Runner<RequestOf<Name>, ItemOf<Name>> {
  return async (request, listener) => {
    const { file, document } = useFile.getState();
    if (file) await runPass({ name, request, file: file.blob, pieces: packPieces(document.pieces()) }, listener);
  };
}

const IDLE = { items: [], count: 0, progress: 0, status: "idle", request: undefined, error: undefined } as const;

/** `move` carries a result through an edit. Without it, an edit drops the results. */
export function createScan<Request, Item>(
  run: Runner<Request, Item>,
  move?: (item: Item, changes: ChangeSet) => Item,
): Scan<Request, Item> {
  const use = create<ScanState<Request, Item>>(() => IDLE);
  let running = new AbortController();

  async function start(request = use.getState().request): Promise<void> {
    if (request === undefined) return;
    running.abort();
    const { signal } = (running = new AbortController());
    // A repeated run shows the old results until it has its own, so that nothing flickers.
    const kept = request === use.getState().request ? {} : IDLE;
    use.setState({ ...kept, request, status: "running", progress: 0, error: undefined });
    let found: Pick<Batch<Item>, "items" | "count"> = IDLE;
    const onBatch = ({ items, count, progress }: Batch<Item>) => {
      found = { items: items.length > 0 ? found.items.concat(items) : found.items, count };
      if (!signal.aborted) use.setState({ ...found, progress });
    };
    try {
      await run(request, { signal, onBatch, onRestart: () => (found = IDLE) });
      if (!signal.aborted) use.setState({ items: found.items, count: found.count, progress: 1, status: "done" });
    } catch (error) {
      if (!signal.aborted) use.setState({ ...IDLE, request, status: "failed", error: messageOf(error) });
    }
  }

  function cancel(): void {
    running.abort();
    if (use.getState().status === "running") use.setState({ status: "cancelled" });
  }

  function clear(): void {
    running.abort();
    use.setState(IDLE);
  }

  onDocumentChange(({ changes }) => {
    const { items, status } = use.getState();
    if (status === "idle") return;
    running.abort();
    const canMove = move && items.length * changes.length <= MAX_MOVES;
    use.setState({
      status: "stale",
      ...(canMove ? { items: items.map((item) => move(item, changes)) } : { items: [], count: 0 }),
    });
  });
  useFile.subscribe(({ file }, before) => {
    if (file?.id !== before.file?.id) clear();
    // A save in place makes the old file unreadable.
    else if (file?.blob !== before.file?.blob && use.getState().status === "running") void start();
  });

  return { use, start, cancel, clear };
}

/** While the caller is mounted, runs a stale scan again once the edits have paused, if that is quick. */
export function useFresh<Request, Item>(scan: Scan<Request, Item>, maxBytes = QUICK_BYTES): ScanState<Request, Item> {
  const state = scan.use();
  const revision = useFile((file) => (file.document.size <= maxBytes ? file.revision : undefined));
  const isStale = state.status === "stale";
  useEffect(() => {
    if (!isStale || revision === undefined) return;
    const timer = setTimeout(scan.start, SETTLE_MILLISECONDS, undefined);
    return () => clearTimeout(timer);
  }, [scan, isStale, revision]);
  return state;
}

/** Keeps a scan's results those of `request`, which must keep its identity for as long as it means the same. */
export function useScan<Request, Item>(scan: Scan<Request, Item>, request: Request | undefined, maxBytes?: number) {
  const state = useFresh(scan, maxBytes);
  const isIdle = state.status === "idle";
  const isOther = !isIdle && !isSame(state.request, request);
  useEffect(() => {
    if (request === undefined) return scan.clear();
    if (!isIdle && !isOther) return;
    const timer = setTimeout(scan.start, isIdle ? 0 : SETTLE_MILLISECONDS, request);
    return () => clearTimeout(timer);
  }, [scan, request, isIdle, isOther]);
  return { ...state, isCurrent: !isIdle && !isOther };
}

function isSame(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (typeof a !== "object" || typeof b !== "object" || !a || !b || a instanceof Blob) return false;
  const [left, right] = [Object.entries(a), new Map(Object.entries(b))];
  return left.length === right.size && left.every(([key, value]) => isSame(value, right.get(key)));
}

/** Runs a pass to its end, and gives all its results. */
export async function gather<Name extends PassName>(
  name: Name,
  request: RequestOf<Name>,
  signal: AbortSignal,
  onProgress: (fraction: number) => void,
): Promise<ItemOf<Name>[]> {
  let found: ItemOf<Name>[] = [];
  const onBatch = ({ items, progress }: Batch<ItemOf<Name>>) => {
    found = found.concat(items);
    onProgress(progress);
  };
  await passRunner(name)(request, { signal, onBatch, onRestart: () => (found = []) });
  return found;
}
