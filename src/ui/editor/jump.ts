/** From a line of the layout to its field, and from the selected field to its line. */
import { EditorSelection, type Extension, StateEffect, StateField } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, keymap } from "@codemirror/view";
import type { Span } from "../../layout/model";
import { selectFieldDeclaredAt } from "../../store/field";
import { notify, reportFailure } from "../../store/notices";

const markField = StateEffect.define<Span | undefined>();
const LINE = Decoration.line({ class: "editor-field-line" });
const NAME = Decoration.mark({ class: "editor-field-name" });

const markedField = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update(marks, { effects, changes, state }) {
    const effect = effects.findLast((each) => each.is(markField));
    if (!effect?.is(markField)) return marks.map(changes);
    const span = effect.value;
    if (!span || span.from >= span.to) return Decoration.none;
    return Decoration.set([LINE.range(state.doc.lineAt(span.from).from), NAME.range(span.from, span.to)]);
  },
  provide: (field) => EditorView.decorations.from(field),
});

const liesIn = (view: EditorView, span: Span | undefined): span is Span =>
  span !== undefined && span.file === undefined && span.to <= view.state.doc.length;

/** Marks the selected field's line. The text never scrolls away from someone who is typing in it. */
export function markFieldLine(view: EditorView, span: Span | undefined, scroll: boolean): void {
  if (!liesIn(view, span)) return view.dispatch({ effects: markField.of(undefined) });
  const scrolling = scroll && !view.hasFocus ? [EditorView.scrollIntoView(span.from, { yMargin: 40 })] : [];
  view.dispatch({ effects: [markField.of(span), ...scrolling] });
}

export function revealSpan(view: EditorView, span: Span): void {
  if (liesIn(view, span)) {
    const selection = EditorSelection.range(span.from, span.to);
    view.dispatch({ selection, effects: EditorView.scrollIntoView(selection, { y: "center" }) });
  }
  view.focus();
}

/** Selects the field that is declared at the cursor, or named there. From a type's name, goes to its definition. */
export async function followWord(view: EditorView): Promise<void> {
  const { head } = view.state.selection.main;
  const meaning = await (await import("./meaning")).meaningAt(head);
  const definition = meaning?.definition;
  if (liesIn(view, definition) && definition.from !== meaning?.span.from) {
    revealSpan(view, definition);
    if (meaning?.isField) await selectFieldDeclaredAt(definition.from);
  } else if (!(await selectFieldDeclaredAt(head))) {
    notify({ message: "No field of this file is declared at the cursor." });
  }
}

function onClick(event: MouseEvent, view: EditorView): void {
  const { main } = view.state.selection;
  if (!main.empty) return;
  void reportFailure(() => (event.ctrlKey || event.metaKey ? followWord(view) : selectFieldDeclaredAt(main.head)));
}

function onKey(view: EditorView): boolean {
  void reportFailure(() => followWord(view));
  return true;
}

export const jumping: Extension = [
  markedField,
  EditorView.clickAddsSelectionRange.of((event) => event.altKey),
  EditorView.domEventHandlers({ click: onClick }),
  keymap.of([{ key: "Alt-Enter", run: onKey }]),
];
