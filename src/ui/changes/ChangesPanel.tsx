import { History } from "lucide-react";
import { useMemo, useState, type KeyboardEvent } from "react";
import { redo, undo, useFile } from "../../store/file";
import { selectBytes } from "../../store/selection";
import { inTurn } from "../../store/turns";
import { rowAfterKey } from "../grid/scroll";
import { useVirtualRows } from "../grid/useVirtualRows";
import { VirtualRows } from "../grid/VirtualRows";
import { Button } from "../kit/Button";
import { EmptyState } from "../kit/EmptyState";
import { PanelToolbar } from "../kit/PanelToolbar";
import { ChangeRow } from "./ChangeRow";
import { ChangeList } from "./list";
import "./ChangesPanel.css";

const ROW_HEIGHT = 26;
const HEADINGS = ["Edit", "Offset", "Old bytes", "New bytes"];

export function ChangesPanel() {
  const history = useFile((state) => state.history);
  const list = useMemo(() => new ChangeList(history), [history]);
  const scroll = useVirtualRows({ count: list.count, rowHeight: ROW_HEIGHT });
  // Counted from the oldest, so that it stays on its edit as new ones arrive above.
  const [chosenAge, setChosenAge] = useState<number>();
  const row = chosenAge !== undefined && chosenAge <= list.count ? list.count - chosenAge : undefined;
  const chosen = row === undefined ? undefined : list.at(row);

  function choose(target: number) {
    const change = list.at(target);
    setChosenAge(list.count - target);
    scroll.reveal(target);
    if (change) selectBytes(change.place.from, change.place.to);
  }

  function onKeyDown(event: KeyboardEvent) {
    const target = event.key === "Enter" ? (row ?? 0) : rowAfterKey(event.key, row ?? -1, scroll);
    if (target === undefined) return;
    event.preventDefault();
    choose(target);
  }

  function travel() {
    if (!chosen) return;
    const doneCount = useFile.getState().history.past?.count ?? 0;
    const steps = chosen.isUndone ? chosen.stepIndex + 1 - doneCount : doneCount - chosen.stepIndex;
    for (let step = 0; step < steps; step++) (chosen.isUndone ? redo : undo)();
  }

  if (list.count === 0)
    return (
      <EmptyState icon={History} title="No changes yet">
        Type over a byte or edit a field, and its old and new value are listed here.
      </EmptyState>
    );
  const header = (
    <div role="row" aria-rowindex={1} className="change-row muted">
      {HEADINGS.map((heading) => (
        <span key={heading} role="columnheader">
          {heading}
        </span>
      ))}
    </div>
  );
  return (
    <>
      <PanelToolbar>
        <Button isDisabled={!chosen} onPress={() => inTurn(travel)}>
          {chosen?.isUndone ? "Redo up to this edit" : "Undo back through this edit"}
        </Button>
        <span className="muted">Choose an edit to go to its bytes.</span>
      </PanelToolbar>
      <VirtualRows
        scroll={scroll}
        label="Changes"
        role="grid"
        className="changes"
        tabIndex={0}
        aria-rowcount={list.count + 1}
        aria-activedescendant={row !== undefined && scroll.rows.includes(row) ? `change-${row}` : undefined}
        header={header}
        onKeyDown={onKeyDown}
      >
        {scroll.rows.map((index) => (
          <ChangeRow key={index} list={list} row={index} isChosen={index === row} onChoose={choose} />
        ))}
      </VirtualRows>
    </>
  );
}
