import type { CSSProperties } from "react";

/** A side of at most this many pixels is drawn with hard edges, so that single pixels can be told apart. */
const CRISP_SIDE = 512;

/** Fits a picture into its container. */
export function frameStyle(width: number, height: number): CSSProperties {
  return {
    width: `min(100cqw, ${(100 * width) / height}cqh)`,
    aspectRatio: `${width} / ${height}`,
    imageRendering: Math.max(width, height) <= CRISP_SIDE ? "pixelated" : "auto",
  };
}

/** Fills the container's width, which alone then decides how large a pixel is. */
export function scrolledFrameStyle(width: number, height: number): CSSProperties {
  return { ...frameStyle(width, 1), width: "100%", aspectRatio: `${width} / ${height}` };
}
