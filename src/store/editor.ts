import { create } from "zustand";
import type { Span } from "../layout/model";
import { showTab } from "./tabs";

/** What the layout editor is to do as soon as it is shown. It clears each request that it takes. */
export type EditorRequest =
  | { readonly kind: "reveal"; readonly span: Span }
  | { readonly kind: "showField" }
  | { readonly kind: "fix" }
  | { readonly kind: "paste"; readonly text: string };

export const useEditor = create<{ readonly request?: EditorRequest }>(() => ({}));

export function askEditor(request: EditorRequest): void {
  showTab("layout");
  useEditor.setState({ request });
}

/** Selects a span of the main layout text, and moves the focus there. */
export function revealInLayout(span: Span): void {
  askEditor({ kind: "reveal", span });
}
