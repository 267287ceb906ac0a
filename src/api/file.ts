/** An open file: its bytes, the edits made to them, and the layout that reads them. */
import { fromHex } from "../bytes/hex";
import { parseDecimal } from "../bytes/float";
import { memorySource, type ByteSource } from "../bytes/source";
import type { Clock } from "../decode/clock";
import { showNode } from "../decode/display";
import { Fault } from "../decode/fault";
import type { FieldNode } from "../decode/node";
import { childAt, joinPath, parsePath, throughLink, type PathStep } from "../decode/path";
import { Survey } from "../decode/survey";
import { Tree } from "../decode/tree";
import type { ChangeSet } from "../document/change";
import { documentSource } from "../document/source";
import { PieceTree } from "../document/tree";
import {
  EditDamages,
  EditRefused,
  type EditOptions,
  type EditRequest,
  type EditResult,
  type Run,
} from "../edit/request";
import { knownChildren } from "../inspect/rows/family";
import type { Layout } from "../layout/model";
import { closest } from "../layout/suggest";
import { InputError } from "./errors";

export interface Plan extends EditResult {
  /** For an edit of one value, what that was. */
  readonly before?: string;
}

const runAtOnce: Run = async (work) => work();

/** It never changes: an edit gives another. Making one reads nothing. */
export class OpenFile {
  private constructor(
    readonly tree: Tree,
    private readonly original: ByteSource,
    private readonly document: PieceTree,
  ) {}

  /** `document` is `original` with the edits so far. With a `clock`, it pauses when that does. */
  static of(layout: Layout, original: ByteSource, { document, clock }: { document?: PieceTree; clock?: Clock } = {}) {
    const tree = new Tree(layout, document ? documentSource(document, original) : original, undefined, clock);
    return new OpenFile(tree, original, document ?? PieceTree.ofFile(original.size));
  }

  /** A new file with the values that the JSON gives. Rejects as an edit does. */
  static async create(layout: Layout, json?: string): Promise<OpenFile> {
    const { createFile } = await import("../edit/create");
    return OpenFile.of(layout, memorySource(await createFile(layout, json)));
  }

  /** The bytes as they are now. */
  get source(): ByteSource {
    return this.tree.source;
  }

  after(changes: ChangeSet): OpenFile {
    const document = this.document.apply(changes);
    return new OpenFile(this.tree.after(changes, documentSource(document, this.original)), this.original, document);
  }

  /** The search for problems and unclaimed bytes in a field, yet to be run. */
  survey(top: FieldNode = this.tree.root): Survey {
    return new Survey(top);
  }

  /** The field at a path. Throws at the step where the path goes wrong. */
  field(path: string): FieldNode {
    return stepsOf(path).reduce<FieldNode>((parent, step) => {
      const child = childAt(parent, step);
      if (!child) throw new InputError(whyAbsent(throughLink(parent), step));
      return child;
    }, this.tree.root);
  }

  /** Works out an edit with its repairs; `after` makes it. `refusalOf` tells what a rejection means. */
  async plan(request: EditRequest, options: EditOptions = {}): Promise<Plan> {
    const { planEdit } = await import("../edit/plan");
    const { run = runAtOnce } = options;
    if (request.kind !== "set" || typeof request.value !== "string") return planEdit(this.tree, request, options);
    const node = await run(() => this.tree.nodeAt(request.path));
    const value = node ? await storedForm(node, request.value) : request.value;
    const result = await planEdit(this.tree, { ...request, value }, options);
    return { ...result, before: node && (await run(() => showNode(node))) };
  }
}

export function stepsOf(path: string): PathStep[] {
  const steps = parsePath(path);
  if (!steps) throw new InputError(`${path} is not a path. Paths look like header.width and chunks[2].data.`);
  return steps;
}

function whyAbsent(parent: FieldNode, step: PathStep): string {
  const missing = `There is no ${joinPath(parent.path, step)}`;
  if (parent.kind === "array" && typeof step === "number")
    return `${missing}: ${parent.path} has ${parent.count().toLocaleString("en")} elements.`;
  const names = parent.kind === "struct" ? [...knownChildren(parent)].map(({ name }) => name) : [];
  const suggestion = closest(String(step), names);
  return suggestion ? `${missing}. Did you mean ${suggestion}?` : `${missing}.`;
}

/** Bytes in the order stored, where a GUID's own form swaps some of them. */
const SIXTEEN_BYTES = /^(\w\w[:-]){15}\w\w$/;

/** A typed time, address or GUID as the number or the bytes that its field stores. */
async function storedForm(node: FieldNode, typed: string): Promise<string> {
  if (node.kind !== "scalar" || !node.field?.attributes?.length || SIXTEEN_BYTES.test(typed)) return typed;
  const { plainValue } = await import("../inspect/rows/meaning");
  try {
    return plainValue(node, typed);
  } catch (error) {
    const isStoredForm = node.type.kind === "bytes" ? fromHex(typed) : parseDecimal(typed) !== undefined;
    if (isStoredForm) return typed;
    throw new EditRefused(node.path, asError(error).message);
  }
}

/** Undefined for an error that is no refusal of an edit. */
export function refusalOf(error: unknown): { readonly message: string; readonly canForce: boolean } | undefined {
  return error instanceof EditRefused ? { message: error.message, canForce: error instanceof EditDamages } : undefined;
}

/** A fault in a file is thrown as no `Error`, and would leave the engine without its message. */
export function asError(thrown: unknown): Error {
  if (thrown instanceof Error) return thrown;
  return new Error(thrown instanceof Fault ? thrown.message : "A value in the file depends on itself.");
}
