import { lastBatch, MAX_KEPT, Tally, type Pass } from "../batch";
import { ScanError, type Extent, type ScanInput } from "../input";
import { windows } from "../tape";
import { bitSearch } from "./bits";
import { hexSearch } from "./hex";
import { fieldsOver, type Hit, type Query, type Search, type TypedField, type Typing } from "./query";
import { textSearch } from "./text";
import { valueSearch } from "./value";

/** Throws `ScanError` if the query is not well formed. */
async function prepare(query: Query): Promise<Search> {
  switch (query.mode) {
    case "hex":
      return hexSearch(query.text);
    case "text":
      return textSearch(query);
    case "bits":
      return bitSearch(query.text, query.bitOrder);
    case "value":
      return valueSearch(query.text, query.bits);
    case "regex":
      return (await import("./regex")).regexSearch(query.text, query.ignoreCase);
  }
}

interface Request {
  readonly query: Query;
  readonly windowBytes?: number;
}

async function* hitsIn(input: ScanInput, search: Search, extent: Extent, keep?: number, windowBytes?: number) {
  const matcher = search.matcher(windowBytes);
  const tally = new Tally<Hit>(keep);
  for await (const window of windows(input, extent, matcher.reach, matcher.buffer)) {
    matcher.match(window, tally);
    yield { window, batch: tally.batch(window.start + window.to - extent.from, extent.to - extent.from) };
  }
}

/** Every hit, in order. */
export async function* findAll(input: ScanInput, request: Request & { readonly keep?: number }): Pass<Hit> {
  const search = await prepare(request.query);
  for await (const { batch } of hitsIn(input, search, { from: 0, to: input.size }, request.keep, request.windowBytes)) {
    yield batch;
  }
}

export interface NearestRequest extends Request {
  /** Forwards, the hit may start at this bit; backwards, it starts before it. */
  readonly bit: number;
  readonly direction: "forwards" | "backwards";
}

const FIRST_BLOCK_BYTES = 1 << 16;
const LAST_BLOCK_BYTES = 1 << 24;
/** How far before a block a regular expression starts, to fall in step with the matches that lead up to it. */
const RUN_UP_BYTES = 1 << 14;

/** The next or the previous hit, if there is one. */
export async function* findNearest(
  input: ScanInput,
  { query, bit, direction, windowBytes }: NearestRequest,
): Pass<Hit> {
  const search = await prepare(query);
  const runUp = query.mode === "regex" ? RUN_UP_BYTES : 0;
  const scan = (from: number, to: number) =>
    hitsIn(input, search, { from: Math.max(0, from - runUp), to }, Infinity, windowBytes);

  if (direction === "forwards") {
    for await (const { batch } of scan(Math.floor(bit / 8), input.size)) {
      const hit = batch.items.find(({ bitFrom }) => bitFrom >= bit);
      if (hit) return yield lastBatch([hit]);
      yield { items: [], count: 0, progress: batch.progress };
    }
    return;
  }
  // Files are read fastest forwards, so going back is done in growing blocks, each read forwards.
  const end = Math.min(input.size, Math.ceil(bit / 8));
  for (let to = end, length = FIRST_BLOCK_BYTES; to > 0; length = Math.min(length * 4, LAST_BLOCK_BYTES)) {
    const from = Math.max(0, to - length);
    let hit: Hit | undefined;
    for await (const { batch } of scan(from, to)) {
      hit = batch.items.findLast(({ bitFrom }) => bitFrom < bit && bitFrom >= from * 8) ?? hit;
    }
    if (hit) return yield lastBatch([hit]);
    yield { items: [], count: 0, progress: 1 - from / end };
    to = from;
  }
}

/** New bytes for an extent of the input as it was before any patch. */
export interface Patch extends Extent {
  /** Padding keeps a field of text at its size. */
  readonly kind: "hit" | "padding";
  readonly bytes: Uint8Array;
  /** The type or encoding that is written. */
  readonly form?: string;
}

