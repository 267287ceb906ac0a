import "./LayoutPanel.css";
import type { EditorView } from "@codemirror/view";
import { useCallback, useEffect, useState } from "react";
import { useDecoder } from "../../store/decoder";
import { type EditorRequest, useEditor } from "../../store/editor";
import { notify, reportFailure } from "../../store/notices";
import { Advice } from "./Advice";
import { connectEditor } from "./connect";
import { applyFix, fixOf, showDiagnostics } from "./diagnostics";
import { followWord, revealSpan } from "./jump";
import { useSettledCompilation } from "./useSettled";

function fixNearest(view: EditorView): void {
  const { compiled } = useDecoder.getState();
  const { head } = view.state.selection.main;
  const fixable = compiled?.diagnostics.filter(fixOf) ?? [];
  const [nearest] = fixable.toSorted((a, b) => Math.abs(a.span.from - head) - Math.abs(b.span.from - head));
  if (compiled && nearest) applyFix(view, nearest, compiled.source.text);
  else notify({ message: "There is nothing in the layout that can be fixed for you." });
}

/** A cursor at the very start is one that the user has not placed, so the text goes on a line after all else. */
function paste(view: EditorView, text: string): void {
  const { doc, selection } = view.state;
  if (selection.main.to === 0) {
    const insert = doc.line(doc.lines).length > 0 ? "\n" : "";
    view.dispatch({ changes: { from: doc.length, insert }, selection: { anchor: doc.length + insert.length } });
  }
  view.focus();
  view.dispatch(view.state.replaceSelection(text), { userEvent: "input.paste", scrollIntoView: true });
}

async function serve(view: EditorView, request: EditorRequest): Promise<void> {
  if (request.kind === "reveal") revealSpan(view, request.span);
  else if (request.kind === "fix") fixNearest(view);
  else if (request.kind === "paste") paste(view, request.text);
  else await followWord(view);
}

export function LayoutPanel() {
  const [view, setView] = useState<EditorView>();
  const mount = useCallback((parent: HTMLDivElement) => {
    const editor = connectEditor(parent);
    setView(editor.view);
    return editor.disconnect;
  }, []);

  const compiled = useSettledCompilation();
  useEffect(() => {
    if (view && compiled?.source.text === view.state.doc.toString()) {
      showDiagnostics(view, compiled.diagnostics, compiled.source.text);
    }
  }, [view, compiled]);

  const request = useEditor((state) => state.request);
  useEffect(() => {
    if (!view || !request) return;
    // A closing menu or palette gives the focus back first.
    const frame = requestAnimationFrame(() => {
      useEditor.setState({ request: undefined });
      void reportFailure(() => serve(view, request));
    });
    return () => cancelAnimationFrame(frame);
  }, [view, request]);

  return (
    <>
      <div className="editor" ref={mount} />
      {view && <Advice view={view} compiled={compiled} />}
    </>
  );
}
