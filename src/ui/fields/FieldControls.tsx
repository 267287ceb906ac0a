import "./FieldControls.css";
import { Search, Wrench } from "lucide-react";
import type { KeyboardEvent } from "react";
import { runCommand } from "../../store/commands";
import { useRepairs } from "../../store/edit";
import { useField } from "../../store/field";
import { reportFailure } from "../../store/notices";
import { Button } from "../kit/Button";
import { CommandItem, Menu } from "../kit/Menu";
import { Select } from "../kit/Select";
import { FILTER_BOX_ID, focusTree } from "../kit/field-focus";
import { goToField } from "./jump";
import { isPathQuery, NOTATIONS, setQuery, useFieldView } from "./view";

export function FieldControls() {
  const query = useFieldView((state) => state.query);
  const notation = useField((state) => state.notation);
  const isRepairing = useRepairs((state) => state.isOn);

  function onKeyDown({ key, nativeEvent }: KeyboardEvent) {
    if (nativeEvent.isComposing) return;
    if (key === "Escape") setQuery("");
    if (key === "Enter" && isPathQuery(query)) void reportFailure(() => goToField(query));
    else if (key === "Escape" || key === "Enter" || key === "ArrowDown") focusTree();
  }

  return (
    <>
      <label className="field-filter">
        <Search aria-hidden />
        <input
          id={FILTER_BOX_ID}
          aria-label="Filter fields"
          placeholder="Filter, or path[7]"
          autoComplete="off"
          autoCapitalize="off"
          spellCheck={false}
          value={query}
          onChange={(event) => setQuery(event.target.value)}
          onKeyDown={onKeyDown}
        />
        {isPathQuery(query) && <kbd>Enter</kbd>}
      </label>
      <div className="field-notation">
        <Select
          label="Number base"
          variant="quiet"
          options={NOTATIONS}
          value={notation}
          onChange={(chosen) => useField.setState({ notation: chosen })}
        />
      </div>
      <Button
        variant="quiet"
        icon={Wrench}
        className={isRepairing ? "" : "field-repairs-off"}
        tooltip="With repairs on, an edit also updates the lengths, counts, offsets and checksums that depend on it."
        onPress={() => runCommand("toggle-repairs")}
      >
        Repairs {isRepairing ? "on" : "off"}
      </Button>
      <Menu label="Export">
        <CommandItem command="export-json" />
        <CommandItem command="export-field-json" />
        <CommandItem command="export-csv" />
        <CommandItem command="export-code" />
      </Menu>
    </>
  );
}
