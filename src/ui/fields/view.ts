/** What the field view shows: which fields are open, and the filter. */
import { create } from "zustand";
import type { Notation, View } from "../../inspect/row";
import { useField } from "../../store/field";
import { useFile } from "../../store/file";
import { useLayout } from "../../store/layout";

interface ViewState {
  readonly view: View;
  /** What was open before the filter was set, to come back to. */
  readonly unfiltered?: View["toggled"];
  /** The text of the filter box, which may be a path to go to instead. */
  readonly query: string;
}

const FRESH = { view: { toggled: [], revealed: [], filter: "" }, unfiltered: undefined, query: "" };

export const NOTATIONS: readonly { readonly value: Notation; readonly label: string; readonly name: string }[] = [
  { value: "auto", label: "Auto", name: "as the layout presents them" },
  { value: 10, label: "Dec", name: "in decimal" },
  { value: 16, label: "Hex", name: "in hexadecimal" },
  { value: 8, label: "Oct", name: "in octal" },
  { value: 2, label: "Bin", name: "in binary" },
];

export const useFieldView = create<ViewState>(() => FRESH);

export function setOpen(paths: readonly string[], isOpen: boolean): void {
  useFieldView.setState(({ view }) => {
    const toggled = new Map(view.toggled);
    for (const path of paths) toggled.set(path, isOpen);
    return { view: { ...view, toggled: [...toggled] } };
  });
}

/** Text such as `rows[20]` or `[20]` is a place to go to, not something to filter by. */
export function isPathQuery(query: string): boolean {
  return /\[\s*-?\d/.test(query);
}

export function setQuery(query: string): void {
  const filter = isPathQuery(query) ? "" : query.trim();
  const { view, unfiltered = view.toggled } = useFieldView.getState();
  if (filter === view.filter) useFieldView.setState({ query });
  else if (filter) useFieldView.setState({ query, unfiltered, view: { toggled: [], revealed: [], filter } });
  else {
    useFieldView.setState({ query, unfiltered: undefined, view: { toggled: unfiltered, revealed: [], filter } });
    useField.setState(({ reveal }) => ({ reveal: reveal + 1 }));
  }
}

export function keepThroughFilter(path: string): void {
  const { view } = useFieldView.getState();
  if (view.filter) useFieldView.setState({ view: { ...view, edited: [...(view.edited ?? []), path] } });
}

function revealSelected(): void {
  const revealed = useField.getState().selected?.ancestors ?? [];
  useFieldView.setState(({ view }) => ({
    view: { ...view, revealed, toggled: view.toggled.filter(([path, isOpen]) => isOpen || !revealed.includes(path)) },
  }));
}

export function startFieldView(): void {
  const reset = () => useFieldView.setState(FRESH);
  useField.subscribe(({ reveal }, before) => reveal !== before.reveal && revealSelected());
  useFile.subscribe(({ file }, before) => file?.id !== before.file?.id && reset());
  useLayout.subscribe(({ pristine }, before) => pristine !== before.pristine && reset());
}
