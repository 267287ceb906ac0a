import { Equal } from "lucide-react";
import { useMemo, useState } from "react";
import type { FieldDifference } from "../../decode/compare";
import { useDecoder } from "../../store/decoder";
import { selectField } from "../../store/field";
import { jobRunner } from "../../store/job-scan";
import { createScan, useScan } from "../../store/scan";
import { visibleText } from "../../text/visible";
import { Cell, ResultList } from "../grid/ResultList";
import { EmptyState } from "../kit/EmptyState";
import { ScanStatus } from "../kit/ScanStatus";
import type { OtherFile } from "./other";

const scan = createScan(jobRunner("compareFields"));
useDecoder.subscribe(({ inUse }, before) => inUse !== before.inUse && scan.clear());

function Cells({ a, b }: FieldDifference) {
  const path = visibleText(a?.path ?? b?.path ?? "");
  const [before, after] = [visibleText(a?.value ?? ""), visibleText(b?.value ?? "")];
  return (
    <>
      <Cell title={a && b && a.path !== b.path ? `${path}, which is ${visibleText(b.path)} in the other file` : path}>
        {path}
      </Cell>
      <Cell className="compare-values" title={[before, after].filter(Boolean).join(" → ")}>
        {!(a && b) && <span className="muted">{a ? "removed " : "added "}</span>}
        {a && <del className="mono truncate">{before}</del>}
        {a && b && <span className="muted"> → </span>}
        {b && <ins className="mono truncate">{after}</ins>}
      </Cell>
    </>
  );
}

export function ByFields({ other }: { readonly other: OtherFile }) {
  const state = useScan(
    scan,
    useMemo(() => ({ other: other.blob }), [other]),
  );
  const [wanted, setWanted] = useState(-1);
  const chosen = Math.min(wanted, state.items.length - 1);

  if (!state.isCurrent) return null;
  if (state.error) return <EmptyState title="The fields cannot be compared">{state.error}</EmptyState>;
  if (state.status === "done" && state.count === 0) {
    return (
      <EmptyState icon={Equal} title="No field differs">
        Padding, and bytes that the layout does not describe, are compared only by bytes.
      </EmptyState>
    );
  }
  function choose({ a }: FieldDifference, index: number) {
    setWanted(index);
    if (a) void selectField(a.path);
  }
  return (
    <>
      <ResultList
        label="Differences"
        items={state.items}
        chosen={chosen}
        onChoose={choose}
        columns="minmax(0, 1fr) minmax(0, 2fr)"
      >
        {(difference) => <Cells {...difference} />}
      </ResultList>
      <ScanStatus scan={scan} state={state} noun="difference" chosen={chosen} />
    </>
  );
}
