/** Where a picture's pixels lie and what their bits mean, as a layout declares it or as the user chooses. */
import type { BitOrder, Endian } from "../bytes/order";
import { evaluate } from "../decode/program/expressions";
import { Fault } from "../decode/fault";
import type { FieldNode, Space, StoredNode, Value } from "../decode/node";
import { containing } from "../layout/walk";
import { sliceOf } from "../decode/stream";
import { is, isTrue, storedRange, toNumber, toSize, valueOf } from "../decode/program/values";
import { Walk } from "../decode/walk";
import type { Attribute } from "../layout/model";

/** Bits of a pixel's value, read as one integer. An absent alpha means opaque. */
interface Masks {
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
function evenMasks(channels: Channels, depth: number): Masks {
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

const MAX_PICTURES = 64;
const MAX_FIELDS_SEARCHED = 20_000;
const MAX_PALETTE = 65_536;

const isImage = ({ name }: Attribute) => name === "image";
const holdsPicture = containing((part) => part.kind === "field" && (part.attributes?.some(isImage) ?? false));

function imageOf(node: FieldNode): Attribute | undefined {
  const isField = node.kind !== "padding" && node.kind !== "computed" && node.parent?.kind === "struct";
  return isField ? node.field?.attributes?.find(isImage) : undefined;
}

/** Gives a function that lists the first pictures under a node. It may pause, and then resumes. */
export function pictureSearch(top: FieldNode): () => StoredNode[] {
  const found: StoredNode[] = [];
  let visits = 0;
  const walk = new Walk(top, {
    enter(node) {
      visits++;
      if (node.kind === "padding" || node.kind === "computed") return undefined;
      if (imageOf(node)) found.push(node);
      return holdsPicture(node.type) ? 0 : undefined;
    },
  });
  return () => {
    while (found.length < MAX_PICTURES && visits < MAX_FIELDS_SEARCHED && walk.step());
    return found;
  };
}

function hasWord(node: FieldNode, word: string): boolean {
  return imageOf(node)?.args.some(({ name, value }) => !name && value.kind === "name" && value.name === word) ?? false;
}

/** For a picture file that the browser is to draw: where its bytes are. */
export function nativeBytes(node: StoredNode): { space: string; from: number; to: number } | undefined {
  if (!hasWord(node, "native")) return undefined;
  const { space, start, end } = (node.kind === "scalar" ? node.frame?.inner : undefined) ?? storedRange(node);
  if (hasWord(node, "file")) return { space: space.id, from: 0, to: space.reader.size };
  return { space: space.id, from: Math.floor(start / 8), to: Math.floor(end / 8) };
}

/** An entry is a struct with `red`, `green` and `blue`, or else three bytes in the picture's order. */
function paletteOf(palette: Value, isBgr: boolean, depth: number): Uint8Array | undefined {
  if (!is(palette, "array")) return undefined;
  const colours: number[] = [];
  for (let index = 0, entry; index < Math.min(2 ** depth, MAX_PALETTE) && (entry = palette.child(index)); index++) {
    const struct = entry.kind === "struct" ? entry : undefined;
    const named = ["red", "green", "blue"].flatMap((name) => struct?.member(name) ?? []);
    const [first = 0, second = 0, third = 0] = sliceOf(storedRange(entry), 0, 3);
    colours.push(
      ...(named.length === 3
        ? named.map((part) => toNumber(valueOf(part)))
        : isBgr
          ? [third, second, first]
          : [first, second, third]),
    );
  }
  return Uint8Array.from(colours);
}

export function declaredRaster(node: StoredNode): Raster {
  const argument = (name: string): Value => {
    const expr = imageOf(node)?.args.find((each) => each.name === name)?.value;
    return expr && node.scope ? evaluate(expr, { ...node.scope, visible: Infinity }) : null;
  };
  const number = (name: string, otherwise?: number) => toSize(argument(name) ?? otherwise ?? null, name);
  const [width, depth, isBgr] = [number("width"), number("depth"), argument("order") === "bgr"];
  if (depth < 1 || (depth > 32 && depth !== 64)) throw new Fault(`a depth of ${depth} bits cannot be drawn`);
  const unit = number("row_align", 0) * 8 || 1;
  const stride = Math.ceil((width * depth) / unit) * unit;
  const framed = node.kind === "scalar" ? node.frame?.inner : undefined;
  const { space } = framed ?? node.content;
  const start = (framed ?? node.region?.inner ?? node).start;
  const end = framed?.end ?? node.contentEnd();

  const mask = (name: string) => number(`${name}_mask`, 0) >>> 0;
  const masks = { red: mask("red"), green: mask("green"), blue: mask("blue"), alpha: mask("alpha") };
  const isMasked = masks.red + masks.green + masks.blue > 0;
  const colours = depth <= 8 || (depth <= 16 && !isMasked) ? paletteOf(argument("palette"), isBgr, depth) : undefined;
  const isPlainBytes = !isMasked && depth >= 24;
  let colouring: Colouring = { kind: "masks", masks };
  if (depth === 64) colouring = { kind: "linear" };
  else if (colours?.length) colouring = { kind: "palette", colours };
  else if (!isMasked)
    colouring = {
      kind: "masks",
      masks: {
        ...evenMasks(isPlainBytes ? (isBgr ? "rgb" : "bgr") : "y", isPlainBytes ? 24 : depth),
        alpha: masks.alpha,
      },
    };

  const height = number("height", Math.ceil((end - start) / (stride || 1)));
  const endian = isPlainBytes ? "little" : node.order.endian;
  const [isBottomUp, isRunLength] = [isTrue(argument("bottom_up")), isTrue(argument("rle"))];
  return {
    space,
    start,
    end,
    width,
    height,
    depth,
    stride,
    isBottomUp,
    isRunLength,
    endian,
    bitOrder: node.order.bitOrder,
    colouring,
  };
}
