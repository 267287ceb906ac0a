/**
 * Drafts in the database. A draft's record is written at each change, so it is kept small: its older steps, and the
 * bytes of a larger file that is on no disk, are written once, beside it.
 */
import type { IDBPTransaction } from "idb";
import type { Piece } from "../document/change";
import { database, type Draft, type DraftFile, type DraftStep, type Schema, type StoredDraft } from "./database";

/** Typed and pasted bytes, with the bytes of a file that is on no disk. */
export const MAX_DRAFT_BYTES = 128 * 1024 * 1024;
/** The most that the record itself holds, of steps and of content each. */
const RECORD_BYTES = 16 * 1024;
/** What storing a piece or a splice costs, besides its bytes. */
const ITEM_BYTES = 100;
const STORES = ["drafts", "steps", "contents"] as const;

type Writing = IDBPTransaction<Schema, typeof STORES, "readwrite">;

export class DraftTooLarge extends Error {}

/** A step is known by its identity: where one is the same, so are all before it. */
export interface StepList {
  readonly count: number;
  latestFirst(): Iterable<DraftStep>;
}

export type DraftToWrite = Omit<Draft, "id" | "file"> & {
  readonly file?: Omit<DraftFile, "steps"> & { readonly steps: StepList };
};

function stepBytes({ changes }: DraftStep): number {
  let sum = 0;
  for (const { insert } of changes) {
    sum += ITEM_BYTES;
    for (const piece of insert) sum += ITEM_BYTES + (piece.kind === "bytes" ? piece.bytes.length : 0);
  }
  return sum;
}

/** A view of a buffer would be stored with all of that buffer. */
function withOwnBytes(piece: Piece): Piece {
  const isView = piece.kind === "bytes" && piece.bytes.length < piece.bytes.buffer.byteLength;
  return isView ? { kind: "bytes", bytes: piece.bytes.slice() } : piece;
}

function plainStep({ label, changes }: DraftStep): DraftStep {
  return { label, changes: changes.map((splice) => ({ ...splice, insert: splice.insert.map(withOwnBytes) })) };
}

function stepKeys(id: string, first = 0): IDBKeyRange {
  return IDBKeyRange.bound([id, first], [id, Infinity]);
}

/** All or nothing. A request that fails makes the whole fail, so `work` need not wait for its writes. */
async function transact(work: (writing: Writing) => Promise<void>): Promise<void> {
  const writing = (await database()).transaction(STORES, "readwrite");
  const worked = work(writing).catch((error: unknown) => {
    if (!writing.error) writing.abort();
    throw error;
  });
  await Promise.all([worked, writing.done]);
}

function send(request: Promise<unknown>): void {
  request.catch(() => undefined);
}

function putRecord(writing: Writing, record: StoredDraft): void {
  const drafts = writing.objectStore("drafts");
  try {
    send(drafts.put(record));
  } catch (error) {
    // Not every browser that gives handles can store them.
    if (!record.file?.handle) throw error;
    send(drafts.put({ ...record, file: { ...record.file, handle: undefined } }));
  }
}

/** Writes one draft again and again, each time at the cost of what has changed. One write must end before the next. */
export class DraftWriter {
  /** The steps that lie beside the record, each with the size of all up to it. */
  private readonly logged: { readonly step: DraftStep; readonly totalBytes: number }[] = [];
  private content: Blob | undefined;

  constructor(private readonly id: string) {}

  async write(draft: DraftToWrite): Promise<void> {
    try {
      await transact(async (writing) => {
        // Another tab may have restored or discarded the draft, having taken this one for closed.
        const isBuiltOn = this.logged.length > 0 || this.content !== undefined;
        if (isBuiltOn && (await writing.objectStore("drafts").getKey(this.id)) === undefined) this.forget();
        this.put(writing, draft);
      });
    } catch (error) {
      if (!(error instanceof DraftTooLarge)) this.forget();
      throw error;
    }
  }

  private forget(): void {
    this.logged.length = 0;
    this.content = undefined;
  }

  private unlogged(list: StepList | undefined): DraftStep[] {
    const steps: DraftStep[] = [];
    for (const step of list?.latestFirst() ?? []) {
      if (this.logged[(list?.count ?? 0) - steps.length - 1]?.step === step) break;
      steps.push(step);
    }
    return steps.reverse();
  }

  private put(writing: Writing, { file, ...layouts }: DraftToWrite): void {
    const { id, logged } = this;
    const added = this.unlogged(file?.steps);
    const first = (file?.steps.count ?? 0) - added.length;
    const keptBytes = logged[first - 1]?.totalBytes ?? 0;
    const addedBytes = added.reduce((sum, step) => sum + stepBytes(step), 0);
    if (keptBytes + addedBytes + (file?.content?.size ?? 0) > MAX_DRAFT_BYTES) throw new DraftTooLarge();

    logged.length = first;
    send(writing.objectStore("steps").delete(stepKeys(id, first)));
    const isLogging = addedBytes > RECORD_BYTES;
    if (isLogging) {
      send(writing.objectStore("steps").put({ id, first, steps: added.map(plainStep) }));
      for (const step of added) logged.push({ step, totalBytes: (logged.at(-1)?.totalBytes ?? 0) + stepBytes(step) });
    }

    const apart = file?.content && file.content.size > RECORD_BYTES ? file.content : undefined;
    if (!apart) send(writing.objectStore("contents").delete(id));
    else if (apart !== this.content) send(writing.objectStore("contents").put(apart, id));
    this.content = apart;

    const steps = isLogging ? [] : added.map(plainStep);
    const storedFile = file && { ...file, steps, content: apart ? undefined : file.content };
    putRecord(writing, { ...layouts, id, file: storedFile, loggedCount: logged.length });
  }
}

export function writeWholeDraft({ id, file, ...layouts }: Draft): Promise<void> {
  const listed = file && { ...file, steps: { count: file.steps.length, latestFirst: () => file.steps.toReversed() } };
  return new DraftWriter(id).write({ ...layouts, file: listed });
}

export async function draftIds(): Promise<string[]> {
  return (await database()).getAllKeys("drafts");
}

export async function readDraft(id: string): Promise<Draft | undefined> {
  const reading = (await database()).transaction(STORES);
  const [record, runs, content] = await Promise.all([
    reading.objectStore("drafts").get(id),
    reading.objectStore("steps").getAll(stepKeys(id)),
    reading.objectStore("contents").get(id),
  ]);
  if (!record?.file) return record;
  const { loggedCount = 0, file, ...draft } = record;
  // The end of a run may have been undone since it was written.
  const logged = runs.flatMap(({ first, steps }, index) =>
    steps.slice(0, (runs[index + 1]?.first ?? loggedCount) - first),
  );
  return { ...draft, file: { ...file, content: file.content ?? content, steps: logged.concat(file.steps) } };
}

/** With a time, a draft that has been written since is left alone. */
export function deleteDraft(id: string, time?: number): Promise<void> {
  return transact(async (writing) => {
    if (time !== undefined && (await writing.objectStore("drafts").get(id))?.time !== time) return;
    send(writing.objectStore("drafts").delete(id));
    send(writing.objectStore("steps").delete(stepKeys(id)));
    send(writing.objectStore("contents").delete(id));
  });
}
