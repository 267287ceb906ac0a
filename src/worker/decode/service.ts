import { asError, OpenFile } from "../../api/file";
import { compileSource } from "../../api/layout";
import { Cancelled, Slices } from "../../api/slices";
import { memorySource, type ByteSource } from "../../bytes/source";
import type { ChangeSet, Piece } from "../../document/change";
import { PieceTree } from "../../document/tree";
import type { Layout } from "../../layout/model";
import type { LayoutSource } from "../../layout/source";
import { Findings } from "./findings";
import type { Job } from "./job";
import { JOBS, type JobName } from "./jobs";
import type { Compiled } from "./protocol";

const REPORT_INTERVAL_MS = 80;

/** Holds the document, the layout and their tree, and runs jobs on that tree. Any change cancels the running jobs. */
export class DecodeService {
  private original: ByteSource = memorySource(new Uint8Array());
  private document: PieceTree | undefined;
  private revision = 0;
  private layout: Layout | undefined;
  private current: { readonly file: OpenFile; readonly findings: Findings } | undefined;
  private readonly running = new Map<number, Slices>();

  constructor(
    private readonly sourceOf: (blob: Blob) => ByteSource,
    private readonly onProgress: (jobId: number, progress: unknown) => void,
  ) {}

  open(file: { blob: Blob; pieces: readonly Piece[] } | undefined, revision: number): void {
    this.original = file ? this.sourceOf(file.blob) : memorySource(new Uint8Array());
    this.document = file && PieceTree.of(file.pieces);
    this.revision = revision;
    this.rebuild();
  }

  change(changes: ChangeSet, revision: number): void {
    const file = this.current?.file.after(changes);
    this.document = file?.document ?? this.document?.apply(changes);
    this.revision = revision;
    this.adopt(file);
  }

  /** Where the text has an error, the layout before it stays in use if `keepLast` says so. */
  async compile(source: LayoutSource, keepLast: boolean): Promise<Compiled> {
    const { layout, ...compilation } = await compileSource(source);
    const own =
      layout && (source.endian ?? source.bitOrder)
        ? (await compileSource({ ...source, endian: undefined, bitOrder: undefined })).layout
        : layout;
    if (layout || !keepLast) {
      this.layout = layout;
      this.rebuild();
    }
    const records = layout?.root.members.find((member) => member.kind === "field");
    const recordName = compilation.typeNames.length > 0 ? records?.typeName : undefined;
    return { ...compilation, source, recordName, order: layout?.order, ownOrder: own?.order };
  }

  /** Undefined where the job was cancelled, or was meant for another revision, or there is nothing to decode. */
  async run(id: number, revision: number, name: JobName, input: unknown): Promise<{ value: unknown } | undefined> {
    if (!this.current || revision !== this.revision) return undefined;
    const { file, findings } = this.current;
    const slices = new Slices(file.tree.clock, () => name === "survey" && this.running.size > 1);
    let reported = -Infinity;
    const report = (progress: unknown) => {
      slices.throwIfCancelled();
      if (performance.now() - reported < REPORT_INTERVAL_MS) return;
      reported = performance.now();
      this.onProgress(id, progress);
    };
    this.running.set(id, slices);
    try {
      // The page's client ties each name to its input type.
      const job = JOBS[name] as Job<unknown, unknown, unknown>;
      return { value: await job({ file, tree: file.tree, findings, slice: slices.run, report }, input) };
    } catch (error) {
      if (error instanceof Cancelled) return undefined;
      throw asError(error);
    } finally {
      this.running.delete(id);
    }
  }

  cancel(id: number): void {
    const slices = this.running.get(id);
    if (slices) slices.isCancelled = true;
  }

  private rebuild(): void {
    const { layout, document } = this;
    this.adopt(layout && document && OpenFile.of(layout, this.original, { document }));
  }

  private adopt(file: OpenFile | undefined): void {
    for (const id of this.running.keys()) this.cancel(id);
    this.current = file && { file, findings: new Findings(file) };
  }
}
