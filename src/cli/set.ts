import { refusalOf, stepsOf, type OpenFile } from "../api/file";
import type { Survey } from "../decode/problems/survey";
import type { EditDamages, EditRequest, Repair } from "../edit/request";
import { visibleText } from "../text/visible";
import { Failure } from "./failure";
import { writeWhole } from "./files";
import { openFile } from "./layout";
import { namesLayout, withLayout, type LayoutOptions } from "./layout-options";

export interface SetOptions extends LayoutOptions {
  readonly remove?: readonly string[];
  readonly repair: boolean;
  readonly force?: boolean;
  readonly output: string;
}

const REPAIRS_LISTED = 50;

function requestFrom(assignment: string): Extract<EditRequest, { path: string }> {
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
  const refusal = refusalOf(error);
  const hint = refusal?.canForce ? "\nNothing was written. --force makes the edit anyway." : "";
  throw refusal ? new Failure(visibleText(refusal.message) + hint, 1) : error;
}

/** Indexes are left out, since removals change them. */
function hasNewProblem(before: OpenFile, after: OpenFile): boolean {
  const [old, now] = [before.survey().run(), after.survey().run()];
  const kindsIn = ({ problems }: Survey) => problems.map(({ path, message }) => path.replace(/\[\d+]/g, "") + message);
  const known = new Set(kindsIn(old));
  return now.problemCount > old.problemCount || kindsIn(now).some((kind) => !known.has(kind));
}

/** The first word may name the layout. Assignments are made in order, then removals; each sees the result of the last. */
export async function set(input: string, words: readonly string[], options: SetOptions): Promise<void> {
  const hasMore = words.length > 1 || options.remove !== undefined;
  const layout = hasMore && !namesLayout(options) && !words[0]?.includes("=") ? words[0] : undefined;
  const assignments = words.slice(layout === undefined ? 0 : 1);
  const requests = [
    ...assignments.map(requestFrom),
    ...(options.remove ?? []).map((path) => ({ kind: "remove" as const, path })),
  ];
  if (requests.length === 0) throw new Failure("Give at least one PATH=VALUE, or --remove PATH.");
  for (const { path } of requests) stepsOf(path);
  const { file: original } = await openFile(input, withLayout(layout, options));
  let file = original;
  // A later edit may mend the problem that an earlier one causes, as the second sample of a stereo frame does.
  const postponed: EditDamages[] = [];
  const onProblem = requests.length > 1 ? (refusal: EditDamages) => postponed.push(refusal) : undefined;
  let repairs: Repair[] = [];
  const warnings: string[] = [];
  for (const request of requests) {
    const result = await file
      .plan(request, { repair: options.repair, force: options.force, onProblem })
      .catch(asFailure);
    file = file.after(result.changes);
    repairs = repairs.concat(result.repairs);
    warnings.push(...result.warnings.map((warning) => `warning: after the edit of ${request.path}, ${warning}`));
  }
  if (postponed[0] && hasNewProblem(original, file)) asFailure(postponed[0]);
  await writeWhole(options.output, file.source);
  for (const repair of repairs.slice(0, REPAIRS_LISTED)) console.error(visibleText(repairLine(repair)));
  if (repairs.length > REPAIRS_LISTED) console.error(`and ${repairs.length - REPAIRS_LISTED} more repairs`);
  for (const warning of warnings) console.error(visibleText(warning));
}
