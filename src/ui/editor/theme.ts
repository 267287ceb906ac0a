import { EditorView } from "@codemirror/view";

const underline = (colour: string, style: string) => ({
  backgroundImage: "none",
  textDecoration: `underline ${style} ${colour} 1px`,
  textDecorationSkipInk: "none",
  textUnderlineOffset: "3px",
});

/** CodeMirror's own parts, in the page's colours, which follow the theme. */
export const theme = EditorView.theme({
  "&": { height: "100%" },
  "&.cm-focused": { outline: "none" },
  ".cm-scroller": { fontFamily: "var(--font-mono)", lineHeight: "21px" },
  ".cm-content": { padding: "6px 0 42px", outline: "none" },
  ".cm-line": { textIndent: "var(--hang, 0) hanging" },
  ".cm-placeholder": { color: "var(--text-muted)" },
  ".cm-cursor": { borderLeft: "2px solid var(--accent-text)" },
  ".cm-gutters": { border: "none", background: "var(--bg)", color: "var(--text-muted)" },
  ".cm-lineNumbers .cm-gutterElement": { padding: "0 8px 0 0" },
  ".cm-gutter-lint": { width: "18px" },
  ".cm-gutter-lint .cm-gutterElement": { padding: "5px 0 0 6px" },
  ".cm-lint-marker": { width: "11px", height: "11px" },
  ".cm-selectionBackground": { background: "var(--bg-hover)" },
  "&.cm-focused > .cm-scroller > .cm-selectionLayer .cm-selectionBackground": {
    background: "color-mix(in srgb, var(--field-0) 26%, var(--bg))",
  },
  "&.cm-focused .cm-matchingBracket": { background: "none", outline: "1px solid var(--border-strong)" },
  ".cm-specialChar": { color: "var(--problem)" },
  ".cm-searchMatch": { background: "var(--field-1-bg)" },
  ".cm-searchMatch-selected": { background: "var(--field-1-bg)", outline: "1px solid var(--field-1)" },
  ".cm-snippetField": { background: "none", outline: "1px dotted var(--border-strong)" },

  ".cm-lintRange-error": underline("var(--problem)", "wavy"),
  ".cm-lintRange-warning": underline("var(--warning)", "dashed"),
  ".cm-diagnostic": { padding: "6px 10px", borderLeft: "none" },
  ".cm-diagnosticAction": {
    display: "block",
    margin: "4px 0 0",
    padding: "0",
    background: "none",
    color: "var(--accent-text)",
  },

  ".cm-tooltip": {
    maxWidth: "min(520px, 94vw)",
    border: "1px solid var(--border-strong)",
    borderRadius: "var(--radius)",
    background: "var(--bg-overlay)",
    boxShadow: "var(--shadow)",
  },
  ".cm-tooltip-section:not(:first-child)": { borderTop: "1px solid var(--border)" },
  ".cm-tooltip.cm-tooltip-autocomplete > ul": { padding: "3px", maxHeight: "182px", fontFamily: "var(--font-mono)" },
  ".cm-tooltip.cm-tooltip-autocomplete > ul > li": { padding: "0 8px", borderRadius: "4px", lineHeight: "22px" },
  ".cm-tooltip-autocomplete ul li[aria-selected]": { background: "var(--bg-selected)", color: "var(--text)" },
  ".cm-completionMatchedText": { color: "var(--accent-text)", textDecoration: "none", fontWeight: "600" },
  ".cm-completionDetail": { marginLeft: "12px", color: "var(--text-muted)", fontStyle: "normal" },
  ".cm-tooltip.cm-completionInfo": { maxWidth: "300px", padding: "6px 10px", color: "var(--text-muted)" },

  ".cm-panels": { background: "var(--bg-raised)", color: "var(--text)" },
  ".cm-panels-top": { borderBottom: "1px solid var(--border)" },
  ".cm-textfield, .cm-button": {
    border: "1px solid var(--border-strong)",
    borderRadius: "var(--radius)",
    background: "var(--bg)",
    fontSize: "var(--font-size-small)",
  },
});
