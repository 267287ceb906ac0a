import "./FieldTree.css";
import { useCallback, useEffect, useState, type CSSProperties, type KeyboardEvent } from "react";
import type { Row } from "../../inspect/row";
import type { PieceTree } from "../../document/tree";
import { useField } from "../../store/field";
import { useFile } from "../../store/file";
import { FILE_SPACE } from "../../store/selection";
import { matchesShortcut } from "../../store/shortcuts";
import { VirtualRows } from "../grid/VirtualRows";
import { draftOf, useDraft } from "./editing";
import { FieldMenu } from "./FieldMenu";
import { FieldRow, rowElementId } from "./FieldRow";
import { takeOwedFocus, TREE_ID } from "../kit/field-focus";
import { offsetText, sizeText } from "./measures";
import { pressKey, rowBelow } from "./navigation";
import type { Rows } from "./useRows";

const HEADER = (
  <div role="row" aria-rowindex={1} className="field-row field-header">
    <div role="columnheader">Name</div>
    <div role="columnheader">Value</div>
    <div role="columnheader">Type</div>
    <div role="columnheader" className="field-offset">
      Offset
    </div>
    <div role="columnheader" className="field-size">
      Size
    </div>
  </div>
);

function isChanged({ kind, space, start, end }: Row, document: PieceTree): boolean {
  if (space !== FILE_SPACE || kind === "computed" || start === end) return false;
  return document.isChanged(Math.floor(start / 8), Math.ceil(end / 8));
}

/** Wide enough for any whole bytes of the file, and for the bits among the rows at hand. */
function measurements(
  fileSize: number,
  rows: readonly Row[],
  rowHeight: number,
): CSSProperties & Record<`--${string}`, string> {
  const offsets = [offsetText(fileSize * 8), ...rows.map(({ start }) => offsetText(start))];
  const sizes = [`${fileSize}`, ...rows.map(sizeText)];
  const width = (texts: string[], least: number) => `${Math.max(...texts.map(({ length }) => length + 0.5), least)}ch`;
  return {
    "--row-height": `${rowHeight}px`,
    "--offset-width": width(offsets, 6),
    "--size-width": width(sizes, 5.5),
  };
}

export function FieldTree({ page, scroll }: Pick<Rows, "page" | "scroll">) {
  const selectedId = useField((state) => state.selected?.id);
  const reveal = useField((state) => state.reveal);
  const draft = useDraft((state) => state.draft);
  const edited = useFile((state) => state.document);
  const [menuAt, setMenuAt] = useState<{ x: number; y: number }>();
  const openMenu = useCallback((x: number, y: number) => setMenuAt({ x, y }), []);

  useEffect(takeOwedFocus, []);

  // A row can be scrolled to only once the list has grown to hold it.
  const [wanted, setWanted] = useState<{ index: number }>();
  const { reveal: scrollToRow, count } = scroll;
  const editedField = draft?.field;
  useEffect(() => {
    if (reveal > 0 && useField.getState().selected)
      void rowBelow(0).then(
        (found) => setWanted(found ?? undefined),
        () => undefined,
      );
  }, [reveal]);
  useEffect(() => {
    if (editedField) void rowBelow(0).then((found) => found && scrollToRow(found.index));
  }, [editedField, scrollToRow]);
  useEffect(() => {
    if (!wanted || count <= wanted.index) return;
    scrollToRow(wanted.index, "center");
    setWanted(undefined);
  }, [wanted, count, scrollToRow]);

  const rowAt = (index: number) => page?.rows[index - page.from];
  const active = scroll.rows.find((index) => selectedId !== undefined && rowAt(index)?.id === selectedId);

  function openMenuAtRow(tree: HTMLElement) {
    const row = active === undefined ? tree : (document.getElementById(rowElementId(active)) ?? tree);
    const { left, top } = row.getBoundingClientRect();
    openMenu(left + 48, top + scroll.rowHeight);
  }

  function onKeyDown(event: KeyboardEvent<HTMLElement>) {
    if (event.target !== event.currentTarget) return;
    if (event.key === "ContextMenu" || matchesShortcut("Shift+F10", event)) openMenuAtRow(event.currentTarget);
    else if (!pressKey(event.nativeEvent, scroll)) return;
    event.preventDefault();
  }

  return (
    <>
      <VirtualRows
        scroll={scroll}
        id={TREE_ID}
        label="Fields"
        role="treegrid"
        className="field-tree"
        style={measurements(edited.size, page?.rows ?? [], scroll.rowHeight)}
        header={HEADER}
        tabIndex={0}
        aria-rowcount={count + 1}
        aria-activedescendant={active === undefined ? undefined : rowElementId(active)}
        onKeyDown={onKeyDown}
        onContextMenu={(event) => {
          if (event.target instanceof HTMLInputElement) return;
          event.preventDefault();
          if (!menuAt) openMenu(event.clientX, event.clientY);
        }}
      >
        {scroll.rows.map((index) => {
          const row = rowAt(index);
          if (!row) return <div key={index} aria-hidden className="field-row field-loading" />;
          return (
            <FieldRow
              key={row.id}
              row={row}
              index={index}
              isSelected={index === active}
              isChanged={isChanged(row, edited)}
              draft={draftOf(row, draft)}
              onMenu={openMenu}
            />
          );
        })}
      </VirtualRows>
      {menuAt && <FieldMenu at={menuAt} onClose={() => setMenuAt(undefined)} />}
    </>
  );
}
