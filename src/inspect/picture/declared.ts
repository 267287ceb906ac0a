/** The pictures that a layout marks with `[[image(...)]]`. */
import type { Attribute } from "../../layout/model";
import { evaluate } from "../../decode/evaluate";
import { Fault } from "../../decode/fault";
import type { FieldNode, StoredNode, Value } from "../../decode/node";
import { containing } from "../../decode/reach";
import { sliceOf } from "../../decode/stream";
import { is, isTrue, storedRange, toNumber, toSize, valueOf } from "../../decode/values";
import { Walk } from "../../decode/walk";
import { evenMasks, type Colouring, type Raster } from "./raster";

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
  const { space, start, end: limit } = (node.kind === "scalar" ? node.frame?.inner : undefined) ?? node.content;
  const first = node.kind === "scalar" && node.frame ? start : (node.region?.inner.start ?? node.start);
  const end = node.kind === "scalar" && node.frame ? limit : node.contentEnd();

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

  const height = number("height", Math.ceil((end - first) / (stride || 1)));
  const endian = isPlainBytes ? "little" : node.order.endian;
  const [isBottomUp, isRunLength] = [isTrue(argument("bottom_up")), isTrue(argument("rle"))];
  return {
    space,
    start: first,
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
