/** What the check of an edit can find, what it cannot see, and how that is put to the user. */
import { showNode, typeNameOf } from "../../decode/display";
import type { FieldNode } from "../../decode/node";
import { counted } from "../../text/counted";
import type { Tree } from "../../decode/tree/tree";
import type { StructDef } from "../../layout/model";
import { lineage } from "../reach/seek";

type Finding = { readonly path: string } & (
  | { readonly kind: "changed"; readonly before: string; readonly after: string }
  | { readonly kind: "gone" | "new" }
  /** `why` is the field's doc comment. */
  | { readonly kind: "locked" | "renumbered"; readonly why: string | undefined }
  | { readonly kind: "problem" | "unchecked"; readonly message: string }
);

const DIFFERENCES_LISTED = 3;
const PROBLEMS_LISTED = 3;

export function shown(node: FieldNode): string {
  return showNode(node) || typeNameOf(node);
}

const because = (doc: string | undefined) => (doc ? `. ${doc.replace(/\s+/g, " ").replace(/\.$/, "")}` : "");

/** Of an edit that is made, or of one that is refused. */
export function sentence(finding: Finding, isMade: boolean): string {
  const path = finding.path || "the file";
  switch (finding.kind) {
    case "changed":
      return `${path} ${isMade ? "now reads" : "would read"} ${finding.after} instead of ${finding.before}`;
    case "gone":
      return `${path} ${isMade ? "is no longer" : "would no longer be"} there`;
    case "new":
      return `${path} ${isMade ? "is now" : "would be"} read from bytes that meant something else`;
    case "locked":
      return `${path} ${isMade ? "has changed" : "would change"}, and the layout locks it${because(finding.why)}`;
    case "renumbered":
      return `${path} ${isMade ? "has" : "would have"} elements removed or renumbered, and the layout lets it only grow at its end${because(finding.why)}`;
    case "problem":
      return `${path} ${isMade ? "now has" : "would have"} a problem: ${finding.message}`;
    case "unchecked":
      return `the result ${isMade ? "could not" : "cannot"} be checked: ${finding.message}`;
  }
}

/** The first few, each path once, so that a step that pauses may find the same again. */
export class Findings {
  private readonly differences = new Map<string, Finding>();
  private readonly problems = new Map<string, Finding>();

  /** With `needsOne`, the first difference is all that is wanted. */
  constructor(private readonly needsOne: boolean) {}

  /** Whether more differences would go unlisted. */
  get hasDifferences(): boolean {
    return this.differences.size > (this.needsOne ? 0 : DIFFERENCES_LISTED);
  }

  get isFull(): boolean {
    return this.hasDifferences && (this.needsOne || this.problems.size >= PROBLEMS_LISTED);
  }

  get first(): Finding | undefined {
    return [...this.differences.values(), ...this.problems.values()][0];
  }

  get warnings(): string[] {
    const listed = (findings: Map<string, Finding>, most: number) =>
      [...findings.values()].slice(0, most).map((finding) => sentence(finding, true));
    const more = () => `more than these ${counted(DIFFERENCES_LISTED, "field")} read differently`;
    return [
      ...listed(this.differences, DIFFERENCES_LISTED),
      ...(this.differences.size > DIFFERENCES_LISTED ? [more()] : []),
      ...listed(this.problems, PROBLEMS_LISTED),
    ];
  }

  add(finding: Finding): void {
    const isProblem = finding.kind === "problem" || finding.kind === "unchecked";
    const list = isProblem ? this.problems : this.differences;
    const hasRoom = list.size <= Math.max(DIFFERENCES_LISTED, PROBLEMS_LISTED);
    if (hasRoom && !list.has(finding.path)) list.set(finding.path, finding);
  }
}

const LISTED = 3;

/** `path` is what was edited in `tree`. The checksums around it come first, by their paths; the others by their types. */
export function unrepairedChecksums(tree: Tree, path: string): string[] {
  const { unrepairedChecksums: all = [] } = tree.layout;
  const edited = all.length > 0 ? tree.nodeAt(path) : undefined;
  if (!edited) return [];
  const around = new Map<StructDef, string>();
  for (const node of lineage(edited))
    if (node.kind === "struct" && !around.has(node.type.def)) around.set(node.type.def, node.path);
  const near = [...around].flatMap(([def, prefix]) =>
    all.filter(({ owner }) => owner === def).map(({ name }) => (prefix ? `${prefix}.${name}` : name)),
  );
  // Whoever sets a checksum is repairing it by hand.
  if (near.includes(edited.path)) return [];
  const names = [
    ...near,
    ...all.filter(({ owner }) => !around.has(owner)).map(({ owner, name }) => `${name} in ${owner.name}`),
  ];
  const listed = names.slice(0, LISTED).join(", ") + (names.length > LISTED ? " and others" : "");
  return [`a .ksy cannot repair a checksum, so ${listed} may now be wrong`];
}
