/** Keeps the decode worker in step with the document and the layout. It holds nothing that the page could not resend. */
import { create } from "zustand";
import type { Order } from "../bytes/order";
import { type LayoutSource, MAX_NESTING } from "../layout/source";
import { DecodeClient, type JobOptions } from "../platform/decode-client";
import type { JobInput, JobName, JobResult } from "../worker/decode/jobs";
import type { Compiled } from "../worker/decode/protocol";
import { type DocumentChange, onDocumentChange, useFile } from "./file";
import { useLayout } from "./layout";
import { messageOf } from "./notices";

/** A worker that is lost this often with no change to the file or layout is not started again until there is one. */
const MAX_LOSSES = 3;

interface DecoderState {
  /** The latest text that was compiled, with or without errors. */
  readonly compiled?: Compiled;
  /** The source of the layout in use: while the text has an error, the last that had none. */
  readonly inUse?: LayoutSource;
  readonly order?: Order;
  /** What `order` would be without the toggles. */
  readonly ownOrder?: Order;
  readonly hasLayout: boolean;
  /** Grows whenever the tree may have changed. */
  readonly version: number;
  /** Why nothing is being decoded. */
  readonly failure?: string;
}

export const useDecoder = create<DecoderState>(() => ({ hasLayout: false, version: 0 }));

let client: DecodeClient | undefined;
let losses = 0;
let sentRevision: number | undefined;
let sentLayout: { readonly source: LayoutSource; readonly pristine?: LayoutSource } | undefined;
let compiling: Promise<void> = Promise.resolve();

function advance(patch: Partial<DecoderState> = {}): void {
  useDecoder.setState(({ version }) => ({ ...patch, version: version + 1 }));
}

function connect(): DecodeClient {
  if (client) return client;
  const started = (client = new DecodeClient(onLost));
  const { inUse } = useDecoder.getState();
  sentRevision = undefined;
  compiling = compiling.then(async () => {
    if (inUse) await started.call((remote) => remote.compile(inUse, false));
  });
  useDecoder.setState({ failure: undefined });
  sendDocument();
  sendLayout();
  return started;
}

function onLost(): void {
  client = undefined;
  if (++losses < MAX_LOSSES) connect();
  else advance({ failure: "The decoder stopped several times on this file and layout. Your edits are safe." });
}

export function restartDecoder(): void {
  losses = 0;
  connect();
}

function sendDocument(): void {
  const { file, document, revision } = useFile.getState();
  if (revision === sentRevision) return;
  sentRevision = revision;
  void client?.call((remote) => remote.open(file && { blob: file.blob, pieces: document.pieces() }, revision));
  advance();
}

function sendChange({ changes, revision }: DocumentChange): void {
  if (sentRevision !== revision - 1) return sendDocument();
  sentRevision = revision;
  void client?.call((remote) => remote.change(changes, revision));
  advance();
}

/** One compilation runs at a time, and text that was overtaken while it waited is never compiled. */
function sendLayout(): void {
  compiling = compiling.then(compileLatest).catch((error: unknown) => advance({ failure: whyNotCompiled(error) }));
}

/** A worker's stack is small, and may run out in a parser before the levels have been counted. */
function whyNotCompiled(error: unknown): string {
  const message = messageOf(error);
  const isOverflow = /call stack|too much recursion/.test(message);
  return isOverflow ? `The layout is nested too deeply. The limit is ${MAX_NESTING} levels.` : message;
}

async function compileLatest(): Promise<void> {
  const { source, pristine } = useLayout.getState();
  if (source === sentLayout?.source) return;
  const keepLast = pristine === sentLayout?.pristine;
  const compiled = await client?.call((remote) => remote.compile(source, keepLast));
  if (!compiled) return;
  sentLayout = { source, pristine };
  const { order, ownOrder } = compiled;
  const latest = { compiled: { ...compiled, source }, failure: undefined };
  if (!order && keepLast) useDecoder.setState(latest);
  else advance({ ...latest, order, ownOrder, inUse: order && source, hasLayout: order !== undefined });
}

export function startDecoder(): void {
  onDocumentChange(sendChange);
  useFile.subscribe(({ revision }, before) => {
    if (revision === before.revision) return;
    restartDecoder();
    // An edit is announced just after the store has it, and then there is nothing left to send.
    queueMicrotask(sendDocument);
  });
  useLayout.subscribe(() => {
    restartDecoder();
    sendLayout();
  });
  // The worker's code would compete with the first paint. A file or a layout that comes sooner starts it at once.
  new PerformanceObserver((paints, observer) => {
    if (paints.getEntriesByName("first-contentful-paint").length === 0) return;
    observer.disconnect();
    connect();
  }).observe({ type: "paint", buffered: true });
}

/**
 * Runs a job on the present document and layout. Undefined means that it was cancelled, that either of those changed
 * while it ran, or that there is nothing to decode.
 */
export async function runJob<Name extends JobName>(
  name: Name,
  input: JobInput<Name>,
  options: JobOptions<Name> = {},
): Promise<JobResult<Name> | undefined> {
  await compiling;
  const { version } = useDecoder.getState();
  const isCurrent = () => useDecoder.getState().version === version;
  const onProgress: JobOptions<Name>["onProgress"] = (progress) => isCurrent() && options.onProgress?.(progress);
  const reply = await client?.run(useFile.getState().revision, name, input, { ...options, onProgress });
  return isCurrent() ? reply?.value : undefined;
}

/** Like `runJob`, but a change to the document or the layout starts the job again. */
export async function askDecoder<Name extends JobName>(
  name: Name,
  input: JobInput<Name>,
  options: JobOptions<Name> = {},
): Promise<JobResult<Name> | undefined> {
  for (;;) {
    const { version } = useDecoder.getState();
    const result = await runJob(name, input, options);
    if (result !== undefined || options.signal?.aborted || useDecoder.getState().version === version) return result;
  }
}

/** The id of the preset that recognizes a file. */
export function detectPreset(file: Blob): Promise<string | undefined> {
  return connect().call((remote) => remote.detect(file));
}

/** A file that holds the layout's constants, counts and checksums, and defaults elsewhere. */
export async function newFileBytes(source: LayoutSource): Promise<Uint8Array> {
  const bytes = await connect().call((remote) => remote.create(source));
  if (!bytes) throw new Error("The decoder stopped while it was making the file.");
  return bytes;
}
