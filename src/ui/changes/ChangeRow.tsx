import { useMemo } from "react";
import { hexOffset, toHex } from "../../bytes/hex";
import type { Piece } from "../../document/change";
import { PieceTree } from "../../document/tree";
import { visibleText } from "../../text/visible";
import { useDocumentBytes } from "../grid/useBytes";
import type { ChangeList } from "./list";

const SHOWN_BYTES = 8;

function Bytes({ pieces }: { readonly pieces: readonly Piece[] }) {
  const tree = useMemo(() => PieceTree.of(pieces), [pieces]);
  const { bytes, missing } = useDocumentBytes(tree, 0, SHOWN_BYTES);
  return (
    <span role="gridcell" className="change-bytes">
      <span className="mono truncate">{missing.length ? "…" : toHex(bytes, " ").toUpperCase()}</span>
      {tree.size === 0 && <span className="muted">none</span>}
      {tree.size > SHOWN_BYTES && <span className="muted"> {tree.size.toLocaleString("en")} bytes</span>}
    </span>
  );
}

interface Props {
  readonly list: ChangeList;
  readonly row: number;
  readonly isChosen: boolean;
  readonly onChoose: (row: number) => void;
}

export function ChangeRow({ list, row, isChosen, onChoose }: Props) {
  const change = useMemo(() => list.at(row), [list, row]);
  if (!change) return null;
  const label = visibleText(change.label);
  return (
    <div
      role="row"
      id={`change-${row}`}
      className="change-row"
      aria-rowindex={row + 2}
      aria-selected={isChosen}
      data-undone={change.isUndone || undefined}
      onClick={() => onChoose(row)}
    >
      <span role="gridcell" className="truncate" title={label}>
        {change.isUndone && change.isFirst && "Undone: "}
        {change.isFirst ? label : <span className="muted change-more">and with it</span>}
      </span>
      <span role="gridcell" className="mono truncate">
        {hexOffset(change.place.from)}
      </span>
      <Bytes pieces={change.before} />
      <Bytes pieces={change.after} />
    </div>
  );
}
