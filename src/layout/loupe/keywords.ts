import type { Stack } from "@lezer/lr";
import * as terms from "./loupe.grammar.terms";
import { CLAUSES, DIRECTIVES } from "./vocabulary";

const C_WORDS = ["signed", "unsigned", "char", "short", "int", "long", "float", "double"];

const TERMS = new Map<string, number>([
  ["struct", terms.StructKeyword],
  ["union", terms.StructKeyword],
  ["enum", terms.EnumKeyword],
  ["typedef", terms.TypedefKeyword],
  ["if", terms.IfKeyword],
  ["else", terms.ElseKeyword],
  ["switch", terms.SwitchKeyword],
  ["case", terms.CaseKeyword],
  ["default", terms.DefaultKeyword],
  ...Object.keys(CLAUSES).map((word) => [word, terms.ClauseKeyword] as const),
  ...Object.keys(DIRECTIVES).map((word) => [word, terms.Directive] as const),
  ...C_WORDS.map((word) => [word, terms.CWord] as const),
]);

/** A word is a keyword only where that keyword could stand, so `u32 size, default;` declares two fields. */
export function keyword(word: string, stack: Stack): number {
  const term = TERMS.get(word);
  return term !== undefined && stack.canShift(term) ? term : -1;
}
