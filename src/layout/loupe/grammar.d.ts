/** The modules that the Lezer plugin builds from the grammar. */
declare module "*/loupe.grammar" {
  export const parser: import("@lezer/lr").LRParser;
}

declare module "*/loupe.grammar.terms" {
  export const StructKeyword: number, EnumKeyword: number, TypedefKeyword: number;
  export const IfKeyword: number, ElseKeyword: number;
  export const SwitchKeyword: number, CaseKeyword: number, DefaultKeyword: number;
  export const ClauseKeyword: number, CWord: number, Directive: number;
}