/** Hits that were left alone, because their bytes have another type. */
export interface Skipped {
  readonly kind: "skipped";
  readonly count: number;
  readonly first: Hit;
  /** The path of the field that the first lies in, if it does. */
  readonly path?: string;
}

export interface ReplaceRequest extends Request, Partial<Typing> {
  readonly replacement: string;
  /** Replaces only the hit that starts at this bit. */
  readonly onlyBit?: number;
}

function firstSkipped(first: Hit, fields: readonly TypedField[]): Skipped {
  const [field] = fieldsOver(fields, { from: first.bitFrom / 8, to: first.bitTo / 8 });
  return { kind: "skipped", count: 1, first, path: field?.path };
}

/** What keeps a field at its size once its text has grown by so many bytes. Throws if nothing can. */
function paddingOf(field: TypedField | undefined, growth: number): Patch | undefined {
  if (field?.type.kind !== "text" || field.type.filler === "resizes" || growth === 0) return undefined;
  const { content, filler } = field.type;
  const length = field.to - content.to - growth;
  if (!filler || length < 0) {
    const held = filler ? `at most ${field.to - content.from}` : content.to - content.from;
    throw new ScanError(
      `${field.path} holds ${held} bytes of text, and would need ${content.to - content.from + growth}. ` +
        "Nothing was changed. Edit the field itself, which repairs its length if it has one.",
    );
  }
  const bytes = Uint8Array.from({ length }, (_, at) => filler[at % filler.length] ?? 0);
  return { kind: "padding", from: content.to, to: field.to, bytes };
}

/**
 * A patch for each hit, to be applied in order. A hit that overlaps a replaced one is left alone. Bit patterns may
 * share a byte: the later patch then holds the earlier one's bits too.
 */
export async function* replaceHits(input: ScanInput, request: ReplaceRequest): Pass<Patch | Skipped> {
  const { query, replacement, onlyBit, windowBytes, fields = [], numberType } = request;
  const search = await prepare(query);
  const rewrite = await search.rewrite(replacement, { fields, numberType });
  const first = Math.floor((onlyBit ?? 0) / 8);
  const extent = { from: first, to: onlyBit === undefined ? input.size : Math.min(input.size, first + 1) };
  const tally = new Tally<Patch | Skipped>();
  let replacedTo = 0;
  let lastByte = 0;
  let lastField: TypedField | undefined;
  let growth = 0;
  let skipped: Skipped | undefined;
  const enterField = (field: TypedField | undefined) => {
    if (field === lastField) return;
    const padding = paddingOf(lastField, growth);
    if (padding) tally.push(padding);
    [lastField, growth] = [field, 0];
  };

  for await (const { window, batch } of hitsIn(input, search, extent, Infinity, windowBytes)) {
    for (const hit of batch.items) {
      if (hit.bitFrom < replacedTo || (onlyBit !== undefined && hit.bitFrom !== onlyBit)) continue;
      const target = rewrite(hit, window);
      if (!target) skipped = skipped ? { ...skipped, count: skipped.count + 1 } : firstSkipped(hit, fields);
      if (!target || target.bitFrom < replacedTo) continue;
      if (!tally.admit()) {
        throw new ScanError(
          `At most ${MAX_KEPT.toLocaleString("en")} hits can be replaced at once. Nothing was changed.`,
        );
      }
      const [from, to] = [Math.floor(target.bitFrom / 8), Math.ceil(target.bitTo / 8)];
      const old = window.bytes.slice(from - window.start, to - window.start);
      if (replacedTo > from * 8) old[0] = lastByte;
      const bytes = target.write(old);
      enterField(target.field);
      growth += bytes.length - old.length;
      tally.push({ kind: "hit", from, to, bytes, form: target.form });
      replacedTo = target.bitTo;
      lastByte = bytes.at(-1) ?? 0;
    }
    yield tally.batch(batch.progress, 1);
  }
  enterField(undefined);
  if (skipped) tally.push(skipped);
  yield tally.batch(1, 1);
}
