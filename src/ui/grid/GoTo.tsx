import { useEffect, useRef, useState, type FormEvent } from "react";
import { readOffsetRange } from "../../notation/offset";
import { useGoTo } from "../../store/goTo";
import { messageOf } from "../../store/notices";
import { selectBytes } from "../../store/selection";
import { shown, shownSelection } from "../../store/shown";
import { TextField } from "../kit/TextField";
import "./GoTo.css";

const HINT = "1254 or 0x4E6; +16 or -16 from the cursor; end-4; 50%; a range, 0x10..+8";

function focusGrid(from: Element | null): void {
  from?.closest(".pane")?.querySelector<HTMLElement>("[role=tabpanel]:not([inert]) [role=grid]")?.focus();
}

/** The "Go to offset" box, for the controls of a view of bytes. Enter and Escape lead back to that view's grid. */
export function GoTo() {
  const input = useRef<HTMLInputElement>(null);
  const [text, setText] = useState("");
  const [error, setError] = useState<string>();
  const isWanted = useGoTo((state) => state.isWanted);

  useEffect(() => {
    const count = (more: number) => useGoTo.setState(({ boxCount }) => ({ boxCount: boxCount + more }));
    count(1);
    return () => count(-1);
  }, []);

  useEffect(() => {
    if (!isWanted) return;
    input.current?.focus();
    input.current?.select();
    useGoTo.setState({ isWanted: false });
  }, [isWanted]);

  function go(event: FormEvent) {
    event.preventDefault();
    try {
      const { space, size } = shown();
      const { from, to } = readOffsetRange(text, { cursor: shownSelection().from, size });
      selectBytes(from, to, { space });
      focusGrid(input.current);
    } catch (refusal) {
      setError(messageOf(refusal));
    }
  }

  return (
    <form className="go-to" onSubmit={go}>
      <TextField
        label="Go to offset"
        placeholder="Go to…"
        inputRef={input}
        value={text}
        error={error}
        description={!error && HINT}
        enterKeyHint="go"
        onChange={(value) => {
          setText(value);
          setError(undefined);
        }}
        onBlur={() => setError(undefined)}
        onKeyDown={(event) => (event.key === "Escape" ? focusGrid(input.current) : event.continuePropagation())}
      />
    </form>
  );
}
