import { useState, type KeyboardEvent, type Ref } from "react";
import { selectShown } from "../../store/raw";
import { shown, shownSelection } from "../../store/shown";
import { deleteCharacters, typeCharacters } from "../../store/text-edit";
import { inTurn } from "../../store/turns";
import { toggleInserting } from "../../store/view";
import { typedCharacter } from "../grid/bytes/keys";
import { moveCursor, MOVES, selectBetween } from "./cursor";

interface TextInputProps {
  readonly ref: Ref<HTMLTextAreaElement>;
  readonly gridId: string;
  readonly activeCellId: string | undefined;
  readonly rowBytes: number;
  readonly pageRows: number;
}

/** Takes the keys of the Text view. Characters come as input, never as keys, so every layout and input method works. */
export function TextInput({ ref, gridId, activeCellId, rowBytes, pageRows }: TextInputProps) {
  const [isComposing, setComposing] = useState(false);

  const takeText = (box: HTMLTextAreaElement) => {
    const text = box.value;
    box.value = "";
    if (text !== "") void inTurn(() => typeCharacters(text));
  };
  const actionFor = (event: KeyboardEvent) => {
    const { key, shiftKey, ctrlKey, metaKey, altKey } = event;
    // Some systems drop a character that is typed with Ctrl and Alt for AltGr.
    if (ctrlKey && typedCharacter(event)) return () => typeCharacters(key);
    const isFar = ctrlKey || metaKey;
    if (altKey) return undefined;
    if (MOVES.has(key)) return () => moveCursor({ key, extends: shiftKey, isFar, rowBytes, pageRows });
    if (isFar) return key.toLowerCase() === "a" ? () => selectBetween(0, shown().size, false) : undefined;
    if (key === "Backspace") return () => deleteCharacters("before");
    if (shiftKey) return undefined;
    if (key === "Escape") return () => selectShown(shownSelection().from);
    if (key === "Delete") return () => deleteCharacters("after");
    return key === "Insert" ? toggleInserting : undefined;
  };
  const onKeyDown = (event: KeyboardEvent) => {
    const action = event.nativeEvent.isComposing ? undefined : actionFor(event);
    if (!action) return;
    event.preventDefault();
    void inTurn(action);
  };

  return (
    <textarea
      ref={ref}
      className="text-input"
      aria-label="Type in the text"
      aria-controls={gridId}
      aria-activedescendant={activeCellId}
      data-column="characters"
      data-composing={isComposing || undefined}
      rows={1}
      autoCapitalize="off"
      autoComplete="off"
      autoCorrect="off"
      spellCheck={false}
      onKeyDown={onKeyDown}
      onInput={(event) => event.nativeEvent.isComposing || takeText(event.currentTarget)}
      onCompositionStart={() => setComposing(true)}
      onCompositionEnd={(event) => {
        setComposing(false);
        takeText(event.currentTarget);
      }}
    />
  );
}
