import "uplot/dist/uPlot.min.css";
import uPlot from "uplot";
import type { Envelope } from "../../worker/decode/jobs/plot";
import { longest, tickLabels } from "./ticks";

export interface ChartEvents {
  /** Positions are element indexes, not yet rounded. */
  onDrag(from: number, to: number): void;
  onClick(event: MouseEvent): void;
  onWheel(index: number, factor: number): void;
  onHover(bucket: number | undefined): void;
}

/** A click favours what is above or below it by this factor over what is beside it. */
const SIDEWAYS_COST = 4;

/** The index of the drawn element that is nearest to a click, so that a click on a spike gives the spike. */
export function elementNear(chart: uPlot, envelope: Envelope, { clientX, clientY }: MouseEvent): number {
  const box = chart.over.getBoundingClientRect();
  const [x, y] = [clientX - box.left, clientY - box.top];
  let best = { index: chart.posToVal(x, "x"), distance: Infinity };
  const consider = (indexes: Float64Array) => (value: number, bucket: number) => {
    const index = indexes[bucket] ?? NaN;
    const distance = Math.hypot((chart.valToPos(index, "x") - x) * SIDEWAYS_COST, chart.valToPos(value, "y") - y);
    if (distance < best.distance) best = { index, distance };
  };
  envelope.least.forEach(consider(envelope.leastAt));
  envelope.greatest.forEach(consider(envelope.greatestAt));
  return best.index;
}

function indexRange(indexes: ArrayLike<number>): [number, number] {
  const first = indexes[0] ?? 0;
  return [first, Math.max(indexes[indexes.length - 1] ?? 0, first + 1)];
}

export function chartData({ from, to, least, greatest }: Envelope): uPlot.AlignedData {
  const indexes = Array.from(least, (_, bucket) => from + Math.ceil((bucket * (to - from)) / least.length));
  const values = (all: Float64Array) => Array.from(all, (value) => (Number.isNaN(value) ? null : value));
  return [indexes, values(greatest), values(least)];
}

/** Colours are read once, so make the chart again when the theme changes. */
export function createChart(holder: HTMLElement, events: ChartEvents): uPlot {
  const style = getComputedStyle(holder);
  const colour = (name: string) => style.getPropertyValue(name).trim();
  const lines = { stroke: colour("--border"), width: 1 };
  const axis = {
    stroke: colour("--text-muted"),
    font: `11px ${colour("--font-ui")}`,
    grid: lines,
    ticks: { ...lines, size: 4 },
  };
  const series = {
    stroke: colour("--field-0"),
    width: 1.25,
    spanGaps: true,
    points: { size: 5, fill: colour("--field-0") },
  };
  const wholeSteps = Array.from({ length: 16 }, (_, power) => [1, 2, 5].map((step) => step * 10 ** power)).flat();
  let wasDragged = false;
  const chart = new uPlot(
    {
      width: holder.clientWidth,
      height: holder.clientHeight,
      padding: [12, 44, 0, 0],
      legend: { show: false },
      scales: { x: { time: false, range: ({ data }) => indexRange(data[0]) } },
      series: [{}, series, series],
      bands: [{ series: [1, 2], fill: `${colour("--field-0")}80` }],
      axes: [
        {
          ...axis,
          size: 28,
          space: 110,
          incrs: wholeSteps,
          values: (_, ticks) => ticks.map((tick) => tick.toLocaleString("en")),
        },
        {
          ...axis,
          size: (_, labels: string[] | null) => Math.max(longest(labels ?? []), 4) * 7 + 20,
          values: (_, ticks) => tickLabels(ticks),
        },
      ],
      cursor: { y: false, drag: { x: true, setScale: false, dist: 4 }, bind: { dblclick: () => null } },
      hooks: {
        setCursor: [({ cursor }) => events.onHover(cursor.idx ?? undefined)],
        setSelect: [
          (self) => {
            const { left, width } = self.select;
            if (width === 0) return;
            wasDragged = true;
            self.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
            events.onDrag(self.posToVal(left, "x"), self.posToVal(left + width, "x"));
          },
        ],
      },
    },
    [[], [], []],
    holder,
  );
  const indexAt = ({ clientX }: MouseEvent) => chart.posToVal(clientX - chart.over.getBoundingClientRect().left, "x");
  chart.over.addEventListener("pointerdown", () => (wasDragged = false));
  chart.over.addEventListener("click", (event) => wasDragged || events.onClick(event));
  chart.over.addEventListener("wheel", (event) => {
    event.preventDefault();
    events.onWheel(indexAt(event), event.deltaY < 0 ? 0.7 : 1 / 0.7);
  });
  return chart;
}
