import { autocompletion, type Completion, type CompletionSource, snippet } from "@codemirror/autocomplete";
import { syntaxTree } from "@codemirror/language";
import type { Extension } from "@codemirror/state";
import { PRESETS, presetText } from "../../formats/presets";
import { type Suggestion, suggestionsAt } from "../../layout/assist/complete";
import { useLayout } from "../../store/layout";
import { explainOnHover } from "./hover";
import { loupeLanguage } from "./loupe-language";

const BOOSTS: Record<Suggestion["kind"], number> = { field: 3, type: 2, keyword: 1, label: 1, function: 0, rare: -1 };
const WORD = /\$?[\p{L}\d_]*$/u;
const INERT = /Comment|String|Character|HexBytes|Number/;

function completionOf({ label, kind, form, detail, doc }: Suggestion, index: number): Completion {
  const sortText = String(index).padStart(5, "0");
  return {
    label,
    detail,
    sortText,
    info: doc,
    boost: BOOSTS[kind],
    ...(form && form !== label && { apply: snippet(form) }),
  };
}

const complete: CompletionSource = async ({ state, pos, explicit }) => {
  const line = state.doc.lineAt(pos);
  const typed = WORD.exec(line.text.slice(Math.max(0, pos - line.from - 100), pos - line.from))?.[0] ?? "";
  const from = pos - typed.length;
  const isAsked = explicit || typed !== "" || state.sliceDoc(pos - 1, pos) === ".";
  if (!isAsked || /^\d/.test(typed) || INERT.test(syntaxTree(state).resolveInner(pos, -1).name)) return null;
  const files = new Map(Object.entries(useLayout.getState().source.imports ?? {}));
  const suggestions = await suggestionsAt(state.doc.toString(), from, Math.max(pos, state.wordAt(pos)?.to ?? pos), {
    names: [...files.keys(), ...PRESETS.map(({ id }) => id)],
    text: async (name) => files.get(name) ?? presetText(name),
  });
  return { from, options: suggestions.map(completionOf), validFor: /^\$?[\p{L}\d_]*$/u };
};

export const loupeSupport: Extension = [
  loupeLanguage,
  autocompletion({ override: [complete], icons: false }),
  explainOnHover,
];
