/** An `if` or a `switch` whose field is edited: what appears gets defaults, and what vanishes is removed. */
import { showNode, typeNameOf } from "../../decode/display";
import { chooseArm } from "../../decode/program/expressions";
import type { Branch, FieldNode, ScalarNode, StructNode } from "../../decode/node";
import { joinPath } from "../../decode/path";
import type { Field, Member } from "../../layout/model";
import { armsOf, declaredIn, flatMembers, playing, typeUses, usesOf } from "../../layout/walk";
import { buildMembers } from "../build/builder";
import type { Given } from "../build/given";
import { bitsOf } from "../change/patch";
import type { Revision } from "../change/revision";
import { mentionsAny, spelt } from "../reach/mentions";
import type { Rule } from "./rules";
import { fieldsIn, looksAround, supposedScope, termOf } from "./term";

function storedFields(arm: readonly Member[]): Field[] {
  return declaredIn(arm).filter((member): member is Field => member.kind === "field" && !member.at);
}

/** The size in bytes that the layout states for a field, as text that can be compared; `rest` for all that is left. */
function statedSize({ type }: Field): string | undefined {
  if (type.kind === "array" && type.repeat.kind === "rest") return "rest";
  const isBytes = type.kind === "array" && type.element.kind === "int" && type.element.bits === 8;
  const length = "framing" in type ? type.framing.length : undefined;
  if (length?.kind === "rest" || length?.kind === "prefix") return length.kind === "rest" ? "rest" : spelt(length);
  const [size] = isBytes || length?.kind === "size" ? playing(typeUses(type), ["size", "count"]) : [];
  return size && spelt(size);
}

/** A field that both arms declare alike neither appears nor vanishes. */
function isSameField(a: Field, b: Field): boolean {
  return a.name === b.name && a.typeName === b.typeName && spelt(a.type) === spelt(b.type);
}

/** Both arms are just ways to read bytes whose size is stated the same way. */
function shareSize(a: readonly Member[], b: readonly Member[]): boolean {
  const [first = [], second = []] = [a, b].map((arm) => storedFields(arm).map(statedSize));
  if (second[0] === "rest") return true;
  return ![...first, ...second].includes(undefined) && first.some((size) => second.includes(size));
}

/** The nearest field around a struct, or the struct itself, that has a region. */
function regionAround(struct: StructNode): FieldNode | undefined {
  let node: FieldNode["parent"] = struct;
  while (node && !node.region) node = node.parent;
  return node;
}

function isWithin(node: FieldNode, outer: FieldNode): boolean {
  return node.path === outer.path || (node.parent !== undefined && isWithin(node.parent, outer));
}

/** Whether one of the branch's arms takes a size or an offset from this field. */
export function sizesAnArm({ member }: Branch, field: ScalarNode): boolean {
  const sizes = playing(declaredIn(armsOf(member).flat()).flatMap(usesOf), ["size", "count", "key", "offset"]);
  return mentionsAny(sizes, new Set([field.name]));
}

export interface ChoiceRule extends Rule {
  readonly branch: Branch;
}

function choiceRule(struct: StructNode, branch: Branch, number: number): ChoiceRule {
  const { member, scope, order, childEnd, end } = branch;
  const keyOf = (each: number) => `choice ${struct.path} ${each}`;
  const key = keyOf(number);
  const term = termOf(member.kind === "if" ? member.test : member.on, scope);
  const { space } = struct.content;
  const start = scope.position ?? end;

  const isDecidedHere = (revision: Revision): boolean => {
    const moved = fieldsIn(term).flatMap((field) => revision.assignmentOf(field) ?? []);
    if (moved.length === 0 || Number.isNaN(end) || revision.has(key)) return false;
    if (looksAround(term) && moved.every(({ rule }) => rule !== undefined)) return false;
    const region = regionAround(struct);
    if (region && moved.every(({ node }) => !isWithin(node, region))) return false;
    if (struct.branches().some(({ arm }, outer) => revision.has(keyOf(outer)) && flatMembers(arm).includes(member)))
      return false;
    const holds = (index: number) => index >= scope.visible && index < childEnd;
    return !revision.all.some(({ owner, children }) => {
      if (owner.path === struct.path) return children?.from === 0 && children.to === Infinity;
      let child = owner;
      while (child.parent && child.depth > struct.depth + 1) child = child.parent;
      return child.parent?.path === struct.path && holds(child.index) && child.kind !== "padding";
    });
  };

  return {
    key,
    node: struct,
    kind: "choice",
    term,
    branch,
    enforce(revision) {
      if (!isDecidedHere(revision)) return undefined;
      const supposed = supposedScope(scope, revision);
      const arm = armsOf(member)[chooseArm(member, supposed)] ?? [];
      if (arm === branch.arm || shareSize(branch.arm, arm)) return undefined;
      const leaving = Array.from(
        { length: childEnd - scope.visible },
        (_, at) => struct.child(scope.visible + at) ?? [],
      ).flat();
      const isKept = (node: FieldNode) =>
        node.kind !== "padding" &&
        node.kind !== "computed" &&
        !node.field?.at &&
        storedFields(arm).some((field) => node.field && isSameField(field, node.field));
      const kept = new Map<string, Given>();
      for (const node of leaving.filter(isKept)) {
        kept.set(node.name, { kind: "stored", bits: bitsOf(space.reader, node.start, node.end(), order.bitOrder) });
      }
      const grown = revision.shiftAt(scope, start) - revision.shiftOf(struct);
      const built = buildMembers(arm, { struct, scope: supposed, order, start: start + grown }, kept);
      const isLastInRegion = struct.region !== undefined && end === struct.contentEnd();
      if (isLastInRegion && start + built.bits.length <= struct.content.end) return undefined;
      revision.put(key, {
        space,
        start,
        end,
        owner: struct,
        content: built.bits,
        children: { from: scope.visible, to: childEnd },
        rank: number,
      });
      for (const node of leaving) {
        if (node.kind === "padding" || node.kind === "computed" || kept.has(node.name)) continue;
        revision.repairs.set(`removed ${node.path}`, {
          path: node.path,
          reason: "removed",
          before: showNode(node) || typeNameOf(node),
          after: "",
        });
      }
      for (const { name, shown } of built.members.filter((each) => !kept.has(each.name))) {
        const path = joinPath(struct.path, name);
        revision.repairs.set(`added ${path}`, { path, reason: "added", before: "", after: shown });
      }
      return "trusted";
    },
  };
}

/** The rules of those choices in a struct that an edit may concern. */
export function choiceRules(struct: FieldNode, isConcerned: (member: Member) => boolean): ChoiceRule[] {
  if (struct.kind !== "struct" || struct.type.def.isUnion) return [];
  if (!struct.program.blocks.some(({ fork }) => fork && isConcerned(fork.member))) return [];
  return struct
    .branches()
    .flatMap((branch, number) => (isConcerned(branch.member) ? [choiceRule(struct, branch, number)] : []));
}
