import { hexOffset } from "../../bytes/hex";
import type { FieldHit } from "../../inspect/search";
import { selectField, useSelectedField } from "../../store/field";
import { useFile } from "../../store/file";
import type { ScanState } from "../../store/scan";
import { visibleText } from "../../text/visible";
import { Cell, offsetWidth, ResultList } from "../grid/ResultList";
import { KeepEnd } from "../kit/KeepEnd";
import { ScanStatus } from "../kit/ScanStatus";
import { fieldScan } from "./field-hits";

export function FieldHits({ state }: { readonly state: ScanState<unknown, FieldHit> }) {
  const size = useFile(({ document }) => document.size);
  const selected = useSelectedField()?.path;
  const chosen = state.items.findIndex(({ path }) => path === selected);
  return (
    <>
      <ResultList
        label="Hits"
        items={state.items}
        chosen={chosen}
        onChoose={({ path }) => void selectField(path)}
        columns={`${offsetWidth(size)} minmax(0, 1fr) minmax(0, 1fr)`}
      >
        {({ offset, path, value }) => (
          <>
            <Cell className="result-offset">{hexOffset(offset)}</Cell>
            <Cell className="result-path" title={visibleText(path)}>
              <KeepEnd text={visibleText(path)} />
            </Cell>
            <Cell className="mono">{visibleText(value)}</Cell>
          </>
        )}
      </ResultList>
      <ScanStatus scan={fieldScan} state={state} noun="field" chosen={chosen} />
    </>
  );
}
