/** The library's side of the engine. All that it takes and gives is plain data, so it may run in a worker. */
import type { ByteSource } from "../../bytes/source";
import { typeNameOf } from "../../decode/display";
import type { ArrayNode } from "../../decode/node";
import { throughLink } from "../../decode/path";
import type { EditRequest } from "../../edit/request";
import { InputError, LayoutError } from "../errors";
import { asError, OpenFile, refusalOf, stepsOf } from "../file";
import { detect, loadLayout, presetHint, presetNamed, type LayoutRequest, type LoadedLayout } from "../layout";
import { nextTask, Slices } from "../slices";
import type { ByteOrder, Diagnostic, EditOptions, EditResult, Field, Problem, Value } from "./types";
import { ValueReader } from "./values";

const LAYOUTS_KEPT = 32;
const BATCH_VALUES = 8192;
const BATCH_BYTES = 2 ** 20;
const MAX_WHOLE_BYTES = 2 ** 31;

/** Layouts cross to the engine as their text, so the last few are kept compiled. */
export class Layouts {
  private readonly kept = new Map<string, Promise<LoadedLayout>>();

  load(request: LayoutRequest): Promise<LoadedLayout> {
    const key = JSON.stringify(request);
    const loaded = this.kept.get(key) ?? loadLayout(request);
    this.kept.delete(key);
    this.kept.set(key, loaded);
    if (this.kept.size > LAYOUTS_KEPT) this.kept.delete(this.kept.keys().next().value ?? key);
    return loaded;
  }

  /** Errors are in the result, since a worker passes on nothing of an exception but its message. */
  async diagnose(request: LayoutRequest): Promise<readonly Diagnostic[]> {
    try {
      return (await this.load(request)).warnings;
    } catch (error) {
      if (error instanceof LayoutError) return error.diagnostics;
      throw asError(error);
    }
  }
}

export interface LayoutChoice extends ByteOrder {
  /** Text, a preset's id, or nothing to detect. */
  readonly layout: LayoutRequest | string | undefined;
}

async function requestFor(source: ByteSource, layout: LayoutChoice["layout"]): Promise<LayoutRequest> {
  if (typeof layout === "object") return layout;
  const id = layout ?? (await detect(source));
  if (id === undefined) throw new InputError("No preset matches this file. Give a layout: open(source, { layout }).");
  const preset = await presetNamed(id);
  if (preset) return preset;
  if (/^[\w-]*$/.test(id)) throw new InputError(`There is no preset named "${id}". ${presetHint(id)}`);
  throw new InputError(
    "A layout that is a string is a preset's id. For layout text, give the result of compile(text).",
  );
}

function arrayAt(file: OpenFile, path: string): ArrayNode {
  const node = throughLink(file.field(path));
  if (node.kind !== "array") throw new InputError(`${node.path || "The file"} is not an array.`);
  return node;
}

function* elementBatches(file: OpenFile, path: string): Generator<Value[]> {
  const array = arrayAt(file, path);
  let [batch, values, bytes] = [[] as Value[], 0, 0];
  for (let index = 0, element; (element = array.lend(index, element)); index++) {
    const reader = new ValueReader(element);
    batch.push(reader.read());
    values += reader.values;
    bytes += reader.bytes;
    if (values < BATCH_VALUES && bytes < BATCH_BYTES) continue;
    yield batch;
    [batch, values, bytes] = [[], 0, 0];
  }
  yield batch;
}

/** Each is a copy, which its reader may change. */
function* byteBatches(source: ByteSource): Generator<[Uint8Array]> {
  for (let at = 0; at < source.size; at += BATCH_BYTES)
    yield [new Uint8Array(source.read(at, Math.min(BATCH_BYTES, source.size - at)))];
}

/** One open file. It takes one call at a time. */
export class FileService {
  private current: OpenFile | undefined;
  private readonly cursors = new Map<number, Iterator<Value[]>>();
  private lastCursor = 0;

  constructor(private readonly layouts: Layouts) {}

  protected get file(): OpenFile {
    if (!this.current) throw new InputError("The file is closed.");
    return this.current;
  }

  protected set file(file: OpenFile) {
    this.current = file;
  }

