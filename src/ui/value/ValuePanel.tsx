import "./ValuePanel.css";
import { useState, type KeyboardEvent } from "react";
import { hexOffset } from "../../bytes/hex";
import type { Endian } from "../../bytes/order";
import { selectedBytes, useSelection, type Selection } from "../../store/selection";
import { selectionIn, useShown } from "../../store/shown";
import { useShownBitOrder } from "../grid/bytes/useShownBitOrder";
import { useBytes } from "../grid/useBytes";
import { rowAfterKey } from "../grid/scroll";
import { MAX_INTEGER_BYTES, selectionTypes } from "../../notation/values/selection";
import { LONGEST_VALUE_BYTES, VALUE_TYPES } from "../../notation/values/table";
import { ValueCell } from "./ValueCell";

const ENDIANS: readonly Endian[] = ["little", "big"];
const PAGE_ROWS = 8;
/** Selections of these sizes are among the ordinary rows already. */
const LISTED_BITS = [0, 8, 16, 32, 64];

function useShownSelection(): Selection {
  return selectionIn(
    useShown(),
    useSelection(({ selection }) => selection),
  );
}

/** Arrow keys move between the cells, of which only one is a tab stop. */
function moveFocus(event: KeyboardEvent<HTMLTableSectionElement>): void {
  const { target: cell, currentTarget: body, key } = event;
  if (!(cell instanceof HTMLTableCellElement && cell.parentElement instanceof HTMLTableRowElement)) return;
  const here = cell.parentElement.sectionRowIndex;
  const column = key === "ArrowLeft" ? 1 : key === "ArrowRight" ? 2 : undefined;
  const row = column ? here : rowAfterKey(key, here, { count: body.rows.length, pageRows: PAGE_ROWS });
  const cells = row === undefined ? undefined : body.rows[row]?.cells;
  if (!cells) return;
  event.preventDefault();
  cells[column ?? cell.cellIndex]?.focus();
}

export function ValueOffset() {
  return <>at {hexOffset(selectedBytes(useShownSelection()).from)}</>;
}

export function ValuePanel() {
  const selection = useShownSelection();
  const bitOrder = useShownBitOrder();
  const [tabStop, setTabStop] = useState("u8 little");
  const { from, to } = selectedBytes(selection);
  const bitOffset = selection.bitFrom % 8;
  const bitLength = selection.bitTo - selection.bitFrom;
  const isOwnSize = bitLength > 0 && (bitOffset > 0 || !LISTED_BITS.includes(bitLength));
  const hasInteger = isOwnSize && to - from <= MAX_INTEGER_BYTES;

  const { bytes, missing } = useBytes(from, Math.max(from + LONGEST_VALUE_BYTES, hasInteger ? to : 0));
  const at = missing.length === 0 ? { selection, byteOffset: from, bytes } : undefined;
  const ofSelection = hasInteger
    ? selectionTypes({ bytes: bytes.subarray(0, to - from), bitOffset, bitLength, bitOrder })
    : [];

  return (
    <table role="grid" aria-label="Values" className="value-table" data-own-clipboard>
      <thead>
        <tr>
          <th scope="col">
            <span className="visually-hidden">Type</span>
          </th>
          <th scope="col">Little-endian</th>
          <th scope="col">Big-endian</th>
        </tr>
      </thead>
      <tbody onKeyDown={moveFocus}>
        {[...ofSelection, ...VALUE_TYPES].map((type) => (
          <tr key={type.name} data-type={type.name}>
            <th scope="row" title={type.description}>
              {type.name}
            </th>
            {ENDIANS.map((endian) => (
              <ValueCell
                key={endian}
                type={type}
                endian={endian}
                at={at}
                isTabStop={tabStop === `${type.name} ${endian}`}
                onFocus={() => VALUE_TYPES.includes(type) && setTabStop(`${type.name} ${endian}`)}
              />
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}
