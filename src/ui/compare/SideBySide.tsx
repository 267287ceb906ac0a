import { useEffect, useMemo, useSyncExternalStore, type KeyboardEvent } from "react";
import { byteIn, type ByteWindow } from "../../document/pages";
import { PieceTree } from "../../document/tree";
import { useFile } from "../../store/file";
import { pagesOf } from "../../store/pages";
import { selectBytes } from "../../store/selection";
import { useWidth } from "../grid/bytes/useWidth";
import { rowAfterKey } from "../grid/scroll";
import { useBytes } from "../grid/useBytes";
import { useVirtualRows } from "../grid/useVirtualRows";
import { VirtualRows } from "../grid/VirtualRows";
import type { Alignment, Slot } from "./alignment";
import type { OtherFile } from "./other";

const ROW_HEIGHT = 22;
/** How many rows are shown above the chosen difference. */
const LEAD_ROWS = 2;
const CHARACTER_PIXELS = 7.3;

function useOtherBytes(blob: Blob, from: number, to: number): ByteWindow {
  const pages = pagesOf(blob);
  const document = useMemo(() => PieceTree.ofFile(blob.size), [blob]);
  useSyncExternalStore(pages.subscribe, () => pages.arrivals);
  return pages.window(document, from, to);
}

interface HalfProps {
  readonly side: "a" | "b";
  readonly slots: readonly Slot[];
  readonly offset: string;
  readonly window: ByteWindow;
}

function Half({ side, slots, offset, window }: HalfProps) {
  const Changed = side === "a" ? "del" : "ins";
  return (
    <div role="cell" className="compare-half">
      <span className="muted">{offset}</span>
      {slots.map((slot, index) => {
        const at = slot[side];
        if (at === undefined) return <span key={index} className="compare-gap" />;
        const digits = byteIn(window, at)?.toString(16).toUpperCase().padStart(2, "0") ?? "··";
        const Tag = slot.isDifferent ? Changed : "span";
        return (
          <Tag
            key={index}
            onClick={() => slot.a !== undefined && selectBytes(slot.a, slot.a + 1, { origin: "compare" })}
          >
            {digits}{" "}
          </Tag>
        );
      })}
    </div>
  );
}

interface Props {
  readonly alignment: Alignment;
  readonly other: OtherFile;
  /** Scrolled into view when it changes. */
  readonly position: number | undefined;
}

export function SideBySide({ alignment, other, position }: Props) {
  const digits = Math.max(
    4,
    Math.max(
      useFile(({ document }) => document.size),
      other.blob.size,
    ).toString(16).length,
  );
  const [frame, width] = useWidth();
  const rowBytes = [16, 8].find((bytes) => 2 * (digits + 4 + 3 * bytes) * CHARACTER_PIXELS <= width) ?? 4;
  const scroll = useVirtualRows({ count: Math.ceil(alignment.length / rowBytes), rowHeight: ROW_HEIGHT });
  const { scrollTo, viewHeight, count } = scroll;
  const row = position === undefined ? undefined : Math.floor(position / rowBytes);
  const canReveal = viewHeight > 0 && count > 0;
  useEffect(() => {
    if (row !== undefined && canReveal) scrollTo(row - LEAD_ROWS);
  }, [row, scrollTo, canReveal]);

  const [from, to] = [alignment.offsetsFrom(scroll.first * rowBytes), alignment.offsetsFrom(scroll.end * rowBytes)];
  const windows = { a: useBytes(from.a, to.a), b: useOtherBytes(other.blob, from.b, to.b) };

  function onKeyDown(event: KeyboardEvent) {
    const top = rowAfterKey(event.key, scroll.first, scroll);
    if (top === undefined) return;
    event.preventDefault();
    scroll.scrollTo(top);
  }

  return (
    <div ref={frame} className="compare-sides mono">
      <VirtualRows
        scroll={scroll}
        label="Both files, side by side"
        role="table"
        aria-rowcount={count}
        tabIndex={0}
        onKeyDown={onKeyDown}
      >
        {scroll.rows.map((index) => {
          const start = index * rowBytes;
          const slots = Array.from({ length: Math.min(rowBytes, alignment.length - start) }, (_, column) =>
            alignment.at(start + column),
          );
          const offsets = alignment.offsetsFrom(start);
          return (
            <div key={index} role="row" aria-rowindex={index + 1} style={{ height: ROW_HEIGHT }}>
              {(["a", "b"] as const).map((side) => (
                <Half
                  key={side}
                  side={side}
                  slots={slots}
                  window={windows[side]}
                  offset={offsets[side].toString(16).toUpperCase().padStart(digits, "0")}
                />
              ))}
            </div>
          );
        })}
      </VirtualRows>
    </div>
  );
}
