import { ChevronDown, ChevronRight, Equal } from "lucide-react";
import { useMemo, useState } from "react";
import type { FieldDifference, FieldSide } from "../../inspect/compare";
import { askDecoder, useDecoder } from "../../store/decoder";
import { selectField } from "../../store/field";
import { jobRunner } from "../../store/job-scan";
import { reportFailure } from "../../store/notices";
import { createScan, useScan } from "../../store/scan";
import { visibleText } from "../../text/visible";
import { Cell, ResultList } from "../grid/ResultList";
import { EmptyState } from "../kit/EmptyState";
import { KeepEnd } from "../kit/KeepEnd";
import { ScanStatus } from "../kit/ScanStatus";
import type { OtherFile } from "./other";

const scan = createScan(jobRunner("compareFields"));
useDecoder.subscribe(({ inUse }, before) => inUse !== before.inUse && scan.clear());

/** A difference, or at a depth above 0 a field inside one that was added. */
interface Line extends FieldDifference {
  readonly depth: number;
  /** Of its difference, among all. */
  readonly index: number;
  /** Absent where it cannot be opened. */
  readonly isOpen?: boolean;
}

/** The fields inside each that is open, by its path in the other file. */
type Opened = ReadonlyMap<string, readonly FieldSide[]>;

function linesOf(items: readonly FieldDifference[], opened: Opened | undefined): Line[] {
  const lines = ({ a, b }: FieldDifference, index: number, depth: number): Line[] => {
    if (a || !b?.hasChildren) return [{ a, b, index, depth }];
    const children = opened?.get(b.path);
    const inside = children?.flatMap((child) => lines({ b: child }, index, depth + 1)) ?? [];
    return [{ b, index, depth, isOpen: children !== undefined }, ...inside];
  };
  return items.flatMap((item, index) => lines(item, index, 0));
}

function Cells({ line: { a, b, depth, isOpen } }: { readonly line: Line }) {
  const Twisty = isOpen ? ChevronDown : ChevronRight;
  const path = visibleText(a?.path ?? b?.path ?? "");
  const [before, after] = [visibleText(a?.value ?? ""), visibleText(b?.value ?? "")];
  return (
    <>
      <Cell
        className="compare-path"
        title={a && b && a.path !== b.path ? `${path}, which is ${visibleText(b.path)} in the other file` : path}
      >
        <span style={{ width: depth * 18 }} />
        {isOpen !== undefined && <Twisty role="img" aria-hidden={false} aria-label={isOpen ? "open" : "closed"} />}
        <KeepEnd text={path} />
      </Cell>
      <Cell className="compare-values" title={[before, after].filter(Boolean).join(" → ")}>
        {!(a && b) && depth === 0 && <span className="muted">{a ? "removed " : "added "}</span>}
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
  const { items } = state;
  const [opened, setOpened] = useState<{ items: typeof items; fields: Opened }>();
  const lines = useMemo(() => linesOf(items, opened?.items === items ? opened.fields : undefined), [items, opened]);
  const chosen = Math.min(wanted, lines.length - 1);

  if (!state.isCurrent) return null;
  if (state.error) return <EmptyState title="The fields cannot be compared">{state.error}</EmptyState>;
  if (state.status === "done" && state.count === 0) {
    return (
      <EmptyState icon={Equal} title="No field differs">
        Padding, and bytes that the layout does not describe, are compared only by bytes.
      </EmptyState>
    );
  }
  async function setOpen({ b }: Line, isOpen: boolean) {
    if (!b) return;
    const children = isOpen ? await askDecoder("otherChildren", { other: other.blob, path: b.path }) : undefined;
    setOpened((last) => {
      const fields = new Map(last?.items === items ? last.fields : []);
      if (children) fields.set(b.path, children);
      else fields.delete(b.path);
      return { items, fields };
    });
  }
  function toggle(line: Line) {
    if (line.isOpen !== undefined) void reportFailure(() => setOpen(line, !line.isOpen));
  }
  function choose({ a }: Line, index: number) {
    setWanted(index);
    if (a) void selectField(a.path);
  }
  return (
    <>
      <ResultList
        label="Differences"
        items={lines}
        chosen={chosen}
        onChoose={choose}
        onPress={toggle}
        columns="minmax(0, 1fr) minmax(0, 2fr)"
      >
        {(line) => <Cells line={line} />}
      </ResultList>
      <ScanStatus scan={scan} state={state} noun="difference" chosen={lines[chosen]?.index ?? -1} />
    </>
  );
}
