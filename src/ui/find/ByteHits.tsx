import { Plus } from "lucide-react";
import { hexOffset } from "../../bytes/hex";
import type { Hit, Query } from "../../scan/find/query";
import { useFile } from "../../store/file";
import { hitScan } from "../../store/hits";
import type { ScanState } from "../../store/scan";
import { selectedBytes, useSelection } from "../../store/selection";
import { encodingLabel } from "../../text/catalog";
import { counted } from "../../text/counted";
import { Cell, offsetWidth, ResultList } from "../grid/ResultList";
import { useBytes } from "../grid/useBytes";
import { Button } from "../kit/Button";
import { ScanStatus } from "../kit/ScanStatus";
import { addFieldAt, indexOfSelected, selectHit } from "./actions";
import { contextOf, LEAD_BYTES, SHOWN_BYTES, type Context } from "./context";

function Marked({ context: [before, hit, after] }: { readonly context: Context }) {
  return (
    <>
      <span className="muted">{before}</span>
      <mark>{hit}</mark>
      <span className="muted">{after}</span>
    </>
  );
}

function describe({ forms, bitFrom, bitTo }: Hit, mode: Query["mode"]): string {
  if (mode === "bits") return `from bit ${bitFrom % 8}`;
  if (mode === "text") return forms.map(encodingLabel).join(", ");
  return mode === "value" ? forms.join(", ") : counted((bitTo - bitFrom) / 8, "byte");
}

function HitCells({ hit, mode }: { readonly hit: Hit; readonly mode: Query["mode"] }) {
  const { from, to } = selectedBytes({ ...hit, space: "" });
  const window = useBytes(from - LEAD_BYTES, from + SHOWN_BYTES);
  const context = window.missing.length === 0 ? contextOf(window, { from, to }, mode, hit.forms[0]) : undefined;
  return (
    <>
      <Cell className="result-offset">{hexOffset(from)}</Cell>
      <Cell className="mono">{context ? <Marked context={context} /> : "…"}</Cell>
      <Cell className="muted" title={describe(hit, mode)}>
        {describe(hit, mode)}
      </Cell>
      {mode === "value" && (
        <Cell>
          <Button variant="quiet" className="find-add" icon={Plus} excludeFromTabOrder onPress={() => addFieldAt(hit)}>
            Add field
          </Button>
        </Cell>
      )}
    </>
  );
}

export function ByteHits({ state }: { readonly state: ScanState<{ readonly query: Query }, Hit> }) {
  const mode = state.request?.query.mode ?? "hex";
  const size = useFile(({ document }) => document.size);
  const chosen = useSelection(({ selection }) => indexOfSelected(state.items, selection));
  const columns = `${offsetWidth(size)} minmax(0, 3fr) ${mode === "value" ? "minmax(0, 2fr) max-content" : "max-content"}`;
  return (
    <>
      <ResultList
        label="Hits"
        items={state.items}
        chosen={chosen}
        onChoose={selectHit}
        onAction={mode === "value" ? addFieldAt : undefined}
        columns={columns}
      >
        {(hit) => <HitCells hit={hit} mode={mode} />}
      </ResultList>
      <ScanStatus scan={hitScan} state={state} noun="hit" chosen={chosen} />
    </>
  );
}
