/** Where a picture's pixels lie, and what their bits mean. */
import type { BitOrder, Endian } from "../../bytes/order";
import type { Space } from "../../decode/node";

/** Bits of a pixel's value, read as one integer. An absent alpha means opaque. */
export interface Masks {
  readonly red: number;
  readonly green: number;
  readonly blue: number;
  readonly alpha: number;
}

export type Colouring =
  | { readonly kind: "masks"; readonly masks: Masks }
  /** Red, green and blue for each index. */
  | { readonly kind: "palette"; readonly colours: Uint8Array }
  /** Blue, green, red and alpha, each linear light in 16 bits, of which 13 are the fraction. */
  | { readonly kind: "linear" };

export interface Raster {
  readonly space: Space;
  /** In bits, like `end` and `stride`. */
  readonly start: number;
  readonly end: number;
  readonly width: number;
  readonly height: number;
  readonly depth: number;
  readonly stride: number;
  readonly isBottomUp: boolean;
  /** Coded in runs, as in BMP. */
  readonly isRunLength: boolean;
  readonly endian: Endian;
  readonly bitOrder: BitOrder;
  readonly colouring: Colouring;
}

/** The most pixels that are drawn along a side; a larger picture is sampled. */
export const MAX_SIDE = 2048;

/** From the most significant bits of the value to the least. `x` is unused, and `y` is grey. */
export type Channels = (typeof CHANNEL_ORDERS)[number];

const CHANNEL_ORDERS = ["y", "rgb", "bgr", "rgba", "bgra", "argb", "abgr", "xrgb", "xbgr", "rgbx", "bgrx"] as const;

/** Shares a pixel's bits equally among channels; green takes what is left over, as in 5-6-5. */
export function evenMasks(channels: Channels, depth: number): Masks {
  const masks = { red: 0, green: 0, blue: 0, alpha: 0 };
  let below = depth;
  for (const channel of channels) {
    const bits = Math.floor(depth / channels.length) + (channel === "g" ? depth % channels.length : 0);
    below -= bits;
    const mask = (2 ** bits - 1) * 2 ** below;
    if (channel === "r" || channel === "y") masks.red = mask;
    if (channel === "g" || channel === "y") masks.green = mask;
    if (channel === "b" || channel === "y") masks.blue = mask;
    if (channel === "a") masks.alpha = mask;
  }
  return masks;
}

/** Bytes seen as pixels by the user's own choice. */
export interface RawPicture {
  readonly from: number;
  readonly to: number;
  readonly width: number;
  /** The most rows to show. */
  readonly rows: number;
  /** Bytes from one row to the next; absent where rows follow one another with no gap. */
  readonly strideBytes?: number;
  readonly depth: number;
  /** In the order that they are stored. */
  readonly channels: Channels;
  readonly isLittleEndian: boolean;
  /** Shows only this bit of each channel, 0 being its lowest. */
  readonly plane?: number;
  readonly isBottomUp: boolean;
}

export function rawRaster(space: Space, raw: RawPicture): Raster {
  const { width, depth, plane, isBottomUp } = raw;
  const [start, end] = [Math.min(raw.from, space.reader.size) * 8, Math.min(raw.to, space.reader.size) * 8];
  const stride = raw.strideBytes === undefined ? width * depth : raw.strideBytes * 8;
  const all = evenMasks(raw.channels, depth);
  const only = (mask: number) => (plane === undefined ? mask : (((mask & -mask) << plane) & mask) >>> 0);
  const masks = {
    red: only(all.red),
    green: only(all.green),
    blue: only(all.blue),
    alpha: plane === undefined ? all.alpha : 0,
  };
  const height = Math.min(Math.max(0, Math.ceil((end - start) / stride)), raw.rows);
  const endian = raw.isLittleEndian ? "little" : "big";
  return {
    space,
    start,
    end,
    width,
    height,
    depth,
    stride,
    isBottomUp,
    isRunLength: false,
    endian,
    bitOrder: "msb",
    colouring: { kind: "masks", masks },
  };
}

/** The nearest that the settings of raw pixels come to a picture. Undefined where its rows cannot be given by them. */
export function rawLike(raster: Raster): Omit<RawPicture, "rows"> | undefined {
  const { start, end, width, height, depth, stride, colouring, isBottomUp } = raster;
  const isPacked = stride === width * depth;
  if (raster.isRunLength || depth > 32 || width === 0 || start % 8 !== 0 || (!isPacked && stride % 8 !== 0))
    return undefined;
  const hasMasks = (channels: Channels) => {
    const even = evenMasks(channels, depth);
    return (
      colouring.kind === "masks" &&
      (["red", "green", "blue", "alpha"] as const).every((name) => even[name] === colouring.masks[name])
    );
  };
  const channels = CHANNEL_ORDERS.find(hasMasks) ?? (colouring.kind === "palette" ? "y" : "rgb");
  const isSwapped = raster.endian === "little" && depth > 8;
  // Whole bytes are named in the order that they are stored.
  const stored =
    isSwapped && depth === channels.length * 8
      ? CHANNEL_ORDERS.find((order) => order === [...channels].reverse().join(""))
      : undefined;
  return {
    from: start / 8,
    to: Math.ceil(Math.min(end, start + height * stride) / 8),
    width,
    strideBytes: isPacked ? undefined : stride / 8,
    depth,
    channels: stored ?? channels,
    isLittleEndian: isSwapped && !stored,
    isBottomUp,
  };
}
