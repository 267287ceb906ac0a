/** The editor's behaviour in every language. */
import { acceptCompletion, closeBrackets, closeBracketsKeymap } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { bracketMatching, foldKeymap, HighlightStyle, indentOnInput, syntaxHighlighting } from "@codemirror/language";
import { lintGutter, nextDiagnostic } from "@codemirror/lint";
import { search, searchKeymap } from "@codemirror/search";
import { EditorState, type Extension } from "@codemirror/state";
import {
  drawSelection,
  EditorView,
  highlightSpecialChars,
  keymap,
  lineNumbers,
  placeholder,
  tooltips,
} from "@codemirror/view";
import { tags } from "@lezer/highlight";
import { jumping } from "./jump";
import { recognisePaste } from "./paste";
import { theme } from "./theme";
import { wrapping } from "./wrapping";

const colours = HighlightStyle.define([
  { tag: [tags.keyword, tags.processingInstruction], color: "var(--syntax-keyword)" },
  { tag: [tags.typeName, tags.definition(tags.propertyName)], color: "var(--syntax-type)" },
  { tag: tags.string, color: "var(--syntax-string)" },
  { tag: [tags.number, tags.bool], color: "var(--syntax-number)" },
  { tag: [tags.comment, tags.meta], color: "var(--syntax-comment)" },
]);

/** Go to offset works from anywhere in the page. */
const findKeys = searchKeymap.filter(({ key }) => key !== "Mod-g");

export const setup: Extension = [
  EditorView.contentAttributes.of({ "aria-label": "Layout", tabindex: "0" }),
  EditorState.allowMultipleSelections.of(true),
  placeholder("Describe the bytes, as in  u32 count;  or paste a C header, a .ksy, a struct format or a dtype."),
  // A message that appears under the editor must not cover the line being typed.
  EditorView.scrollMargins.of(() => ({ bottom: 42 })),
  lintGutter(),
  lineNumbers(),
  wrapping,
  history(),
  drawSelection(),
  highlightSpecialChars({ addSpecialChars: /[\u202a-\u202e\u2066-\u2069]/ }),
  indentOnInput(),
  bracketMatching(),
  closeBrackets(),
  search({ top: true }),
  tooltips({ position: "fixed" }),
  syntaxHighlighting(colours),
  theme,
  jumping,
  recognisePaste,
  // Tab leaves the editor unless a completion is open, so that the keyboard is never trapped.
  keymap.of([
    { key: "Tab", run: acceptCompletion },
    { key: "F8", run: nextDiagnostic },
  ]),
  keymap.of([...closeBracketsKeymap, ...defaultKeymap, ...findKeys, ...historyKeymap, ...foldKeymap]),
];
