import { useId, useState, type KeyboardEvent } from "react";
import { messageOf } from "../../store/notices";

interface ValueEditorProps {
  readonly label: string;
  readonly initial: string;
  readonly commit: (text: string) => Promise<void>;
  /** `byKey` is false when the focus has gone elsewhere. */
  readonly onClose: (byKey: boolean) => void;
}

export function ValueEditor({ label, initial, commit, onClose }: ValueEditorProps) {
  const [text, setText] = useState(initial);
  const [error, setError] = useState<string>();
  const errorId = useId();

  const onKeyDown = (event: KeyboardEvent) => {
    // The Enter that confirms an input method's text is not ours. Safari sends it after the composition, as key 229.
    if (event.nativeEvent.isComposing || event.keyCode === 229) return;
    if (event.key === "Escape") onClose(true);
    if (event.key !== "Enter") return;
    commit(text).then(
      () => onClose(true),
      (failure) => setError(messageOf(failure)),
    );
  };

  return (
    <>
      <input
        className="value-input"
        aria-label={label}
        aria-invalid={error !== undefined}
        aria-describedby={error && errorId}
        autoFocus
        autoComplete="off"
        spellCheck={false}
        value={text}
        onFocus={(event) => event.target.select()}
        onChange={(event) => {
          setText(event.target.value);
          setError(undefined);
        }}
        onKeyDown={onKeyDown}
        onBlur={() => document.hasFocus() && onClose(false)}
      />
      {error && (
        <div id={errorId} role="alert" className="value-error" ref={(box) => box?.scrollIntoView({ block: "nearest" })}>
          {error}
        </div>
      )}
    </>
  );
}
