import {
  continuedIndent,
  delimitedIndent,
  foldInside,
  foldNodeProp,
  indentNodeProp,
  LRLanguage,
  type TreeIndentContext,
} from "@codemirror/language";
import { styleTags, tags } from "@lezer/highlight";
import { parser } from "../../layout/loupe/loupe.grammar";

const highlighting = styleTags({
  "StructKeyword EnumKeyword TypedefKeyword Directive ClauseKeyword Context": tags.keyword,
  "IfKeyword ElseKeyword SwitchKeyword CaseKeyword DefaultKeyword": tags.keyword,
  "TypeName CWord": tags.typeName,
  "String Character HexBytes": tags.string,
  Number: tags.number,
  Comment: tags.comment,
  DocComment: tags.docComment,
  'AttributeName Attributes/"[[" Attributes/"]"': tags.meta,
});

function caseIndent(context: TreeIndentContext): number {
  const levels = /^\s*\}/.test(context.textAfter) ? 0 : /^\s*(case|default)\b/.test(context.textAfter) ? 1 : 2;
  const isAfterLabel = /:\s*$/.test(context.lineAt(context.pos, -1).text);
  return context.baseIndent + context.unit * (levels === 2 && !isAfterLabel ? 1 : levels);
}

export const loupeLanguage = LRLanguage.define({
  name: "loupe",
  parser: parser.configure({
    props: [
      highlighting,
      indentNodeProp.add({
        "Block EnumBody": delimitedIndent({ closing: "}", align: false }),
        Cases: caseIndent,
        If: continuedIndent({ except: /^\s*(\{|else\b)/ }),
      }),
      foldNodeProp.add({ "Block EnumBody Cases": foldInside }),
    ],
  }),
  languageData: {
    commentTokens: { line: "//", block: { open: "/*", close: "*/" } },
    closeBrackets: { brackets: ["(", "[", '"'] },
    indentOnInput: /^\s*(\}|case |default:)$/,
  },
});
