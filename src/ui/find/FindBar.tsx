import { ChevronDown, ChevronUp, Replace } from "lucide-react";
import { useEffect, useRef, type KeyboardEvent } from "react";
import { reportFailure } from "../../store/notices";
import { useOrder } from "../../store/order";
import { ENCODINGS } from "../../text/catalog";
import { visibleText } from "../../text/visible";
import { Button, IconButton } from "../kit/Button";
import { Checkbox } from "../kit/Checkbox";
import { PanelToolbar } from "../kit/PanelToolbar";
import { Select } from "../kit/Select";
import { TextField } from "../kit/TextField";
import { clearHits, replaceAll, replaceOne, step } from "./actions";
import {
  ANY_ENCODING,
  ANY_WIDTH,
  FILE_ENCODING,
  MODES,
  numberTypeOf,
  numberTypes,
  useFileEncodingsLabel,
  useFindForm,
  WIDTHS,
  type Mode,
} from "./form";

// The keys of the table are its modes.
const MODE_OPTIONS = Object.entries(MODES).map(([mode, { label }]) => ({ value: mode as Mode, label }));
const ENCODING_OPTIONS = [
  { value: ANY_ENCODING, label: "UTF-8 and UTF-16" },
  ...ENCODINGS.map(({ id, label }) => ({ value: id, label })),
];
const WIDTH_OPTIONS = [
  { value: ANY_WIDTH, label: "Any width" },
  ...WIDTHS.map((bits) => ({ value: bits, label: `${bits} bits` })),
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

/** The first option follows the file. It stands in for another that says the same, unless that one was chosen. */
function EncodingChoice({ value }: { readonly value: string }) {
  const label = useFileEncodingsLabel();
  const others = ENCODING_OPTIONS.filter((option) => option.label !== label || option.value === value);
  return (
    <Select
      label="Encoding to search"
      options={[{ value: FILE_ENCODING, label }, ...others]}
      value={value}
      onChange={(encoding) => refine({ encoding })}
    />
  );
}

function TypeChoice() {
  const form = useFindForm();
  const { endian } = useOrder();
  return (
    <>
      <span className="muted" aria-hidden>
        {form.followsFields ? "outside fields as" : "as"}
      </span>
      <Select
        label="Type to replace as"
        options={numberTypes(form.bits).map((name) => ({ value: name, label: name }))}
        value={numberTypeOf(form, endian)}
        onChange={(numberType) => useFindForm.setState({ numberType, replaceError: undefined })}
      />
    </>
  );
}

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
        {mode === "text" && <EncodingChoice value={form.encoding} />}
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
          {mode === "value" && <TypeChoice />}
          {(mode === "value" || mode === "text") && (
            <Checkbox
              isSelected={form.followsFields}
              onChange={(followsFields) => useFindForm.setState({ followsFields, replaceError: undefined })}
            >
              Follow fields
            </Checkbox>
          )}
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
