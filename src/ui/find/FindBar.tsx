import { ChevronDown, ChevronUp, Replace } from "lucide-react";
import { useEffect, useRef, type KeyboardEvent } from "react";
import { reportFailure } from "../../store/notices";
import { ENCODINGS } from "../../text/catalog";
import { visibleText } from "../../text/visible";
import { Button, IconButton } from "../kit/Button";
import { Checkbox } from "../kit/Checkbox";
import { PanelToolbar } from "../kit/PanelToolbar";
import { Select } from "../kit/Select";
import { TextField } from "../kit/TextField";
import { clearHits, replaceAll, replaceOne, step } from "./actions";
import { ANY_ENCODING, ANY_WIDTH, MODES, useFindForm, type Mode } from "./form";

// The keys of the table are its modes.
const MODE_OPTIONS = Object.entries(MODES).map(([mode, { label }]) => ({ value: mode as Mode, label }));
const ENCODING_OPTIONS = [
  { value: ANY_ENCODING, label: "UTF-8 and UTF-16" },
  ...ENCODINGS.map(({ id, label }) => ({ value: id, label })),
];
const WIDTH_OPTIONS = [
  { value: ANY_WIDTH, label: "Any width" },
  ...[8, 16, 24, 32, 64].map((bits) => ({ value: bits, label: `${bits} bits` })),
];

const forwards = () => void reportFailure(() => step("forwards"));
const backwards = () => void reportFailure(() => step("backwards"));

/** Changes how the text is searched for, and searches again. */
function refine(patch: Partial<ReturnType<typeof useFindForm.getState>>): void {
  useFindForm.setState(patch);
  if (useFindForm.getState().text) forwards();
}

function chooseMode(mode: Mode): void {
  clearHits();
  useFindForm.setState({ mode, replaceError: undefined });
}

function type(text: string): void {
  clearHits();
  useFindForm.setState({ text, replaceError: undefined });
}

const onEnter = (run: (event: KeyboardEvent) => unknown) => (event: KeyboardEvent) => {
  if (event.key !== "Enter" || event.nativeEvent.isComposing || !(event.target instanceof HTMLInputElement)) return;
  event.preventDefault();
  run(event);
};

export function FindBar({ error }: { readonly error?: string }) {
  const form = useFindForm();
  const { mode, text, wantsFocus } = form;
  const isReplacing = form.isReplacing && mode !== "fields";
  const input = useRef<HTMLInputElement>(null);
  useEffect(() => {
    if (!wantsFocus) return;
    // A closing menu or palette hands the focus back first.
    const timer = setTimeout(() => {
      input.current?.focus();
      input.current?.select();
      useFindForm.setState({ wantsFocus: false });
    });
    return () => clearTimeout(timer);
  }, [wantsFocus]);

  return (
    <div role="search" className="find-bar">
      <PanelToolbar>
        <Select label="Search by" options={MODE_OPTIONS} value={mode} onChange={chooseMode} />
        <div className="find-text" onKeyDown={onEnter(({ shiftKey }) => (shiftKey ? backwards() : forwards()))}>
          <TextField
            label="Find"
            mono
            inputRef={input}
            placeholder={MODES[mode].example}
            value={text}
            onChange={type}
            isInvalid={Boolean(error)}
          />
        </div>
        {mode === "text" && (
          <Select
            label="Encoding to search"
            options={ENCODING_OPTIONS}
            value={form.encoding}
            onChange={(encoding) => refine({ encoding })}
          />
        )}
        {mode === "value" && (
          <Select label="Width" options={WIDTH_OPTIONS} value={form.bits} onChange={(bits) => refine({ bits })} />
        )}
        {(mode === "text" || mode === "regex") && (
          <Checkbox isSelected={form.matchesCase} onChange={(matchesCase) => refine({ matchesCase })}>
            Match case
          </Checkbox>
        )}
        <div className="find-steps">
          <IconButton icon={ChevronUp} label="Previous hit" isDisabled={!text} onPress={backwards} />
          <IconButton icon={ChevronDown} label="Next hit" isDisabled={!text} onPress={forwards} />
          <IconButton
            icon={Replace}
            label="Show replace"
            aria-pressed={isReplacing}
            isDisabled={mode === "fields"}
            onPress={() => useFindForm.setState({ isReplacing: !isReplacing })}
          />
        </div>
      </PanelToolbar>
      {isReplacing && (
        <PanelToolbar>
          <span className="find-with muted" aria-hidden>
            Replace with
          </span>
          <div className="find-text" onKeyDown={onEnter(() => reportFailure(replaceOne))}>
            <TextField
              label="Replace with"
              mono
              placeholder={MODES[mode].replacement}
              value={form.replacement}
              onChange={(replacement) => useFindForm.setState({ replacement, replaceError: undefined })}
            />
          </div>
          <Button isDisabled={!text} onPress={() => reportFailure(replaceOne)}>
            Replace
          </Button>
          <Button isDisabled={!text} onPress={() => reportFailure(replaceAll)}>
            Replace all
          </Button>
        </PanelToolbar>
      )}
      {(error ?? form.replaceError) && (
        <p role="alert" className="find-error field-error">
          {visibleText(error ?? form.replaceError ?? "")}
        </p>
      )}
    </div>
  );
}
