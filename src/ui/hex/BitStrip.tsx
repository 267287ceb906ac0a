import { memo } from "react";
import { Toolbar } from "react-aria-components";
import { hexOffset } from "../../bytes/hex";
import { byteIn } from "../../document/pages";
import { useSelectedField } from "../../store/field";
import { useSelection } from "../../store/selection";
import { selectionIn, useShown } from "../../store/shown";
import { inTurn } from "../../store/turns";
import { flipBit } from "../../store/typing";
import { visibleText } from "../../text/visible";
import { useBytes } from "../grid/useBytes";
import { stripOf } from "./strip";
import "./BitStrip.css";

const BITS = [7, 6, 5, 4, 3, 2, 1, 0];

/** The bits of the selected field, or else of the selected bytes. Pressing one flips it. */
export const BitStrip = memo(function BitStrip() {
  const shown = useShown();
  const selection = selectionIn(
    shown,
    useSelection((state) => state.selection),
  );
  const selected = useSelectedField();
  const field = selected?.kind === "scalar" && selected.space === shown.space ? selected : undefined;
  const { from, to, path, isCut, holds } = stripOf(selection, field, shown.size);
  const window = useBytes(from, to);
  const name = path === undefined ? hexOffset(from) : visibleText(path);

  return (
    <div className="bit-strip">
      <span className="bit-strip-name muted truncate" dir="rtl" title={name}>
        <bdi dir="ltr">{name}</bdi>
      </span>
      <Toolbar className="bit-strip-bytes" aria-label={`Bits of ${name}`}>
        {Array.from({ length: to - from }, (_, index) => {
          const at = from + index;
          const byte = byteIn(window, at);
          return (
            <div key={index} className="bit-strip-byte">
              {BITS.map((bit) => (
                <button
                  key={bit}
                  type="button"
                  aria-label={`Bit ${bit} at ${hexOffset(at)}`}
                  aria-pressed={byte !== undefined && ((byte >> bit) & 1) === 1}
                  disabled={!holds(at, bit)}
                  onClick={() => void inTurn(() => flipBit(at * 8 + bit, "lsb"))}
                >
                  {byte === undefined ? "·" : (byte >> bit) & 1}
                </button>
              ))}
            </div>
          );
        })}
      </Toolbar>
      {isCut && <span className="muted">…</span>}
    </div>
  );
});
