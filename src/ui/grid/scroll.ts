export type Alignment = "nearest" | "center" | "start";

export interface ScrollExtent {
  readonly count: number;
  readonly rowHeight: number;
  readonly viewHeight: number;
}

/**
 * The scroll position of a list, in rows. No element is ever as tall as the list, which browsers would not allow,
 * so a step is as exact at row three billion as at row three.
 */
export class ScrollModel {
  /** The row at the top edge, with the fraction of it that is hidden. */
  top: number;
  private extent: ScrollExtent = { count: 0, rowHeight: 1, viewHeight: 0 };
  private waiting: { row: number; alignment: Alignment } | undefined;
  private readonly listeners = new Set<() => void>();

  constructor(top = 0) {
    this.top = top;
  }

  get viewRows(): number {
    return this.extent.viewHeight / this.extent.rowHeight;
  }

  get maxTop(): number {
    return Math.max(this.extent.count - this.viewRows, 0);
  }

  readonly subscribe = (listener: () => void): (() => void) => {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  };

  resize(extent: ScrollExtent): void {
    this.extent = extent;
    if (extent.viewHeight === 0) return;
    const { waiting } = this;
    this.waiting = undefined;
    this.scrollTo(this.top);
    if (waiting) this.reveal(waiting.row, waiting.alignment);
  }

  /** Returns whether the list moved. */
  readonly scrollTo = (top: number): boolean => {
    const clamped = Math.max(Math.min(top, this.maxTop), 0);
    if (clamped === this.top) return false;
    this.top = clamped;
    for (const listener of this.listeners) listener();
    return true;
  };

  scrollByPixels(pixels: number): boolean {
    return this.scrollTo(this.top + pixels / this.extent.rowHeight);
  }

  /** Only "start" moves a row that is already in full view. Before the list has a height, the request waits for one. */
  readonly reveal = (row: number, alignment: Alignment = "nearest"): void => {
    const { top, viewRows } = this;
    if (viewRows === 0) this.waiting = { row, alignment };
    else if (alignment === "start") this.scrollTo(row);
    else if (row >= top && row + 1 <= top + viewRows) return;
    else if (alignment === "center") this.scrollTo(row - Math.floor((viewRows - 1) / 2));
    else this.scrollTo(row < top ? row : row + 1 - viewRows);
  };
}

/** The row that a key leads to in a list, or undefined if the key is not one that moves. */
export function rowAfterKey(key: string, row: number, list: { count: number; pageRows: number }): number | undefined {
  const targets: Partial<Record<string, number>> = {
    ArrowUp: row - 1,
    ArrowDown: row + 1,
    PageUp: row - list.pageRows,
    PageDown: row + list.pageRows,
    Home: 0,
    End: list.count - 1,
  };
  const target = targets[key];
  return target === undefined ? undefined : Math.max(Math.min(target, list.count - 1), 0);
}
