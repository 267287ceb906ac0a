import { useEffect, useLayoutEffect, useRef, useState, type KeyboardEvent } from "react";
import { createPortal } from "react-dom";
import type uPlot from "uplot";
import { useTheme } from "../../store/theme";
import type { Envelope } from "../../worker/decode/jobs/plot";
import { chartData, createChart, elementNear, type ChartEvents } from "./drawing";

interface Props extends Omit<ChartEvents, "onClick"> {
  readonly label: string;
  readonly envelope: Envelope | undefined;
  /** The index of the selected element. */
  readonly marked: number | undefined;
  readonly onPick: (index: number) => void;
  readonly onKeyDown: (event: KeyboardEvent) => void;
}

export function Chart(props: Props) {
  const { label, envelope, marked, onKeyDown } = props;
  const holder = useRef<HTMLDivElement>(null);
  const latest = useRef(props);
  const theme = useTheme((state) => state.theme);
  const [chart, setChart] = useState<uPlot>();
  useLayoutEffect(() => void (latest.current = props));

  useEffect(() => {
    const element = holder.current;
    if (!element) return;
    const made: uPlot = createChart(element, {
      onDrag: (from, to) => latest.current.onDrag(from, to),
      onClick(event) {
        const { envelope, onPick } = latest.current;
        if (envelope) onPick(elementNear(made, envelope, event));
      },
      onWheel: (index, factor) => latest.current.onWheel(index, factor),
      onHover: (bucket) => latest.current.onHover(bucket),
    });
    const observer = new ResizeObserver(() =>
      made.setSize({ width: element.clientWidth, height: element.clientHeight }),
    );
    observer.observe(element);
    setChart(made);
    return () => {
      observer.disconnect();
      made.destroy();
    };
  }, [theme]);

  useEffect(() => {
    chart?.setData(envelope ? chartData(envelope) : [[], [], []]);
  }, [chart, envelope]);

  const last = envelope ? (Array.from(chartData(envelope)[0]).at(-1) ?? 0) : 0;
  const share =
    envelope && marked !== undefined && marked < envelope.to
      ? (marked - envelope.from) / (last - envelope.from || 1)
      : -1;
  return (
    <div className="plot" role="application" aria-label={label} tabIndex={0} onKeyDown={onKeyDown}>
      <div ref={holder} className="plot-canvas" />
      {chart &&
        share >= 0 &&
        createPortal(<div className="plot-mark" style={{ left: `${Math.min(1, share) * 100}%` }} />, chart.over)}
    </div>
  );
}
