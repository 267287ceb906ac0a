import { useState, type RefObject } from "react";

interface Props {
  readonly boxRef: RefObject<HTMLTextAreaElement | null>;
  readonly column: string;
  readonly activeId?: string;
  readonly onText: (text: string) => void;
  readonly onBackspace: () => void;
  readonly onFocus: () => void;
}

/** Unseen while empty, so that a keyboard on the screen has something for its Backspace to delete. */
const FILLER = "\u200b";

/**
 * Takes typing that needs a real text box: dead keys, input methods and keyboards on the screen. It shows over the
 * cursor while a character is being composed, and hands on only finished text.
 */
export function TypingBox({ boxRef, column, activeId = "", onText, onBackspace, onFocus }: Props) {
  const [isComposing, setComposing] = useState(false);

  function reset(box: HTMLTextAreaElement) {
    box.value = FILLER;
    box.setSelectionRange(1, 1);
  }

  function handOn(box: HTMLTextAreaElement) {
    const { value } = box;
    reset(box);
    if (value === "") onBackspace();
    else if (value !== FILLER) onText(value.replace(FILLER, ""));
  }

  function moveOverCursor(box: HTMLTextAreaElement) {
    const cell = document.getElementById(activeId)?.getBoundingClientRect();
    const frame = box.parentElement?.getBoundingClientRect();
    if (cell && frame) box.style.translate = `${cell.left - frame.left}px ${cell.top - frame.top}px`;
  }

  return (
    <textarea
      ref={boxRef}
      className="typing-box"
      aria-label={column === "text" ? "Text column" : "Hex column"}
      aria-controls="hex-grid"
      aria-activedescendant={activeId || undefined}
      data-column={column}
      data-composing={isComposing || undefined}
      rows={1}
      autoCapitalize="off"
      autoCorrect="off"
      autoComplete="off"
      spellCheck={false}
      onFocus={({ currentTarget }) => {
        reset(currentTarget);
        moveOverCursor(currentTarget);
        onFocus();
      }}
      onCompositionStart={({ currentTarget }) => {
        moveOverCursor(currentTarget);
        setComposing(true);
      }}
      onCompositionEnd={({ currentTarget }) => {
        setComposing(false);
        handOn(currentTarget);
      }}
      onInput={({ currentTarget, nativeEvent }) => nativeEvent.isComposing || handOn(currentTarget)}
      onKeyDown={(event) => {
        // Enter writes no line end: it is also the key that confirms a composition.
        if (event.key === "Enter" && !event.nativeEvent.isComposing) event.preventDefault();
      }}
    />
  );
}
