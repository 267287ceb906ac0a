import { Equal } from "lucide-react";
import { useMemo, useState } from "react";
import { hexOffset } from "../../bytes/hex";
import type { Difference } from "../../scan/compare/bytes";
import { useFile } from "../../store/file";
import { createScan, passRunner, useScan } from "../../store/scan";
import { selectBytes } from "../../store/selection";
import { Cell, offsetWidth, ResultList } from "../grid/ResultList";
import { EmptyState } from "../kit/EmptyState";
import { ScanStatus } from "../kit/ScanStatus";
import { Alignment } from "./alignment";
import type { OtherFile } from "./other";
import { SideBySide } from "./SideBySide";

const scan = createScan(passRunner("compareBytes"));

function describe({ fromA, toA, fromB, toB }: Difference): string {
  const [before, after] = [(toA - fromA).toLocaleString("en"), (toB - fromB).toLocaleString("en")];
  if (toA === fromA) return `${after} added`;
  if (toB === fromB) return `${before} removed`;
  return before === after ? `${before} changed` : `${before} → ${after} bytes`;
}

export function ByBytes({ other, realigns }: { readonly other: OtherFile; readonly realigns: boolean }) {
  const request = useMemo(() => ({ other: other.blob, realigns }), [other, realigns]);
  const state = useScan(scan, request);
  const size = useFile(({ document }) => document.size);
  const { items, count, status, error } = state;
  const isWhole = status === "done" && count === items.length;
  const alignment = useMemo(() => new Alignment(items, isWhole ? size : undefined), [items, isWhole, size]);
  const [wanted, setWanted] = useState(0);
  const chosen = Math.min(wanted, items.length - 1);

  if (!state.isCurrent) return null;
  if (error) return <EmptyState title="The files cannot be compared">{error}</EmptyState>;
  if (isWhole && count === 0) return <EmptyState icon={Equal} title="The files are identical" />;
  function choose({ fromA, toA }: Difference, index: number) {
    setWanted(index);
    selectBytes(fromA, toA, { origin: "compare" });
  }
  return (
    <>
      <div className="compare-bytes">
        <div className="compare-list">
          <ResultList
            label="Differences"
            items={items}
            chosen={chosen}
            onChoose={choose}
            columns={`${offsetWidth(size)} minmax(0, 1fr)`}
          >
            {(difference) => (
              <>
                <Cell className="result-offset">{hexOffset(difference.fromA)}</Cell>
                <Cell title={describe(difference)}>{describe(difference)}</Cell>
              </>
            )}
          </ResultList>
        </div>
        <SideBySide alignment={alignment} other={other} position={alignment.starts[chosen]} />
      </div>
      <ScanStatus scan={scan} state={state} noun="difference" chosen={chosen} />
    </>
  );
}
