import { Tree } from "../decode/tree";
import { changedSource } from "../document/source";
import { planEdit } from "../edit/plan";
import { EditRefused, type EditRequest, type Repair } from "../edit/request";
import { visibleText } from "../text/visible";
import { Failure } from "./failure";
import { openSource, writeWhole } from "./files";
import { loadLayout } from "./layout";
import type { LayoutOptions } from "./layout-options";

export interface SetOptions extends LayoutOptions {
  readonly remove?: readonly string[];
  readonly repair: boolean;
  readonly output: string;
}

const REPAIRS_LISTED = 50;

function requestFrom(assignment: string): EditRequest {
  const at = assignment.indexOf("=");
  if (at < 1) throw new Failure(`${assignment} is not PATH=VALUE, such as header.width=640.`);
  const [path, value] = [assignment.slice(0, at).trim(), assignment.slice(at + 1)];
  return path.endsWith("[+]")
    ? { kind: "insert", path: path.slice(0, -"[+]".length), value }
    : { kind: "set", path, value };
}

function repairLine({ path, reason, before, after }: Repair): string {
  if (reason === "added" || reason === "removed") return `${reason} ${path} (${after || before})`;
  return `repaired ${reason === "padding" ? `padding in ${path || "the file"}` : path}: ${before} → ${after}`;
}

export function asFailure(error: unknown): never {
  throw error instanceof EditRefused ? new Failure(visibleText(error.message), 1) : error;
}

/** Assignments are made in order, then removals; each sees the result of those before it. */
export async function set(file: string, assignments: readonly string[], options: SetOptions): Promise<void> {
  const requests = [
    ...assignments.map(requestFrom),
    ...(options.remove ?? []).map((path) => ({ kind: "remove" as const, path })),
  ];
  if (requests.length === 0) throw new Failure("Give at least one PATH=VALUE, or --remove PATH.");
  const source = openSource(file);
  let tree = new Tree((await loadLayout(options, source)).layout, source);
  let repairs: Repair[] = [];
  for (const request of requests) {
    const result = await planEdit(tree, request, { repair: options.repair }).catch(asFailure);
    tree = tree.after(result.changes, changedSource(tree.source, result.changes));
    repairs = repairs.concat(result.repairs);
  }
  writeWhole(options.output, tree.source);
  for (const repair of repairs.slice(0, REPAIRS_LISTED)) console.error(visibleText(repairLine(repair)));
  if (repairs.length > REPAIRS_LISTED) console.error(`and ${repairs.length - REPAIRS_LISTED} more repairs`);
}
