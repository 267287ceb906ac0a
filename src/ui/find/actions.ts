import { spliceBytes, type Splice } from "../../document/change";
import { toHex } from "../../bytes/hex";
import type { NearestRequest, Patch } from "../../scan/find/find";
import type { Hit, Query } from "../../scan/find/query";
import { openAddField } from "../../store/addField";
import { applyChanges, readBytes, useFile } from "../../store/file";
import { firstIndex, hitScan } from "../../store/hits";
import { dismissNotice, messageOf, notify } from "../../store/notices";
import { gather } from "../../store/scan";
import { FILE_SPACE, select, selectedBytes, useSelection, type Selection } from "../../store/selection";
import { showTab } from "../../store/tabs";
import { counted } from "../../text/counted";
import type { PassName, RequestOf } from "../../worker/scan/passes";
import { fieldScan, stepThroughFields } from "./field-hits";
import { formQuery, useFindForm, type Mode } from "./form";

type Direction = NearestRequest["direction"];

const NOTICE = "find";
const MAX_SELECTION_BYTES = 4096;
/** Work that ends sooner than this shows no notice of progress. */
const PATIENCE_MILLISECONDS = 400;

let errand = new AbortController();

/** Runs a pass in place of the last errand. Undefined means that it was cancelled, or that the file changed. */
async function runErrand<Name extends PassName>(message: string, name: Name, request: RequestOf<Name>) {
  errand.abort();
  const own = (errand = new AbortController());
  const cancel = () => own.abort();
  const unsubscribe = useFile.subscribe((now, before) => now.revision !== before.revision && cancel());
  const started = performance.now();
  const key = `${NOTICE}-${started}`;
  try {
    return await gather(name, request, own.signal, (fraction) => {
      if (performance.now() - started > PATIENCE_MILLISECONDS) notify({ key, message, progress: { fraction, cancel } });
    });
  } catch (error) {
    if (own.signal.aborted) return undefined;
    throw error;
  } finally {
    unsubscribe();
    dismissNotice(key);
  }
}

export function openFind(patch: { readonly mode?: Mode; readonly isReplacing?: boolean } = {}): void {
  useFindForm.setState({ ...patch, wantsFocus: true });
  showTab("find");
}

export function selectHit({ bitFrom, bitTo }: Hit): void {
  select({ bitFrom, bitTo }, { origin: "find" });
}

export function indexOfSelected(hits: readonly Hit[], { space, bitFrom, bitTo }: Selection): number {
  const index = firstIndex(hits, (hit) => hit.bitFrom >= bitFrom);
  return space === FILE_SPACE && hits[index]?.bitFrom === bitFrom && hits[index].bitTo === bitTo ? index : -1;
}

export function addFieldAt(hit: Hit): void {
  selectHit(hit);
  openAddField({ type: hit.forms[0] });
}

export function clearHits(): void {
  errand.abort();
  hitScan.clear();
  fieldScan.clear();
}

/** Starts listing the hits of a query, unless they are listed already. Says whether the query is new. */
function list(query: Query): boolean {
  const { request, status } = hitScan.use.getState();
  const isNew = JSON.stringify(request?.query) !== JSON.stringify(query);
  if (isNew || status === "failed") void hitScan.start({ query });
  return isNew;
}

/** The nearest hit, from the list where that reaches far enough, and otherwise from a pass of its own. */
async function nearest(query: Query, bit: number, direction: Direction): Promise<Hit | "none" | "cancelled"> {
  const { items, count, status } = hitScan.use.getState();
  const index = firstIndex(items, ({ bitFrom }) => bitFrom >= bit);
  const isKnown = status !== "stale" && (index < items.length || (status === "done" && count === items.length));
  if (isKnown) return items[direction === "forwards" ? index : index - 1] ?? "none";
  // What is wrong with a query is shown by the list, which meets it too.
  const found = await runErrand("Searching", "findNearest", { query, bit, direction }).catch(() => undefined);
  return found ? (found[0] ?? "none") : "cancelled";
}

