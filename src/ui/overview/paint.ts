/** Draws the strip. Each kind of mark has a place and a shape of its own, as well as a colour. */
import type { Extent } from "../../scan/input";
import type { OverviewCell } from "../../scan/overview";
import type { Section } from "../../worker/decode/jobs/spans";

export interface Picture {
  readonly size: number;
  readonly shows: "entropy" | "classes" | "marks";
  readonly cells: readonly OverviewCell[];
  readonly sections: readonly Section[];
  readonly hits: readonly { readonly bitFrom: number }[];
  readonly edits: readonly Extent[];
  readonly bookmarks: readonly Extent[];
}

const FIELD_LANE = 3;
/** For zeros, text, other low bytes and high bytes. */
const CLASS_COLOURS = ["--border", "--field-2", "--field-0", "--field-3"];

export function paint(canvas: HTMLCanvasElement, picture: Picture): void {
  const { clientWidth: width, clientHeight: height } = canvas;
  const context = canvas.getContext("2d");
  canvas.width = Math.round(width * devicePixelRatio);
  canvas.height = Math.round(height * devicePixelRatio);
  if (!context || picture.size === 0) return;
  context.scale(devicePixelRatio, devicePixelRatio);
  const style = getComputedStyle(canvas);
  const colour = (name: string) => style.getPropertyValue(name);
  const yOf = (byteOffset: number) => Math.round((byteOffset / picture.size) * height);
  const band = (fill: string, { from, to }: Extent, x: number, breadth: number, least = 0) => {
    const length = Math.max(least, yOf(to) - yOf(from));
    context.fillStyle = fill;
    context.fillRect(x, Math.min(yOf(from), height - length), breadth, length);
  };

  const [left, breadth] = [FIELD_LANE + 1, width - FIELD_LANE - 1];
  const [ground, bar, dense] = [colour("--bg-raised"), colour("--field-0"), colour("--field-3")];
  const classColours = CLASS_COLOURS.map(colour);
  for (const cell of picture.shows === "marks" ? [] : picture.cells) {
    band(ground, cell, left, breadth);
    context.globalAlpha = picture.shows === "entropy" ? 0.25 + 0.35 * cell.disorder : 0.6;
    if (picture.shows === "entropy") band(cell.disorder > 0.95 ? dense : bar, cell, left, breadth * cell.disorder);
    else
      cell.classes.reduce(
        (x, share, index) => (band(classColours[index] ?? bar, cell, x, breadth * share), x + breadth * share),
        left,
      );
    context.globalAlpha = 1;
  }
  for (const { start, end, colour: index } of picture.sections) {
    band(colour(`--field-${index}`), { from: start / 8, to: end / 8 }, 0, FIELD_LANE, 1);
  }

  const changed = colour("--changed");
  for (const edit of picture.edits) band(changed, edit, left, 6, 3);
  context.fillStyle = colour("--text");
  let lastY = -Infinity;
  for (const { bitFrom } of picture.hits) {
    const y = Math.min(yOf(bitFrom / 8), height - 2);
    if (y !== lastY) context.fillRect(width - 8, (lastY = y), 8, 2);
  }
  context.fillStyle = colour("--ok");
  for (const { from } of picture.bookmarks) {
    const y = Math.min(Math.max(yOf(from), 4), height - 4);
    context.fill(new Path2D(`M${left} ${y - 4}l9 4l-9 4z`));
  }
}
