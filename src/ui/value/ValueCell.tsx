import { useRef, useState, type KeyboardEvent } from "react";
import type { Endian } from "../../bytes/order";
import { copyText } from "../../store/clipboard";
import { reportFailure } from "../../store/notices";
import { counted } from "../../text/counted";
import { abridgeable } from "./abridge";
import { editValue, type AtCursor } from "./edit";
import type { ValueType } from "../../notation/values/type";
import { ValueEditor } from "./ValueEditor";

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
  const [isEditing, setEditing] = useState(false);
  const value = at && type.read(at.bytes, endian);

  const onKeyDown = (event: KeyboardEvent) => {
    if (isEditing) return;
    const withMod = (event.ctrlKey || event.metaKey) && !event.altKey;
    if (withMod && event.key === "c" && value) void reportFailure(() => copyText(value.text));
    // The box takes the focus before the browser acts on the key, so a character or a paste lands in it.
    if (withMod ? event.key === "v" : [...event.key].length === 1) setEditing(true);
    if (event.key !== "Enter" && event.key !== "F2") return;
    event.preventDefault();
    setEditing(true);
  };
  const close = (byKey: boolean) => {
    if (byKey) cell.current?.focus();
    setEditing(false);
  };
  const title = value && [value.text, value.detail, counted(value.byteLength, "byte")];

  return (
    <td
      ref={cell}
      tabIndex={isTabStop ? 0 : -1}
      data-endian={endian}
      title={isEditing ? undefined : title?.filter((line) => line && line.length < TOOLTIP_LENGTH).join("\n")}
      onFocus={onFocus}
      onClick={() => setEditing(true)}
      onKeyDown={onKeyDown}
    >
      {isEditing && at ? (
        <ValueEditor
          label={`${type.name}, ${endian}-endian`}
          initial={value?.text ?? ""}
          commit={(text) => editValue(type, endian, text, at)}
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
