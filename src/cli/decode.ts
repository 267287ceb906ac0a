import { csvOf } from "../inspect/csv";
import { Fault } from "../decode/fault";
import { jsonOf } from "../inspect/json";
import type { ArrayNode, FieldNode } from "../decode/node";
import { childAt, joinPath, throughLink, type PathStep } from "../decode/path";
import { programOf } from "../decode/program";
import { Survey } from "../decode/survey";
import type { Tree } from "../decode/tree";
import { closest } from "../layout/suggest";
import { visibleText } from "../text/visible";
import { Failure } from "./failure";
import { abiHints, openFile } from "./layout";
import type { LayoutOptions } from "./layout-options";
import { outlineOf } from "./outline";
import { print } from "./output";
import { stepsOf } from "./path";
import { problemLine, problemLines } from "./report";

export interface DecodeOptions extends LayoutOptions {
  readonly path?: readonly string[];
  readonly format: "tree" | "json" | "csv";
}

/** A name that the layout does not have is absent like any other, but is most likely mistyped. */
function warnIfUndeclared(parent: FieldNode, step: PathStep): void {
  if (typeof step === "number") return;
  const names = parent.kind === "struct" ? [...programOf(parent.type.def).lastDeclared.keys()] : [];
  if (names.includes(step)) return;
  const guess = closest(step, names);
  const hint = guess ? `. Did you mean ${guess}?` : parent.kind === "array" ? ". An index is written as [0]." : "";
  console.error(visibleText(`warning: ${joinPath(parent.path, step)}: no such field${hint}`));
}

/** The node, or for one that is absent, the faults that stopped the way to it. */
function follow(tree: Tree, path: string): { node?: FieldNode; faults: string[] } {
  let node: FieldNode = tree.root;
  for (const step of stepsOf(path)) {
    const child = childAt(node, step);
    if (!child) {
      warnIfUndeclared(throughLink(node), step);
      return { faults: faultsAtEnd(node) };
    }
    node = child;
  }
  return { node, faults: [] };
}

function faultsAtEnd(node: FieldNode): string[] {
  if (node.kind === "padding") return [];
  const hasChildren = (node.kind === "struct" || node.kind === "array") && node.knownCount > 0;
  const last = hasChildren && node.isComplete ? node.child(node.knownCount - 1) : undefined;
  return [...node.faults.map(problemLine), ...(last ? faultsAtEnd(last) : [])];
}

/** A struct stands for the one array among its members. */
function arrayIn(node: FieldNode): ArrayNode {
  if (node.kind === "array") return node;
  const members = node.kind === "struct" ? Array.from({ length: node.count() }, (_, index) => node.child(index)) : [];
  const arrays = members.filter((member) => member?.kind === "array");
  if (arrays.length === 1 && arrays[0]) return arrays[0];
  const names = arrays.map(({ path }) => path).join(", ");
  throw new Failure(`CSV needs an array: name one with --path${names && ` (${names})`}.`);
}

function* pieces(node: FieldNode | undefined, path: string, format: DecodeOptions["format"]): Generator<string> {
  if (format === "json") {
    yield* node ? jsonOf(node) : ["null"];
    yield "\n";
  } else if (!node) {
    if (format === "tree") yield `${path} is absent\n`;
  } else {
    yield* format === "csv" ? csvOf(arrayIn(throughLink(node))) : outlineOf(node);
  }
}

export async function decode(input: string, options: DecodeOptions): Promise<void> {
  const { file, named } = await openFile(input, options);
  const { tree, source } = file;
  const problems = new Set<string>();
  for (const path of options.path ?? [""]) {
    const { node, faults } = follow(tree, path);
    try {
      await print(pieces(node, path, options.format));
    } catch (error) {
      throw error instanceof Fault ? new Failure(error.message, 1) : error;
    }
    for (const line of node ? problemLines(new Survey(node).run()) : faults) problems.add(line);
  }
  if (problems.size > 0) throw new Failure([...problems, ...(await abiHints(named, source.size))].join("\n"), 1);
}
