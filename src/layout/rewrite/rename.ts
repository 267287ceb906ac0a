import { declaringOwner } from "../loupe/module";
import { nodeAt, part } from "../loupe/syntax";
import type { Span } from "../model";
import { checkName, declaredAt, Refusal, type Rewrite, type Subject } from "./text";

/** The offsets of a field's name: in each branch of its struct that declares it, and wherever it is used. */
export function occurrencesOf({ syntax, compiler }: Subject, span: Span): number[] {
  const { name, declarator } = declaredAt(syntax, span);
  const namesakes = compiler.moduleOf(name).declarations.get(name.text) ?? [];
  const family = namesakes.filter((each) => declaringOwner(each) === declaringOwner(declarator));
  const declared = family.map((each) => part(each, 0).from);
  const uses = [...compiler.references].filter(([from, targets]) => {
    if (targets.length > 0)
      return targets.some((target) => target.file === undefined && declared.includes(target.from));
    const use = nodeAt(syntax, from);
    return use.name === "MemberName" && use.text === name.text && family.length === namesakes.length;
  });
  return [...declared, ...uses.map(([from]) => from)];
}

export function rename(span: Span, name: string): Rewrite {
  return {
    edits(subject) {
      checkName(name);
      return occurrencesOf(subject, span).map((from) => ({ from, to: from + span.to - span.from, insert: name }));
    },
    verify(before, after) {
      const occurrences = occurrencesOf(before, span);
      const shift = occurrences.filter((from) => from < span.from).length * (name.length - (span.to - span.from));
      const moved = { from: span.from + shift, to: span.from + shift + name.length };
      if (occurrencesOf(after, moved).length === occurrences.length) return;
      throw new Refusal(`Here ${name} already means another field, and the two would be confused.`);
    },
  };
}
