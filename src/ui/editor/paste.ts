import type { Transaction } from "@codemirror/state";
import { EditorView } from "@codemirror/view";
import { recogniseLayout } from "../../layout/import/recognise";
import { updateLayout, useLayout } from "../../store/layout";
import { notify, reportFailure } from "../../store/notices";
import { adoptLayout, DESCRIPTIONS } from "./adopt";

const COMMENTS_AND_SPACE = /\/\/.*|\s+/g;

async function onInput({ changes, startState, newDoc }: Transaction): Promise<void> {
  let [inserted, kept, keptFrom] = ["", "", 0];
  changes.iterChanges((from, to, _fromAfter, _toAfter, text) => {
    inserted += text.toString();
    kept += startState.sliceDoc(keptFrom, from);
    keptFrom = to;
  });
  kept += startState.sliceDoc(keptFrom);

  const layout = useLayout.getState();
  const language = recogniseLayout(inserted);
  const isStarter = layout.origin.kind === "starter" && startState.doc.toString() === layout.pristine.text;
  const isWhole = isStarter || kept.replace(COMMENTS_AND_SPACE, "") === "";
  if (newDoc.length === 0) return;
  if (language === layout.source.language) {
    const { type } = layout.source;
    if (type !== undefined && !newDoc.toString().includes(type)) updateLayout({ type: undefined });
    return;
  }
  const typed = startState.doc.toString();
  if (isWhole) return adoptLayout(inserted, language, typed);
  if (language === "loupe" || inserted.trim().length < 3) return;
  const adopt = () => {
    const { text } = useLayout.getState().source;
    return adoptLayout(inserted, language, text === newDoc.toString() ? typed : text);
  };
  const actions = [{ label: "Use it as the layout", run: adopt }];
  notify({ key: "adopt", message: `What you pasted looks like ${DESCRIPTIONS[language]}.`, actions });
}

/** Text that arrives in one piece: a paste, a drop, or what an input tool inserts. */
function isBulkInput(transaction: Transaction): boolean {
  if (transaction.isUserEvent("input.paste") || transaction.isUserEvent("input.drop")) return true;
  if (!transaction.isUserEvent("input.type") || transaction.isUserEvent("input.type.compose")) return false;
  const { main } = transaction.startState.selection;
  return main.from === 0 && main.to === transaction.startState.doc.length && transaction.newDoc.length > 2;
}

/** Recognises a C header, a Kaitai file, a struct format or a dtype as it is pasted. */
export const recognisePaste = EditorView.updateListener.of(({ transactions }) => {
  const input = transactions.findLast(isBulkInput);
  // The editor cannot be changed while it reports a change.
  if (input) queueMicrotask(() => void reportFailure(() => onInput(input)));
});
