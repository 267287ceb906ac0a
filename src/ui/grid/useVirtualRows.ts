import { useVirtualizer } from "@tanstack/react-virtual";
import { useEffect, useLayoutEffect, useState, useSyncExternalStore } from "react";
import { slowPasses } from "../../store/scan";
import { attachGestures } from "./gestures";
import { ScrollModel } from "./scroll";

/** The virtualizer spends memory on each item it knows of, so it is shown only a window that slides along the list. */
const WINDOW_ROWS = 2048;
const SLIDE_ROWS = WINDOW_ROWS / 2;

export function windowStart(top: number): number {
  return top - (top % SLIDE_ROWS);
}

interface Options {
  readonly count: number;
  /** In CSS pixels, the same for every row. */
  readonly rowHeight: number;
  readonly initialTop?: number;
}

export interface VirtualScroll extends Pick<ScrollModel, "top" | "reveal" | "scrollTo"> {
  readonly count: number;
  readonly rowHeight: number;
  readonly viewHeight: number;
  /** The rows in view, which are `first` up to `end`. */
  readonly rows: readonly number[];
  readonly first: number;
  readonly end: number;
  /** How far Page Down goes. */
  readonly pageRows: number;
  readonly model: ScrollModel;
  readonly viewport: HTMLElement | null;
  readonly attach: (viewport: HTMLElement | null) => void;
}

/** Scrolls a list of any length. Give the result to `VirtualRows`. `reveal` and `scrollTo` never change identity. */
export function useVirtualRows({ count, rowHeight, initialTop }: Options): VirtualScroll {
  const [model] = useState(() => new ScrollModel(initialTop));
  const [viewport, attach] = useState<HTMLElement | null>(null);
  const top = useSyncExternalStore(model.subscribe, () => model.top);
  const start = windowStart(top);

  const virtualizer = useVirtualizer({
    count: Math.max(Math.min(count - start, WINDOW_ROWS), 0),
    estimateSize: () => rowHeight,
    overscan: 0,
    useFlushSync: false,
    getScrollElement: () => viewport,
    scrollToFn: () => undefined,
    observeElementOffset: (instance, report) => {
      const follow = () => report((model.top - windowStart(model.top)) * instance.options.estimateSize(0), false);
      follow();
      return model.subscribe(follow);
    },
  });
  const viewHeight = virtualizer.scrollRect?.height ?? 0;

  useLayoutEffect(() => virtualizer.measure(), [virtualizer, rowHeight]);
  useLayoutEffect(() => model.resize({ count, rowHeight, viewHeight }), [model, count, rowHeight, viewHeight]);
  useEffect(() => (viewport ? attachGestures(viewport, model) : undefined), [viewport, model]);
  useEffect(() => model.subscribe(slowPasses), [model]);

  const rows = virtualizer.getVirtualIndexes().map((index) => start + index);
  const first = rows[0] ?? Math.min(Math.floor(top), count);
  const pageRows = Math.max(Math.floor(viewHeight / rowHeight) - 1, 1);
  const { reveal, scrollTo } = model;
  const end = first + rows.length;
  return { count, rowHeight, viewHeight, top, rows, first, end, pageRows, reveal, scrollTo, model, viewport, attach };
}
