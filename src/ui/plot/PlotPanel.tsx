import { counted } from "../../text/counted";
import "./PlotPanel.css";
import { ChartLine, Maximize, ZoomIn, ZoomOut } from "lucide-react";
import { useState, type KeyboardEvent } from "react";
import { placeIn, useArrayChoice, type ArrayChoice } from "../../store/arrays";
import { selectField, useSelectedField } from "../../store/field";
import { useJob } from "../../store/job";
import type { ArrayInfo } from "../../worker/decode/jobs/arrays";
import type { Envelope } from "../../worker/decode/jobs/plot";
import { IconButton } from "../kit/Button";
import { EmptyState } from "../kit/EmptyState";
import { JobStatus } from "../kit/JobStatus";
import { PanelToolbar } from "../kit/PanelToolbar";
import { Select } from "../kit/Select";
import { Chart } from "./Chart";
import { panned, within, zoomed, type Range } from "./range";

/** Enough for one to each pixel of a wide panel. */
const BUCKETS = 2048;

function reading({ from, to, least, greatest }: Envelope, bucket: number | undefined): string | undefined {
  const [low = NaN, high = NaN] = bucket === undefined ? [] : [least[bucket], greatest[bucket]];
  if (bucket === undefined || Number.isNaN(low)) return undefined;
  const [first = 0, next = 0] = [bucket, bucket + 1].map((at) => from + Math.ceil((at * (to - from)) / least.length));
  const short = (value: number) => (Number.isInteger(value) ? value : Number(value.toPrecision(7)));
  const place =
    next - first > 1 ? `${first.toLocaleString("en")}–${(next - 1).toLocaleString("en")}` : first.toLocaleString("en");
  return `[${place}]  ${low === high ? short(low) : `${short(low)} to ${short(high)}`}`;
}

function ArrayPlot({ array, choice }: { readonly array: ArrayInfo; readonly choice: ArrayChoice }) {
  const selected = useSelectedField()?.path ?? "";
  const { index: marked, column: inElement } = placeIn(array.path, selected) ?? {};
  const columns = array.columns.filter(({ isNumeric }) => isNumeric);
  const [picked, setPicked] = useState<{ column: string; forField: string }>();
  const wishes = picked?.forField === selected ? [picked.column] : [inElement, picked?.column];
  const column = wishes.find((wish) => columns.some(({ path }) => path === wish)) ?? columns[0]?.path ?? "";
  const [range, setRange] = useState<Range>();
  const [hovered, setHovered] = useState<number>();
  const job = useJob("plot", { path: array.path, column, range, buckets: BUCKETS });
  const envelope = job.progress?.envelope ?? job.value;
  const count = envelope?.count ?? 0;
  const shown = range ?? { from: 0, to: count };

  function pick(near: number) {
    const index = Math.max(0, Math.min(Math.round(near), count - 1));
    const path = `${array.path}[${index}]${column && `.${column}`}`;
    choice.stayFor(path);
    void selectField(path);
    if (index < shown.from || index >= shown.to)
      setRange(within(index - (shown.to - shown.from) / 2, shown.to - shown.from, count));
  }

  const zoom = (factor: number, around = marked) => {
    const isInSight = around !== undefined && around >= shown.from && around < shown.to;
    setRange(zoomed(shown, factor, count, isInSight ? around : undefined));
  };

  function onKeyDown(event: KeyboardEvent) {
    const direction = event.key === "ArrowLeft" ? -1 : event.key === "ArrowRight" ? 1 : 0;
    if (event.ctrlKey || event.metaKey) return;
    if (direction && event.shiftKey) setRange(panned(shown, direction / 4, count));
    else if (direction)
      pick(marked === undefined ? shown.from : marked + direction * Math.ceil((shown.to - shown.from) / 200));
    else if (["+", "=", "-"].includes(event.key)) zoom(event.key === "-" ? 2 : 0.5);
    else if (event.key === "0") setRange(undefined);
    else return;
    event.preventDefault();
  }

  const isWhole = shown.to - shown.from >= count;
  const extent = isWhole
    ? counted(count, "element")
    : `${shown.from.toLocaleString("en")}–${(shown.to - 1).toLocaleString("en")} of ${count.toLocaleString("en")}`;
  return (
    <>
      <PanelToolbar>
        <Select
          label="Array"
          options={choice.all.map(({ path }) => ({ value: path, label: path }))}
          value={array.path}
          autoFocus={choice.isPicked}
          onChange={choice.choose}
        />
        {column && (
          <Select
            label="Column"
            options={columns.map(({ path }) => ({ value: path, label: path }))}
            value={column}
            onChange={(path) => setPicked({ column: path, forField: selected })}
          />
        )}
        <span className="plot-reading truncate muted">{envelope && (reading(envelope, hovered) ?? extent)}</span>
        <div className="plot-zoom">
          <IconButton icon={ZoomIn} label="Zoom in" onPress={() => zoom(0.5)} />
          <IconButton icon={ZoomOut} label="Zoom out" isDisabled={isWhole} onPress={() => zoom(2)} />
          <IconButton
            icon={Maximize}
            label="Show all elements"
            isDisabled={isWhole}
            onPress={() => setRange(undefined)}
          />
        </div>
      </PanelToolbar>
      <Chart
        label={`Plot of ${column || array.path}: arrow keys select an element, plus and minus zoom`}
        envelope={envelope}
        marked={marked}
        onKeyDown={onKeyDown}
        onPick={pick}
        onHover={setHovered}
        onDrag={(from, to) => setRange(within(from, to - from + 1, count))}
        onWheel={(index, factor) => zoom(factor, index)}
      />
      {!job.isRunning && job.value?.least.every(Number.isNaN) && (
        <p className="plot-note muted" role="status">
          Nothing to draw: no element here has a finite value.
        </p>
      )}
      <JobStatus label="Reading every element" job={job} fraction={job.progress?.fraction} />
    </>
  );
}

export function PlotPanel() {
  const choice = useArrayChoice("plot", ({ columns, isShort }) =>
    columns.some(({ isNumeric }) => isNumeric) ? (isShort ? 1 : 2) : 0,
  );
  if (choice.chosen) return <ArrayPlot key={choice.chosen.path} array={choice.chosen} choice={choice} />;
  return choice.isLoading ? null : (
    <EmptyState icon={ChartLine} title="No array of numbers to plot">
      Give the layout one, such as <code>f64 values[];</code>
    </EmptyState>
  );
}
