/** A struct's members as a flat list, so that reading can stop after any one and resume there. */
import type { Computed, Field, If, Member, StructDef, Switch } from "../layout/model";
import { armsOf, inOrder, isOnDemand } from "../layout/walk";

export type Instruction =
  | Exclude<Member, If | Switch>
  | {
      readonly kind: "branch";
      readonly member: If | Switch;
      readonly arms: { start: number; members: readonly Member[] }[];
    }
  /** Ends an arm. */
  | { readonly kind: "leave"; next: number };

export interface Program {
  readonly instructions: readonly Instruction[];
  /** For each name, the last instruction that declares it; an anonymous struct declares all of its own. */
  readonly lastDeclared: ReadonlyMap<string, number>;
  readonly onDemand: ReadonlyMap<string, Field | Computed>;
}

function flatten(members: readonly Member[], into: Instruction[]): void {
  for (const member of members) {
    if (member.kind !== "if" && member.kind !== "switch") {
      into.push(member);
      continue;
    }
    const arms: { start: number; members: readonly Member[] }[] = [];
    const leave: Instruction = { kind: "leave", next: 0 };
    into.push({ kind: "branch", member, arms });
    for (const arm of armsOf(member)) {
      arms.push({ start: into.length, members: arm });
      flatten(arm, into);
      into.push(leave);
    }
    leave.next = into.length;
  }
}

const programs = new WeakMap<StructDef, Program>();

export function programOf(def: StructDef): Program {
  const known = programs.get(def);
  if (known) return known;
  const instructions: Instruction[] = [];
  const lastDeclared = new Map<string, number>();
  const onDemand = new Map(def.members.filter(isOnDemand).map((member) => [member.name, member]));
  programs.set(def, { instructions, lastDeclared, onDemand });
  flatten(inOrder(def), instructions);
  instructions.forEach((instruction, at) => {
    if (instruction.kind !== "field" && instruction.kind !== "computed") return;
    lastDeclared.set(instruction.name, at);
    if (instruction.kind === "field" && instruction.anonymous && instruction.type.kind === "struct") {
      for (const name of programOf(instruction.type.def).lastDeclared.keys()) lastDeclared.set(name, at);
    }
  });
  return { instructions, lastDeclared, onDemand };
}
