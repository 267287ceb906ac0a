import { type Diagnostic as Marker, setDiagnostics } from "@codemirror/lint";
import type { EditorView } from "@codemirror/view";
import type { Diagnostic, LayoutSource } from "../../layout/source";
import { visibleText } from "../../text/visible";

/** `3:14`, or `riff:3:14` for a place in an import whose text is known. */
export function placeOf({ span }: Diagnostic, source: LayoutSource): string {
  const text = span.file === undefined ? source.text : new Map(Object.entries(source.imports ?? {})).get(span.file);
  const lines = text?.slice(0, span.from).split("\n");
  const place = lines ? [lines.length, (lines.at(-1)?.length ?? 0) + 1] : [];
  return [...(span.file === undefined ? [] : [visibleText(span.file)]), ...place].join(":");
}

export function fixOf({ fix, span }: Diagnostic): Diagnostic["fix"] {
  return span.file === undefined ? fix : undefined;
}

/** Does nothing once the text differs from the one that the fix was made for. */
export function applyFix(view: EditorView, diagnostic: Diagnostic, text: string): void {
  const changes = fixOf(diagnostic)?.edits;
  if (changes && view.state.doc.toString() === text) view.dispatch({ changes, userEvent: "input.fix" });
  view.focus();
}

export function showDiagnostics(view: EditorView, diagnostics: readonly Diagnostic[], text: string): void {
  const markers = diagnostics
    .filter(({ span }) => span.file === undefined)
    .map((diagnostic): Marker => {
      const { span, severity, message, fix } = diagnostic;
      const actions = fix ? [{ name: visibleText(fix.label), apply: () => applyFix(view, diagnostic, text) }] : [];
      const to = Math.min(span.to, text.length);
      return { from: Math.min(span.from, to), to, severity, message: visibleText(message), actions };
    });
  view.dispatch(setDiagnostics(view.state, markers));
}
