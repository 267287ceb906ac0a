import { firstIndex } from "../../bytes/first-index";
import { spliceBytes, type Splice } from "../../document/change";
import { hexOffset, toHex } from "../../bytes/hex";
import type { NearestRequest, Patch, Skipped } from "../../scan/find/find";
import type { Hit, Query, TypedField } from "../../scan/find/query";
import { openAddField } from "../../store/addField";
import { runJob, useDecoder } from "../../store/decoder";
import { applyChanges, readBytes, useFile } from "../../store/file";
import { hitScan } from "../../store/hits";
import { isLayoutEdited, useLayout } from "../../store/layout";
import { dismissNotice, messageOf, notify } from "../../store/notices";
import { presentOrder } from "../../store/order";
import { gather } from "../../store/scan";
import { FILE_SPACE, select, selectedBytes, useSelection, type Selection } from "../../store/selection";
import { showTab } from "../../store/tabs";
import { finishedSurvey } from "../../store/survey";
import { inTurn, pauseFor } from "../../store/turns";
import { counted } from "../../text/counted";
import { visibleText } from "../../text/visible";
import { fieldScan, stepThroughFields } from "./field-hits";
import { formQuery, numberTypeOf, useFindForm, type Mode } from "./form";

type Direction = NearestRequest["direction"];

const NOTICE = "find";
const WIDEST_NUMBER_BYTES = 8;
/** The fields of more hits than this are not looked up. */
const MAX_TYPED_HITS = 100_000;
const MAX_SELECTION_BYTES = 4096;
/** Work that ends sooner than this shows no notice of progress. */
const PATIENCE_MILLISECONDS = 400;

let errand = new AbortController();

type Work<Result> = (signal: AbortSignal, onProgress: (fraction?: number) => void) => Promise<Result>;

