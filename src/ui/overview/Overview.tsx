import "./Overview.css";
import { useEffect, useMemo, useRef, useState, type PointerEvent } from "react";
import { hexOffset } from "../../bytes/hex";
import { useBookmarks } from "../../store/bookmarks";
import { useFile } from "../../store/file";
import { hitScan } from "../../store/hits";
import { useJob } from "../../store/job";
import { dismissNotice, notify } from "../../store/notices";
import { createScan, passRunner, useScan } from "../../store/scan";
import { FILE_SPACE } from "../../store/selection";
import { useShown } from "../../store/shown";
import { useSurvey } from "../../store/survey";
import { useTheme } from "../../store/theme";
import { visibleText } from "../../text/visible";
import { paint, type Picture } from "./paint";
import { useOverview } from "./settings";

const NOTICE = "overview";
/** A field smaller than this share of the file would not show. */
const LEAST_SHARE = 1 / 2048;
/** Edits within this share of the file are drawn as one. */
const EDIT_GRAIN = 1 / 512;
/** Any fewer bytes look like noise. */
const FEWEST_BYTES = 64;
const SAMPLED = { isWhole: false };
const WHOLE = { isWhole: true };

const scan = createScan(passRunner("surveyBytes"), (cell) => cell);

scan.use.subscribe(({ request, status, progress }, before) => {
  if (request?.isWhole && status === "running") {
    const cancel = () => useOverview.setState({ wholeFileId: undefined });
    notify({ key: NOTICE, message: "Measuring the whole file", progress: { fraction: progress, cancel } });
  } else if (before.request?.isWhole) dismissNotice(NOTICE);
});

function describe({ cells, sections }: Picture, byteOffset: number): string {
  const cell = cells.findLast(({ from, to }) => byteOffset >= from && byteOffset < to);
  const section = sections.findLast(({ start, end }) => byteOffset * 8 >= start && byteOffset * 8 < end);
  const place = [hexOffset(byteOffset), ...(section ? [visibleText(section.path)] : [])].join(" · ");
  if (!cell) return place;
  const [zero, text, control, high] = cell.classes.map((share) => `${Math.round(share * 100)}%`);
  return [
    place,
    `Entropy ${cell.entropy.toFixed(2)} bits a byte${cell.isSampled ? ", from a sample" : ""}`,
    `${zero} zeros, ${text} text, ${control} other low bytes, ${high} high bytes`,
  ].join("\n");
}

function Strip() {
  const { shows, wholeFileId } = useOverview();
  const document = useFile((state) => state.document);
  const isWhole = useFile(({ file }) => file !== undefined && file.id === wholeFileId);
  const cells = useScan(
    scan,
    shows === "marks" || document.size < FEWEST_BYTES ? undefined : isWhole ? WHOLE : SAMPLED,
    isWhole ? undefined : Infinity,
  ).items;
  const isSurveyed = useSurvey(({ report }) => report?.isDone ?? false);
  const minBits = Math.max(1, document.size * 8 * LEAST_SHARE);
  const sections = useJob("sections", { minBits }, Number(isSurveyed)).value;
  const hits = hitScan.use(({ items }) => items);
  const { bookmarks } = useBookmarks();
  const edits = useMemo(() => document.changedRanges(0, document.size, document.size * EDIT_GRAIN), [document]);
  const picture = useMemo(
    () => ({ size: document.size, shows, cells, sections: sections ?? [], hits, edits, bookmarks }),
    [document, shows, cells, sections, hits, edits, bookmarks],
  );

  const canvas = useRef<HTMLCanvasElement>(null);
  const { theme } = useTheme();
  useEffect(() => {
    const element = canvas.current;
    if (!element) return;
    // An observer also reports once as it starts, just before the next frame is drawn.
    const observer = new ResizeObserver(() => paint(element, picture));
    observer.observe(element);
    return () => observer.disconnect();
  }, [picture, theme]);

  const [hint, setHint] = useState<string>();
  function onPointerMove({ currentTarget, clientY }: PointerEvent) {
    const { top, height } = currentTarget.getBoundingClientRect();
    setHint(
      describe(picture, Math.max(0, Math.min(picture.size - 1, Math.floor(((clientY - top) / height) * picture.size)))),
    );
  }
  return <canvas ref={canvas} className="overview" title={hint} onPointerMove={onPointerMove} />;
}

/** The whole file at a glance, behind the scrollbar's thumb. */
export function Overview() {
  return useShown().space === FILE_SPACE ? <Strip /> : null;
}
