/** An open file: its bytes, the edits made to them, and the layout that reads them. */
import { memorySource, type ByteSource } from "../bytes/source";
import type { Clock } from "../decode/clock";
import { typedValue } from "../decode/display";
import { Fault } from "../decode/fault";
import type { FieldNode } from "../decode/node";
import { childAt, joinPath, parsePath, throughLink, type PathStep } from "../decode/path";
import { Survey } from "../decode/problems/survey";
import { Tree } from "../decode/tree/tree";
import type { ChangeSet } from "../document/change";
import { documentSource } from "../document/source";
import { PieceTree } from "../document/tree";
import { EditDamages, EditRefused, type EditOptions, type EditRequest } from "../edit/request";
import type { Layout } from "../layout/model";
import { closest } from "../layout/names";
import { declaredIn } from "../layout/walk";
import type { Plan } from "./edit";
import { InputError } from "./errors";

/** It never changes: an edit gives another. Making one reads nothing. */
export class OpenFile {
  private constructor(
    readonly tree: Tree,
    private readonly original: ByteSource,
    readonly document: PieceTree,
  ) {}

  /** `document` is `original` with the edits so far. With a `clock`, it pauses when that does. */
  static of(layout: Layout, original: ByteSource, { document, clock }: { document?: PieceTree; clock?: Clock } = {}) {
    const tree = new Tree(layout, document ? documentSource(document, original) : original, undefined, clock);
    return new OpenFile(tree, original, document ?? PieceTree.ofFile(original.size));
  }

  /** A new file with the values that the JSON gives. Rejects as an edit does. */
  static async create(layout: Layout, json?: string): Promise<OpenFile> {
    const { createFile } = await import("../edit/plan/plan");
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

  /** The search for problems and unclaimed bytes, yet to be run. */
  survey({ listsPositioned = false } = {}): Survey {
    return new Survey(this.tree.root, listsPositioned);
  }

  /** The field at a path. Throws at the step where the path goes wrong. */
  field(path: string): FieldNode {
    return stepsOf(path).reduce<FieldNode>((parent, step) => {
      const child = childAt(parent, step);
      if (!child) throw new InputError(whyAbsent(throughLink(parent), step));
      return child;
    }, this.tree.root);
  }

  /** A field's whole value as an edit takes it. Undefined where it is no single value, or longer than `maxBytes`. */
  typedValue(path: string, maxBytes: number): string | undefined {
    const node = this.tree.nodeAt(path);
    return node && typedValue(node, undefined, maxBytes);
  }

  /** Works out an edit with its repairs; `after` makes it. `refusalOf` tells what a rejection means. */
  async plan(request: EditRequest, options: EditOptions = {}): Promise<Plan> {
    return (await import("./edit")).plan(this.tree, request, options);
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
  const names = parent.kind === "struct" ? declaredIn(parent.type.def.members).map(({ name }) => name) : [];
  if (names.includes(String(step))) return `${missing} in this file.`;
  const suggestion = closest(String(step), names);
  return suggestion ? `${missing}. Did you mean ${suggestion}?` : `${missing}.`;
}

/** Undefined for an error that is no refusal of an edit. */
export function refusalOf(error: unknown): { readonly message: string; readonly canForce: boolean } | undefined {
  return error instanceof EditRefused ? { message: error.message, canForce: error instanceof EditDamages } : undefined;
}

/** Whether it is something in the file, such as a passed limit, that has stopped the reading. */
export function isFault(thrown: unknown): thrown is { readonly message: string } {
  return thrown instanceof Fault;
}

/** A fault is thrown as no `Error`, and would leave the engine without its message. */
export function asError(thrown: unknown): Error {
  if (thrown instanceof Error) return thrown;
  return new Error(isFault(thrown) ? thrown.message : "A value in the file depends on itself.");
}
