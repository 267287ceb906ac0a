import "./picture.css";
import { useLayoutEffect, useRef, useState, type KeyboardEvent, type MouseEvent } from "react";
import type { Bitmap, Pixel } from "../../inspect/pixels";
import { askDecoder } from "../../store/decoder";
import { useJob } from "../../store/job";
import { select, useSelection } from "../../store/selection";
import type { PictureSource } from "../../worker/decode/jobs/pictures";
import { EmptyState } from "../kit/EmptyState";
import { JobStatus } from "../kit/JobStatus";
import { frameStyle, scrolledFrameStyle } from "./frame";

const ORIGIN = "picture";
const MOVES: Readonly<Record<string, Pixel>> = {
  ArrowLeft: { x: -1, y: 0 },
  ArrowRight: { x: 1, y: 0 },
  ArrowUp: { x: 0, y: -1 },
  ArrowDown: { x: 0, y: 1 },
};

function colourOf({ pixels, width, stepX, stepY }: Bitmap, { x, y }: Pixel): string {
  const at = (y * width + x) * 4;
  const hex = Array.from(pixels.subarray(at, at + (pixels[at + 3] === 255 ? 3 : 4)), (part) =>
    part.toString(16).padStart(2, "0"),
  );
  return stepX * stepY === 1 ? ` #${hex.join("").toUpperCase()}` : "";
}

interface Props {
  readonly source: PictureSource;
  /** Fills the width and scrolls, for a picture that may be far taller than it is wide. */
  readonly isScrolled?: boolean;
}

/** A picture from our own decode. Its pixels and their bits select each other. */
export function DecodedPicture({ source, isScrolled }: Props) {
  const job = useJob("picture", source);
  const picture = job.value;
  const { selection, origin } = useSelection();
  const { value: found } = useJob(
    "pixelAt",
    picture ? { source, space: selection.space, bit: selection.bitFrom } : undefined,
  );
  const [picked, setPicked] = useState<Pixel>();
  const canvas = useRef<HTMLCanvasElement>(null);

  useLayoutEffect(() => {
    const bitmap = picture?.bitmap;
    if (bitmap) canvas.current?.getContext("2d")?.putImageData(new ImageData(bitmap.pixels, bitmap.width), 0, 0);
  }, [picture]);

  const status = <JobStatus label="Drawing" job={job} fraction={job.progress} />;
  if (!picture)
    return picture === null ? (
      <EmptyState title="The picture has no pixels" />
    ) : (
      <>
        <div className="picture" />
        {status}
      </>
    );
  const { width, height, depth, bitmap } = picture;
  const marked = origin === ORIGIN ? picked : found;

  async function pick({ x, y }: Pixel) {
    const pixel = { x: Math.max(0, Math.min(x, width - 1)), y: Math.max(0, Math.min(y, height - 1)) };
    setPicked(pixel);
    const bits = await askDecoder("pixelBits", { source, pixel });
    if (bits) select({ space: bits.space, bitFrom: bits.start, bitTo: bits.end }, { origin: ORIGIN });
  }

  function onClick({ currentTarget, clientX, clientY }: MouseEvent) {
    const box = currentTarget.getBoundingClientRect();
    void pick({
      x: Math.floor(((clientX - box.left) / box.width) * width),
      y: Math.floor(((clientY - box.top) / box.height) * height),
    });
  }

  function onKeyDown(event: KeyboardEvent) {
    const move = MOVES[event.key];
    if (!move) return;
    event.preventDefault();
    void pick(marked ? { x: marked.x + move.x, y: marked.y + move.y } : { x: 0, y: 0 });
  }

  const percent = (part: number, whole: number) => `${(100 * part) / whole}%`;
  const style = isScrolled ? scrolledFrameStyle(bitmap.width, bitmap.height) : frameStyle(width, height);
  const sampled = bitmap.stepX * bitmap.stepY > 1 ? ", sampled" : "";
  return (
    <>
      <div className="picture" data-scrolled={isScrolled || undefined}>
        <div
          className="picture-frame"
          style={style}
          role="application"
          aria-label="Picture: arrow keys select a pixel"
          tabIndex={0}
          onClick={onClick}
          onKeyDown={onKeyDown}
        >
          <canvas ref={canvas} width={bitmap.width} height={bitmap.height} />
          {marked && (
            <div
              className="picture-mark"
              style={{
                left: percent(marked.x, width),
                top: percent(marked.y, height),
                width: percent(1, width),
                height: percent(1, height),
              }}
            />
          )}
        </div>
      </div>
      <div className="picture-caption truncate" role="status">
        {marked
          ? `Pixel ${marked.x}, ${marked.y}${colourOf(bitmap, marked)}`
          : `${width} × ${height}, ${depth} bits${sampled}`}
      </div>
      {status}
    </>
  );
}
