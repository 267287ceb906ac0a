import type { Stack } from "@lezer/lr";
import * as terms from "./loupe.grammar.terms";
import { CLAUSES, DIRECTIVES } from "./vocabulary";

const C_WORDS = ["signed", "unsigned", "char", "short", "int", "long", "float", "double"];

const KEYWORDS: readonly (readonly [term: number, words: readonly string[]])[] = [
  [terms.StructKeyword, ["struct", "union"]],
  [terms.EnumKeyword, ["enum"]],
  [terms.TypedefKeyword, ["typedef"]],
  [terms.IfKeyword, ["if"]],
  [terms.ElseKeyword, ["else"]],
  [terms.SwitchKeyword, ["switch"]],
  [terms.CaseKeyword, ["case"]],
  [terms.DefaultKeyword, ["default"]],
  [terms.ClauseKeyword, Object.keys(CLAUSES)],
  [terms.Directive, Object.keys(DIRECTIVES)],
  [terms.CWord, C_WORDS],
];
const ALL_WORDS = new Set(KEYWORDS.flatMap(([, words]) => words));

/** A word is a keyword only where that keyword could stand, so `u32 size, default;` declares two fields. */
export function keyword(word: string, stack: Stack): number {
  if (!ALL_WORDS.has(word)) return -1;
  return KEYWORDS.find(([term, words]) => words.includes(word) && stack.canShift(term))?.[0] ?? -1;
}