/** Resolves once the list has a hit at or after `bit`, or will get no more. */
function listed(bit: number): Promise<void> {
  return new Promise((resolve) => {
    const check = () => {
      const { items, count, status } = hitScan.use.getState();
      if (status === "running" && count === items.length && (items.at(-1)?.bitFrom ?? -1) < bit) return;
      unsubscribe();
      resolve();
    };
    const unsubscribe = hitScan.use.subscribe(check);
    check();
  });
}

/** Selects the next or the previous hit, going round at either end. */
export async function step(direction: Direction, includesSelection = false): Promise<void> {
  const { mode, text } = useFindForm.getState();
  if (mode === "fields" && text) return stepThroughFields(text, direction === "forwards" ? 1 : -1);
  const query = formQuery();
  if (!query) return openFind();

  const { selection } = useSelection.getState();
  const isNew = list(query);
  const skipsSelection =
    direction === "forwards" && !isNew && !includesSelection && selection.bitTo > selection.bitFrom;
  const bit = selection.space === FILE_SPACE ? selection.bitFrom + Number(skipsSelection) : 0;
  if (isNew && direction === "forwards" && bit === 0) await listed(bit);
  const { request, status } = hitScan.use.getState();
  if (isNew && (request?.query !== query || status === "failed" || status === "cancelled")) return;

  let hit = await nearest(query, bit, direction);
  if (hit === "none")
    hit = await nearest(query, direction === "forwards" ? 0 : useFile.getState().document.size * 8, direction);
  if (typeof hit === "object" && useSelection.getState().selection === selection) selectHit(hit);
}

export async function findSelection(): Promise<void> {
  const { from, to } = selectedBytes(useSelection.getState().selection);
  if (to - from > MAX_SELECTION_BYTES) throw new Error(`Select at most ${MAX_SELECTION_BYTES} bytes to search for.`);
  useFindForm.setState({ text: toHex(await readBytes(from, to), " ").toUpperCase() });
  openFind({ mode: "hex" });
  await step("forwards", true);
}

/** Patches count their offsets in the document as it was, and splices in the result of those before them. */
function toSplices(patches: readonly Patch[]): Splice[] {
  let growth = 0;
  return patches.map(({ from, to, bytes }) => {
    const splice = spliceBytes(from + growth, to + growth, bytes);
    growth += bytes.length - (to - from);
    return splice;
  });
}

/** Replaces as one undo step, and gives the patches. Undefined if it was cancelled or refused. */
async function replace(query: Query, onlyBit?: number): Promise<Patch[] | undefined> {
  const { replacement, text } = useFindForm.getState();
  useFindForm.setState({ replaceError: undefined });
  try {
    const patches = await runErrand("Replacing", "replaceHits", { query, replacement, onlyBit });
    if (useFile.getState().isSaving) throw new Error("The file cannot be edited until it has been saved.");
    if (patches?.length) applyChanges(toSplices(patches), `Replace ${text} with ${replacement || "nothing"}`);
    return patches;
  } catch (error) {
    useFindForm.setState({ replaceError: messageOf(error) });
    return undefined;
  }
}

/** Replaces the selected hit, if a hit is selected, and goes on to the next. */
export async function replaceOne(): Promise<void> {
  const query = formQuery();
  if (!query) return openFind({ isReplacing: true });
  const { space, bitFrom, bitTo } = useSelection.getState().selection;
  const patches = space === FILE_SPACE && bitTo > bitFrom ? await replace(query, bitFrom) : [];
  if (!patches) return;
  const [patch] = patches;
  if (patch) {
    const end = query.mode === "bits" ? bitTo : (patch.from + patch.bytes.length) * 8;
    select({ bitFrom: end, bitTo: end }, { origin: "find" });
  }
  await step("forwards");
}

export async function replaceAll(): Promise<void> {
  const query = formQuery();
  if (!query) return openFind({ isReplacing: true });
  const count = (await replace(query))?.length;
  if (count === undefined) return;
  const message = count === 0 ? "There is nothing to replace." : `Replaced ${counted(count, "hit")}.`;
  notify({ key: NOTICE, tone: count === 0 ? "info" : "success", message });
}
