/** An editor that shows the layout's text, and keeps it and the store the same in both directions. */
import { Annotation, Compartment, EditorState, Prec } from "@codemirror/state";
import { EditorView } from "@codemirror/view";
import { difference } from "../../layout/source";
import { useDecoder } from "../../store/decoder";
import { useField } from "../../store/field";
import { updateLayout, useLayout } from "../../store/layout";
import { reportFailure } from "../../store/notices";
import { markFieldLine } from "./jump";
import { LANGUAGES } from "./languages";
import { setup } from "./setup";

const fromStore = Annotation.define<true>();
const language = new Compartment();

const sendText = EditorView.updateListener.of(({ state, transactions }) => {
  const isTyped = transactions.some((each) => each.docChanged && !each.annotation(fromStore));
  if (isTyped) updateLayout({ text: state.doc.toString() });
});

/** The browser keeps one undo history for the whole page, and sends its undo here once another text box's has run out. */
const ignoreStrayUndo = Prec.highest(
  EditorView.domEventHandlers({
    beforeinput: ({ inputType }, view) => inputType.startsWith("history") && !view.hasFocus,
  }),
);

function freshState(): EditorState {
  return EditorState.create({
    doc: useLayout.getState().source.text,
    extensions: [sendText, ignoreStrayUndo, setup, language.of([])],
  });
}

async function loadLanguage(view: EditorView): Promise<void> {
  const wanted = useLayout.getState().source.language;
  const support = await LANGUAGES[wanted].support();
  if (useLayout.getState().source.language === wanted) view.dispatch({ effects: language.reconfigure(support) });
}

function followText(view: EditorView): void {
  const { text } = useLayout.getState().source;
  const shown = view.state.doc.toString();
  if (shown === text) return;
  // The editor has only one kind of line end, and places in the text must mean the same to it and to the compiler.
  if (text.includes("\r")) return updateLayout({ text: text.replace(/\r\n?/g, "\n") });
  const changes = difference(shown, text);
  view.dispatch({ changes, annotations: fromStore.of(true), effects: EditorView.scrollIntoView(changes.from) });
}

function followField(view: EditorView, scroll: boolean): void {
  const isCurrent = useDecoder.getState().inUse?.text === useLayout.getState().source.text;
  markFieldLine(view, isCurrent ? useField.getState().selected?.layoutSpan : undefined, scroll);
}

export function connectEditor(parent: HTMLElement): { readonly view: EditorView; readonly disconnect: () => void } {
  const view = new EditorView({ parent, state: freshState() });
  const subscriptions = [
    useLayout.subscribe(({ source, pristine }, before) => {
      const isAnother = pristine !== before.pristine && source.text !== view.state.doc.toString();
      if (isAnother) view.setState(freshState());
      if (isAnother || source.language !== before.source.language) void reportFailure(() => loadLanguage(view));
      followText(view);
    }),
    useField.subscribe(({ selected }, before) => selected !== before.selected && followField(view, true)),
  ];
  followText(view);
  followField(view, false);
  void reportFailure(() => loadLanguage(view));
  const disconnect = () => {
    for (const unsubscribe of subscriptions) unsubscribe();
    view.destroy();
  };
  return { view, disconnect };
}
