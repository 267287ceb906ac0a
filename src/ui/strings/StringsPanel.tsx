import "./StringsPanel.css";
import { useMemo } from "react";
import { create } from "zustand";
import { firstIndex } from "../../bytes/first-index";
import { hexOffset } from "../../bytes/hex";
import { mapPosition } from "../../document/position";
import type { FoundString, StringsRequest } from "../../scan/strings";
import { openAddField } from "../../store/addField";
import { useFile } from "../../store/file";
import { useOrder } from "../../store/order";
import { createScan, passRunner, useScan } from "../../store/scan";
import { selectBytes, selectedBytes, useSelection, type Selection } from "../../store/selection";
import { encodingLabel } from "../../text/catalog";
import { visibleText } from "../../text/visible";
import { Cell, offsetWidth, ResultList } from "../grid/ResultList";
import { EmptyState } from "../kit/EmptyState";
import { PanelToolbar } from "../kit/PanelToolbar";
import { ScanStatus } from "../kit/ScanStatus";
import { Select } from "../kit/Select";
import { TextField } from "../kit/TextField";

const KINDS = [
  { value: "usual", label: "ASCII, UTF-8 and UTF-16", narrow: "utf8", wide: "alphabets" },
  { value: "ascii", label: "ASCII", narrow: "ascii", wide: undefined },
  { value: "utf8", label: "UTF-8", narrow: "utf8", wide: undefined },
  { value: "utf16", label: "UTF-16", narrow: undefined, wide: "alphabets" },
  { value: "cjk", label: "UTF-16 with Chinese and Korean", narrow: undefined, wide: "all" },
] as const;
const LENGTHS = [3, 4, 5, 6, 8, 12, 16, 32].map((value) => ({ value, label: `${value} or more characters` }));

const useForm = create(() => ({ kind: "usual", minCharacters: 5, filter: "" }));

const scan = createScan(passRunner("findStrings"), (found, changes) => ({
  ...found,
  from: mapPosition(found.from, changes),
  to: mapPosition(found.to, changes, "before"),
}));

function indexOfSelected(strings: readonly FoundString[], selection: Selection): number {
  const { from, to } = selectedBytes(selection);
  const first = firstIndex(strings, (found) => found.from >= from);
  return [first, first + 1].find((index) => strings[index]?.from === from && strings[index].to === to) ?? -1;
}

const choose = ({ from, to }: FoundString) => selectBytes(from, to, { origin: "strings" });
const addField = ({ from, to, encoding }: FoundString) => openAddField({ type: `text(${encoding})[${to - from}]` });

export function StringsPanel() {
  const { kind, minCharacters, filter } = useForm();
  const { endian } = useOrder();
  const request = useMemo((): StringsRequest => {
    const { narrow, wide } = KINDS.find(({ value }) => value === kind) ?? KINDS[0];
    return { narrow, wide, minCharacters, filter, endian };
  }, [kind, minCharacters, filter, endian]);
  const state = useScan(scan, request);
  const size = useFile(({ document }) => document.size);
  const chosen = useSelection(({ selection }) => indexOfSelected(state.items, selection));

  return (
    <>
      <PanelToolbar>
        <TextField
          label="Filter strings"
          className="strings-filter"
          placeholder="Filter"
          value={filter}
          onChange={(filter) => useForm.setState({ filter })}
        />
        <Select label="Encodings" options={KINDS} value={kind} onChange={(kind) => useForm.setState({ kind })} />
        <Select
          label="Length"
          options={LENGTHS}
          value={minCharacters}
          onChange={(minCharacters) => useForm.setState({ minCharacters })}
        />
      </PanelToolbar>
      {state.error ? (
        <EmptyState title="The strings cannot be listed">{state.error}</EmptyState>
      ) : state.status === "done" && state.count === 0 ? (
        <EmptyState title="No strings">
          {filter ? "None contains the filter's text." : "Try a shorter length."}
        </EmptyState>
      ) : (
        <>
          <ResultList
            label="Strings"
            items={state.items}
            chosen={chosen}
            onChoose={choose}
            onAction={addField}
            columns={`${offsetWidth(size)} minmax(0, 1fr) max-content`}
          >
            {({ from, text, isCut, encoding }) => (
              <>
                <Cell className="result-offset">{hexOffset(from)}</Cell>
                <Cell className="mono">{visibleText(text) + (isCut ? "…" : "")}</Cell>
                <Cell className="muted">{encodingLabel(encoding)}</Cell>
              </>
            )}
          </ResultList>
          <ScanStatus scan={scan} state={state} noun="string" chosen={chosen} />
        </>
      )}
    </>
  );
}
