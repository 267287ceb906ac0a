import { useEffect, useId, useLayoutEffect, useRef, useState, type KeyboardEvent } from "react";
import { Popover } from "react-aria-components";
import { flushSync } from "react-dom";
import { holdBox, reportDropped } from "../../store/boxes";
import { useFile } from "../../store/file";
import { matchesShortcut } from "../../store/shortcuts";
import { visibleText } from "../../text/visible";
import { ForceButton, forcesByKey } from "./ForceButton";
import "./ValueBox.css";

/** Safari ends a composition before the key that confirms it, which then comes with this code. */
const INPUT_METHOD_KEY_CODE = 229;

export function isComposing(event: KeyboardEvent): boolean {
  return event.nativeEvent.isComposing || event.keyCode === INPUT_METHOD_KEY_CODE;
}

/** These act on the box, or wait for its value. */
const KEPT_KEYS = ["Escape", "Tab", "Shift+Tab", "Mod+S", "Mod+Shift+S"];
const MODIFIERS = ["Shift", "Control", "Alt", "AltGraph", "Meta", "CapsLock"];

/**
 * For a box whose value is still being written. A key pressed there is meant for the view, so `leave` takes the box
 * away and gives the view the focus, and the key is pressed again there. Returns whether it was.
 */
export function passKeyOn(event: KeyboardEvent, leave: () => void): boolean {
  if (event.repeat || MODIFIERS.includes(event.key) || KEPT_KEYS.some((key) => matchesShortcut(key, event)))
    return false;
  event.stopPropagation();
  flushSync(leave);
  const again = new window.KeyboardEvent("keydown", event.nativeEvent);
  document.activeElement?.dispatchEvent(again);
  if (again.defaultPrevented) event.preventDefault();
  return true;
}

interface Props {
  readonly label: string;
  readonly className: string;
  readonly initial: string;
  /** Gives the reason for a refusal. */
  readonly write: (text: string) => Promise<string | undefined>;
  /** The box has the focus back, so the view should show its place again. */
  readonly onReturn: () => void;
  /** `hasFocus` is false when the focus has gone elsewhere. */
  readonly onClose: (hasFocus: boolean) => void;
}

/** What has been typed and is not written yet. `outcome` is that of writing this very text. */
interface Typing {
  readonly text: string;
  readonly release: () => void;
  outcome?: Promise<string | undefined>;
}

/** Edits one value in place. Only Escape drops the typing: every other way out writes it, or says why not. */
export function ValueBox(props: Props) {
  const { label, className, initial } = props;
  const errorId = useId();
  const input = useRef<HTMLInputElement>(null);
  const typing = useRef<Typing>(undefined);
  const isClosed = useRef(false);
  const [text, setText] = useState<string>();
  const [refusal, setRefusal] = useState<string>();
  const [isWriting, setWriting] = useState(false);
  const [hasFocus, setHasFocus] = useState(true);
  const [fileId] = useState(() => useFile.getState().file?.id);

  function forget() {
    typing.current?.release();
    typing.current = undefined;
  }

  function close() {
    forget();
    takeAway();
  }

  /** Only once: by the time that a write ends, the view may have opened another box. */
  function takeAway() {
    if (isClosed.current) return;
    isClosed.current = true;
    latest.current.onClose(input.current !== null && document.activeElement === input.current);
  }

  async function attempt(typed: string): Promise<string | undefined> {
    setWriting(true);
    const isSameFile = useFile.getState().file?.id === fileId;
    const reason = isSameFile ? await latest.current.write(typed) : "Its file has been closed.";
    setWriting(false);
    setRefusal(reason);
    if (reason === undefined) close();
    else input.current?.focus();
    return reason;
  }

  async function commit(): Promise<string | undefined> {
    const typed = typing.current;
    if (!typed) return undefined;
    typed.outcome ??= attempt(typed.text);
    return typed.outcome;
  }

  function leave() {
    if (typing.current) void commit();
    else close();
  }

  async function vanish() {
    const typed = typing.current;
    if (!typed) return;
    const reason = await commit();
    if (reason === undefined) return;
    close();
    reportDropped(typed.text, reason);
  }

  const latest = useRef({ ...props, vanish });
  useLayoutEffect(() => {
    latest.current = { ...props, vanish };
  });
  useEffect(() => () => void latest.current.vanish(), []);

  // An earlier edit of this value may end after the box has opened.
  useLayoutEffect(() => {
    if (!typing.current && document.activeElement === input.current) input.current?.select();
  }, [initial]);

  function onChange(typed: string) {
    typing.current = { text: typed, release: typing.current?.release ?? holdBox({ commit, discard: close }) };
    setText(typed);
    setRefusal(undefined);
  }

  function onKeyDown(event: KeyboardEvent) {
    if (isComposing(event) || (isWriting && passKeyOn(event, takeAway))) return;
    if (event.key === "Escape") close();
    if (forcesByKey(event, refusal) || event.key === "Enter") tryAgain();
  }

  /** The reason for a refusal may have passed, as when the file was being saved. */
  function tryAgain() {
    if (typing.current && !isWriting) typing.current.outcome = undefined;
    leave();
  }

  const isExplained = hasFocus && refusal !== undefined;
  return (
    <>
      <input
        ref={input}
        className={className}
        aria-label={label}
        aria-invalid={refusal !== undefined}
        aria-describedby={isExplained ? errorId : undefined}
        autoFocus
        autoComplete="off"
        autoCapitalize="off"
        spellCheck={false}
        readOnly={isWriting}
        value={text ?? initial}
        onChange={(event) => onChange(event.target.value)}
        onKeyDown={onKeyDown}
        onFocus={(event) => {
          setHasFocus(true);
          if (typing.current) props.onReturn();
          else event.target.select();
        }}
        onBlur={() => {
          setHasFocus(false);
          if (document.hasFocus()) leave();
        }}
      />
      {isExplained && (
        <Popover isOpen isNonModal triggerRef={input} placement="bottom end" offset={3} className="popover">
          <section aria-label="Editing help" className="value-refusal" onMouseDown={(event) => event.preventDefault()}>
            <p id={errorId} role="alert" className="field-error">
              {visibleText(refusal)}
            </p>
            <ForceButton refusal={refusal} onForce={tryAgain} />
          </section>
        </Popover>
      )}
    </>
  );
}