/** Does work in place of the last errand. Undefined means that it was cancelled, or that the file changed. */
async function runErrand<Result>(message: string, work: Work<Result>): Promise<Result | undefined> {
  errand.abort();
  const own = (errand = new AbortController());
  const cancel = () => own.abort();
  const unsubscribe = useFile.subscribe((now, before) => now.revision !== before.revision && cancel());
  const started = performance.now();
  const key = `${NOTICE}-${started}`;
  const showProgress = (fraction?: number) => notify({ key, message, progress: { fraction, cancel } });
  const timer = setTimeout(showProgress, PATIENCE_MILLISECONDS);
  try {
    const result = await work(own.signal, (fraction) => {
      if (performance.now() - started > PATIENCE_MILLISECONDS) showProgress(fraction);
    });
    return own.signal.aborted ? undefined : result;
  } catch (error) {
    if (own.signal.aborted) return undefined;
    throw error;
  } finally {
    clearTimeout(timer);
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
  const found = await runErrand("Searching", (...watch) =>
    gather("findNearest", { query, bit, direction }, ...watch),
  ).catch(() => undefined);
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

/** Whether the layout may say what type the bytes of a hit have. */
function mayHaveFields({ mode }: Query): boolean {
  const layout = useLayout.getState();
  const isBlank = layout.origin.kind === "starter" && !isLayoutEdited(layout);
  return (mode === "value" || mode === "text") && useFindForm.getState().followsFields && !isBlank;
}

/** The typed fields at and around the hits. */
async function fieldsAtHits(
  query: Query,
  selected: Selection | undefined,
  ...[signal, onProgress]: Parameters<Work<unknown>>
): Promise<TypedField[]> {
  const found = selected
    ? [selected]
    : await gather("findAll", { query, keep: MAX_TYPED_HITS + 1 }, signal, onProgress);
  if (found.length > MAX_TYPED_HITS) {
    throw new Error(`At most ${counted(MAX_TYPED_HITS, "hit")} can be replaced at once. Nothing was changed.`);
  }
  const extents = found.map(({ bitFrom, bitTo }) => ({
    from: Math.max(0, Math.floor(bitFrom / 8) - WIDEST_NUMBER_BYTES),
    to: Math.ceil(bitTo / 8) + WIDEST_NUMBER_BYTES,
  }));
  // Fields at an offset of their own are known only once the survey has met them.
  await Promise.race([finishedSurvey(), new Promise((resolve) => signal.addEventListener("abort", resolve))]);
  const fields = await runJob("typedFields", extents, { signal });
  const { inUse } = useDecoder.getState();
  if (fields && inUse === useLayout.getState().source) return fields;
  throw new Error('The layout has an error or has just changed. Mend it, or switch off "Follow fields".');
}

interface Outcome {
  readonly hits: readonly Patch[];
  readonly skipped: Skipped | undefined;
  /** In bytes. */
  readonly growth: number;
}

/** Replaces as one undo step: every hit, or the selected one. Undefined if it was cancelled or refused. */
async function replace(query: Query, selected?: Selection): Promise<Outcome | undefined> {
  const form = useFindForm.getState();
  const { replacement, text } = form;
  const numberType = numberTypeOf(form, presentOrder().endian);
  useFindForm.setState({ replaceError: undefined });
  try {
    const work = runErrand("Replacing", async (...watch) => {
      const fields = mayHaveFields(query) ? await fieldsAtHits(query, selected, ...watch) : [];
      return gather("replaceHits", { query, replacement, onlyBit: selected?.bitFrom, fields, numberType }, ...watch);
    });
    const results = await pauseFor(work);
    if (!results) return undefined;
    const { isSaving, document } = useFile.getState();
    if (isSaving) throw new Error("The file cannot be edited until it has been saved.");
    const patches = results.filter((result) => result.kind !== "skipped");
    if (patches.length > 0) applyChanges(toSplices(patches), `Replace ${text} with ${replacement || "nothing"}`);
    return {
      hits: patches.filter(({ kind }) => kind === "hit"),
      skipped: results.find((result) => result.kind === "skipped"),
      growth: useFile.getState().document.size - document.size,
    };
  } catch (error) {
    useFindForm.setState({ replaceError: messageOf(error) });
    return undefined;
  }
}

function describeSkipped({ count, first, path }: Skipped): string {
  const place = hexOffset(first.bitFrom / 8);
  const which =
    count === 1
      ? `The hit at ${place} was left alone: it`
      : `${counted(count, "hit")} were left alone: the first, at ${place},`;
  if (path !== undefined) return `${which} touches ${visibleText(path)}, which does not hold that in its own type.`;
  return `${which} is ${first.forms.join(" or ")}, not ${numberTypeOf(useFindForm.getState(), presentOrder().endian)}.`;
}

/** Says what was written, what was not, and whether later bytes have moved. */
function report({ hits, skipped, growth }: Outcome): void {
  const forms = [...new Set(hits.flatMap(({ form }) => form ?? []))];
  const sentences = [
    hits.length > 0 && `Replaced ${counted(hits.length, "hit")}${forms.length > 0 ? `, as ${forms.join(", ")}` : ""}.`,
    growth !== 0 && `The file is ${counted(Math.abs(growth), "byte")} ${growth > 0 ? "longer" : "shorter"}.`,
    skipped && describeSkipped(skipped),
  ].filter(Boolean);
  const tone = hits.length > 0 ? "success" : skipped ? "warning" : "info";
  notify({ key: NOTICE, tone, message: sentences.join(" ") || "There is nothing to replace." });
}

/** Returns whether to go on to the next hit. */
async function replaceSelected(query: Query): Promise<boolean> {
  const { selection } = useSelection.getState();
  if (selection.space !== FILE_SPACE || selection.bitTo === selection.bitFrom) return true;
  const outcome = await replace(query, selection);
  if (!outcome) return false;
  const [patch] = outcome.hits;
  if (patch?.form !== undefined || outcome.skipped) report(outcome);
  if (patch) {
    const end = query.mode === "bits" ? selection.bitTo : (patch.from + patch.bytes.length) * 8;
    select({ bitFrom: end, bitTo: end }, { origin: "find" });
  }
  return true;
}

/** Replaces the selected hit, if a hit is selected, and goes on to the next. */
export async function replaceOne(): Promise<void> {
  const query = formQuery();
  if (!query) return openFind({ isReplacing: true });
  let goesOn = false;
  await inTurn(async () => {
    goesOn = await replaceSelected(query);
  });
  if (goesOn) await step("forwards");
}

export async function replaceAll(): Promise<void> {
  const query = formQuery();
  if (!query) return openFind({ isReplacing: true });
  await inTurn(async () => {
    const outcome = await replace(query);
    if (outcome) report(outcome);
  });
}
