import { useRef, useState, type KeyboardEvent } from "react";
import type { Endian } from "../../bytes/order";
import { copyText } from "../../store/clipboard";
import { messageOf, reportFailure } from "../../store/notices";
import { select } from "../../store/selection";
import { counted } from "../../text/counted";
import { abridgeable } from "./abridge";
import { editValue, type AtCursor } from "./edit";
import type { ValueType } from "../../notation/values/type";
import { ValueBox } from "../kit/ValueBox";

const TOOLTIP_LENGTH = 400;

/** What is cut short here is whole in the edit box and on the clipboard. */
function ValueText({ text }: { readonly text: string }) {
  const parts = abridgeable(text);
  if (!parts) return <bdi dir="ltr">{text}</bdi>;
  return (
    <span className="value-abridged">
      <span className="truncate">{parts[0]}</span>
      <span>{parts[1]}</span>
    </span>
  );
}

interface ValueCellProps {
  readonly type: ValueType;
  readonly endian: Endian;
  /** Absent while the bytes are loading. */
  readonly at: AtCursor | undefined;
  readonly isTabStop: boolean;
  readonly onFocus: () => void;
}

export function ValueCell({ type, endian, at, isTabStop, onFocus }: ValueCellProps) {
  const cell = useRef<HTMLTableCellElement>(null);
  // A click elsewhere moves the cursor before the box is left, so the box keeps to the bytes that it was opened on.
  const [target, setTarget] = useState<{ at: AtCursor; type: ValueType }>();
  const isEditing = target !== undefined;
  const isHere =
    at !== undefined &&
    at.selection.bitFrom === target?.at.selection.bitFrom &&
    at.selection.bitTo === target.at.selection.bitTo &&
    at.selection.space === target.at.selection.space;
  const edited = isHere ? { at, type } : target;
  const open = () => at && !isEditing && setTarget({ at, type });
  const value = at && type.read(at.bytes, endian);

  const onKeyDown = (event: KeyboardEvent) => {
    if (isEditing) return;
    const withMod = (event.ctrlKey || event.metaKey) && !event.altKey;
    if (withMod && event.key === "c" && value) void reportFailure(() => copyText(value.text));
    // The box takes the focus before the browser acts on the key, so a character or a paste lands in it.
    if (withMod ? event.key === "v" : [...event.key].length === 1) open();
    if (event.key !== "Enter" && event.key !== "F2") return;
    event.preventDefault();
    open();
  };
  const close = (hasFocus: boolean) => {
    if (hasFocus) cell.current?.focus();
    setTarget(undefined);
  };
  const title = value && [value.text, value.detail, counted(value.byteLength, "byte")];

  return (
    <td
      ref={cell}
      tabIndex={isTabStop ? 0 : -1}
      data-endian={endian}
      title={isEditing ? undefined : title?.filter((line) => line && line.length < TOOLTIP_LENGTH).join("\n")}
      onFocus={onFocus}
      onClick={open}
      onKeyDown={onKeyDown}
    >
      {edited ? (
        <ValueBox
          label={`${type.name}, ${endian}-endian`}
          className="value-input"
          initial={value?.text ?? ""}
          write={(text) => editValue(edited.type, endian, text, edited.at).then(() => undefined, messageOf)}
          onReturn={() => isHere || select(edited.at.selection)}
          onClose={close}
        />
      ) : (
        <div className="value-text">
          {value?.swatch && <span className="value-swatch" style={{ background: value.swatch }} />}
          {value?.caption && <span className="muted">{value.caption} </span>}
          {value ? <ValueText text={value.text} /> : <span className="muted">{at ? "–" : "…"}</span>}
        </div>
      )}
    </td>
  );
}
