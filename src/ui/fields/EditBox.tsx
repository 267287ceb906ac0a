import "./EditBox.css";
import { useEffect, useId, useLayoutEffect, useRef, useState, type ClipboardEvent, type KeyboardEvent } from "react";
import { Popover } from "react-aria-components";
import { flushSync } from "react-dom";
import type { Choice } from "../../inspect/row";
import { hasHiddenCharacter, visibleText } from "../../text/visible";
import { Button } from "../kit/Button";
import { ChoiceList } from "./ChoiceList";
import { isChosen, offeredChoices, toggleFlag } from "./choices";
import {
  cancelDraft,
  closeDraft,
  commitDraft,
  insertEscaped,
  leaveDraft,
  updateDraft,
  useDraft,
  type Draft,
} from "./editing";
import { focusTree, TREE_ID } from "../kit/field-focus";
import { ForceButton, forcesByKey } from "../kit/ForceButton";
import { isComposing, passKeyOn } from "../kit/ValueBox";

const LABELS = { name: "Name of", value: "Value of", type: "Type of" };

export function EditBox({ draft }: { readonly draft: Draft }) {
  const { field, column, control, text, refusal, isEscaped } = draft;
  const id = useId();
  const input = useRef<HTMLInputElement>(null);
  const [active, setActive] = useState<number>();
  const [hasFocus, setHasFocus] = useState(true);
  const choices = offeredChoices(control, text);
  const activeChoice = active === undefined ? undefined : choices[active];
  const isFlags = control.kind === "flags";

  useLayoutEffect(() => {
    const box = input.current;
    box?.focus({ preventScroll: true });
    if (!useDraft.getState().draft?.isTouched) box?.select();
    return () => {
      if (document.activeElement === box) focusTree();
    };
  }, []);

  // The reason shows only while the box has the focus, which a notice's Cancel button may have taken.
  useEffect(() => {
    if (refusal !== undefined) input.current?.focus({ preventScroll: true });
  }, [refusal]);

  function choose(choice: Choice) {
    updateDraft({ text: isFlags ? toggleFlag(control, text, choice) : choice.label });
    if (!isFlags) void commitDraft();
  }

  function insert(box: HTMLInputElement, inserted: string) {
    const end = flushSync(() => insertEscaped(draft, box.selectionStart ?? 0, box.selectionEnd ?? 0, inserted));
    box.setSelectionRange(end, end);
  }

  function step(by: number) {
    const from = active ?? (isFlags ? -1 : choices.findIndex((choice) => isChosen(control, text, choice)));
    setActive(Math.max(Math.min(from + by, choices.length - 1), 0));
  }

  function onKeyDown(event: KeyboardEvent<HTMLInputElement>) {
    const { key } = event;
    if (isComposing(event) || (draft.commit && passKeyOn(event, closeDraft))) return;
    if (key === "Escape") cancelDraft();
    else if (forcesByKey(event, refusal)) void commitDraft();
    else if (key === "Enter" && event.shiftKey && control.kind === "text") insert(event.currentTarget, "\n");
    else if (activeChoice && key === (isFlags ? " " : "Enter")) choose(activeChoice);
    else if (key === "Enter") void commitDraft();
    else if (choices.length > 0 && (key === "ArrowDown" || key === "ArrowUp")) step(key === "ArrowDown" ? 1 : -1);
    else return;
    event.preventDefault();
  }

  function onPaste(event: ClipboardEvent<HTMLInputElement>) {
    const pasted = event.clipboardData.getData("text");
    if (control.kind !== "text" || !hasHiddenCharacter(pasted)) return;
    event.preventDefault();
    insert(event.currentTarget, pasted);
  }

  return (
    <>
      <input
        ref={input}
        className="edit-box"
        aria-label={`${LABELS[column]} ${field.path}`}
        aria-invalid={refusal !== undefined}
        aria-describedby={refusal === undefined || !hasFocus ? undefined : `${id}-refusal`}
        aria-controls={hasFocus && choices.length > 0 ? id : undefined}
        aria-activedescendant={hasFocus && activeChoice ? `${id}-${active}` : undefined}
        autoComplete="off"
        autoCapitalize="off"
        spellCheck={false}
        readOnly={draft.commit !== undefined}
        value={text}
        onChange={(event) => {
          setActive(undefined);
          updateDraft({ text: event.target.value });
        }}
        onKeyDown={onKeyDown}
        onPaste={onPaste}
        onFocus={() => setHasFocus(true)}
        onBlur={({ relatedTarget }) => {
          setHasFocus(false);
          // The tree takes the focus when the row scrolls out of sight, and hands on the keys.
          if (document.hasFocus() && relatedTarget?.id !== TREE_ID) void leaveDraft();
        }}
      />
      {hasFocus && (choices.length > 0 || refusal !== undefined || isEscaped) && (
        <Popover isOpen isNonModal triggerRef={input} placement="bottom start" offset={3} className="popover edit-help">
          <section aria-label="Editing help" onMouseDown={(event) => event.preventDefault()}>
            {refusal !== undefined && (
              <p id={`${id}-refusal`} role="alert" className="field-error">
                {visibleText(refusal)}
              </p>
            )}
            {refusal !== undefined && <ForceButton refusal={refusal} onForce={() => void commitDraft()} />}
            {isEscaped && (
              <p className="field-note">Escapes are read here: \n, \x1B, \u202E, and \\ for a backslash.</p>
            )}
            {choices.length > 0 && (
              <ChoiceList id={id} draft={draft} choices={choices} active={active} onChoose={choose} />
            )}
            {isFlags && (
              <Button variant="primary" preventFocusOnPress onPress={() => void commitDraft()}>
                Apply
              </Button>
            )}
          </section>
        </Popover>
      )}
    </>
  );
}
