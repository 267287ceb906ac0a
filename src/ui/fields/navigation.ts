/** Moving about the tree. Rows are found in the worker, so each move waits for the one before it. */
import type { ListedRow } from "../../inspect/row";
import { runCommand } from "../../store/commands";
import { askDecoder } from "../../store/decoder";
import { selectedField, selectField, selectRow, useField } from "../../store/field";
import { reportFailure } from "../../store/notices";
import { matchesShortcut } from "../../store/shortcuts";
import type { VirtualScroll } from "../grid/useVirtualRows";
import { FIELD_COMMANDS } from "./commands";
import { editFromDigit, editValue, typeAhead } from "./editing";
import { isUndescribed } from "./declaration";
import { setOpen, useFieldView } from "./view";

type Scroll = Pick<VirtualScroll, "reveal" | "pageRows">;

export function toggle(row: ListedRow): void {
  if (row.hasChildren) setOpen([row.id], !row.isOpen);
}

/** What Enter and a double click do. */
export function activate(row: ListedRow): void {
  if (row.control) runCommand("field-edit");
  else if (row.link !== undefined) void selectField(row.link);
  else if (isUndescribed(row)) runCommand("add-field");
  else toggle(row);
}

/** The row so many below the selected one, or below `id`, as far as there are rows. */
export function rowBelow(by: number, id = useField.getState().selected?.id) {
  const { view } = useFieldView.getState();
  return askDecoder("rowNear", { view, notation: useField.getState().notation, id, by });
}

async function move(scroll: Scroll, by: number, id?: string): Promise<void> {
  const found = await rowBelow(by, id);
  if (!found) return;
  selectRow(found.row);
  scroll.reveal(found.index);
}

function withSelected(action: (row: ListedRow, scroll: Scroll) => unknown) {
  return async (scroll: Scroll) => {
    const found = await rowBelow(0);
    if (found) await action(found.row, scroll);
  };
}

const MOVES: Readonly<Record<string, (scroll: Scroll) => Promise<void>>> = {
  ArrowUp: (scroll) => move(scroll, -1),
  ArrowDown: (scroll) => move(scroll, 1),
  PageUp: (scroll) => move(scroll, -scroll.pageRows),
  PageDown: (scroll) => move(scroll, scroll.pageRows),
  Home: (scroll) => move(scroll, -Infinity),
  End: (scroll) => move(scroll, Infinity),
  ArrowRight: withSelected((row, scroll) => (row.isOpen ? move(scroll, 1) : toggle(row))),
  ArrowLeft: withSelected((row, scroll) => (row.isOpen ? toggle(row) : move(scroll, 0, row.ancestors.at(-1)))),
  " ": withSelected(toggle),
};

function activateSelected(scroll: Scroll): Promise<void> {
  // Where the row is at hand, the box opens before the next key arrives.
  const field = selectedField();
  return field?.control ? editValue(field) : withSelected(activate)(scroll);
}

let queue = Promise.resolve();
let waiting = 0;

/** Runs at once unless moves are under way, and then on the row that they reach. */
function afterMoves(action: () => unknown): void {
  const run = () => reportFailure(action).finally(() => waiting--);
  queue = waiting++ === 0 ? run() : queue.then(run);
}

/** Returns whether the key is the tree's. */
export function pressKey(event: KeyboardEvent, scroll: Scroll): boolean {
  const { key, altKey, ctrlKey, metaKey, repeat } = event;
  const command = FIELD_COMMANDS.find(
    ({ shortcut, localShortcut }) => localShortcut && shortcut && matchesShortcut(shortcut, event),
  );
  const step = altKey ? undefined : MOVES[key];
  const action = matchesShortcut("Enter", event) ? activateSelected : command ? () => runCommand(command.id) : step;
  const isTyped = !ctrlKey && !metaKey && ([...key].length === 1 || key === "Escape");
  if (!action && !isTyped) return false;
  const typeDigit = () => /^\d$/.test(key) && editFromDigit(key);
  // A held key must not pile up moves that go on after it is let go.
  if (repeat && waiting > 1) return true;
  afterMoves(() => ((isTyped || !step) && typeAhead(ctrlKey || metaKey ? "" : key)) || (action ?? typeDigit)(scroll));
  return true;
}