  /** Gives the preset's id, if a preset reads it. */
  async load(source: ByteSource, { layout, ...order }: LayoutChoice): Promise<string | undefined> {
    const request = await requestFor(source, layout);
    this.file = OpenFile.of((await this.layouts.load({ ...request, ...order })).layout, source);
    return typeof layout === "object" ? undefined : request.name;
  }

  async get(path: string): Promise<Value | undefined> {
    const node = await this.find(path);
    return (node && this.atOnce(() => new ValueReader(node).read())) ?? undefined;
  }

  async field(path: string): Promise<Field | undefined> {
    const found = await this.find(path);
    if (!found) return undefined;
    return this.sliced(() => {
      const node = throughLink(found);
      const [start, end] = [node.start, node.end()];
      const offset = Math.floor(start / 8);
      const within = node.stream.space.id;
      return {
        path: node.path,
        type: typeNameOf(node),
        offset,
        size: end > start ? Math.ceil(end / 8) - offset : 0,
        ...((start % 8 !== 0 || end % 8 !== 0) && { bits: { offset: start % 8, size: end - start } }),
        ...(within !== "" && { within }),
      };
    });
  }

  count(path: string): Promise<number> {
    return this.sliced(() => arrayAt(this.file, path).count());
  }

  async problems(): Promise<Problem[]> {
    const survey = this.file.survey();
    const { problems, problemCount } = await this.sliced(() => survey.run());
    const listed = problems.map(({ path, offset, length, message }) => ({ path, offset, size: length, message }));
    const more = problemCount - listed.length;
    return more > 0 ? [...listed, { path: "", offset: 0, size: 0, message: `and ${more} more problems` }] : listed;
  }

  async edit(request: EditRequest, options: EditOptions): Promise<EditResult> {
    const { file } = this;
    try {
      const { changes, repairs, warnings } = await file.plan(request, { ...options, run: this.slices().run });
      this.file = file.after(changes);
      return {
        repairs: repairs.map(({ path, reason, before, after }) => ({ path, reason, before, after })),
        warnings: [...warnings],
      };
    } catch (error) {
      const refusal = refusalOf(error);
      throw refusal?.canForce
        ? new Error(`${refusal.message}\n{ force: true } makes the edit anyway.`)
        : asError(error);
    }
  }

  async bytes(): Promise<Uint8Array<ArrayBuffer>> {
    const { source } = this.file;
    if (source.size > MAX_WHOLE_BYTES) throw new InputError("The file is past the limit of 2 GiB. Use stream().");
    const whole = new Uint8Array(source.size);
    for (let at = 0; at < source.size; at += BATCH_BYTES)
      whole.set(source.read(at, Math.min(BATCH_BYTES, source.size - at)), at);
    return whole;
  }

  /** Starts to go through an array's elements, or without a path through the bytes. Later edits do not reach it. */
  async begin(path: string | undefined): Promise<number> {
    const { file } = this;
    this.cursors.set(++this.lastCursor, path === undefined ? byteBatches(file.source) : elementBatches(file, path));
    return this.lastCursor;
  }

  /** Undefined after the last batch. */
  async next(cursor: number): Promise<Value[] | undefined> {
    await nextTask();
    return this.atOnce(() => this.cursors.get(cursor)?.next().value);
  }

  async end(cursor: number): Promise<void> {
    this.cursors.delete(cursor);
  }

  async save(path: string): Promise<string[]> {
    throw new InputError(`${path}: only Node can save to a path. Use stream() or bytes().`);
  }

  async close(): Promise<void> {
    this.current = undefined;
    this.cursors.clear();
  }

  private find(path: string) {
    stepsOf(path);
    return this.sliced(() => this.file.tree.nodeAt(path));
  }

  private slices(): Slices {
    return new Slices(this.file.tree.clock);
  }

  /** Long work leaves time for the rest of the program, and for other files. */
  private sliced<T>(work: () => T): Promise<T> {
    return this.slices()
      .run(work)
      .catch((error: unknown) => Promise.reject(asError(error)));
  }

  private atOnce<T>(work: () => T): T {
    try {
      return work();
    } catch (error) {
      throw asError(error);
    }
  }
}
