import type { Interval } from "../../../decode/problems/survey";
import {
  declaredRaster,
  nativeBytes,
  pictureSearch,
  rawLike,
  rawRaster,
  type Raster,
  type RawPicture,
} from "../../../inspect/picture";
import { bitsOfPixel, Painter, pixelAtBit, type Bitmap, type Pixel } from "../../../inspect/pixels";
import { transformedSpace } from "../../../inspect/family";
import type { Tree } from "../../../decode/tree/tree";
import type { Job, JobContext } from "../job";

/** A field marked as a picture, or bytes of a space. */
export type PictureSource = { readonly path: string } | { readonly space: string; readonly raw: RawPicture };

export interface Picture {
  /** In the picture's own pixels. */
  readonly width: number;
  readonly height: number;
  readonly depth: number;
  readonly bitmap: Bitmap;
}

function rasterOf(tree: Tree, source: PictureSource): Raster | undefined {
  const node = tree.nodeAt("path" in source ? source.path : source.space);
  if (!node || node.kind === "padding" || node.kind === "computed") return undefined;
  if ("path" in source) return declaredRaster(node);
  const space = node.parent ? transformedSpace(node) : tree.space;
  return space && rawRaster(space, source.raw);
}

export const pictures: Job<null, { path: string; native: ReturnType<typeof nativeBytes> }[]> = ({ tree, slice }) => {
  const search = pictureSearch(tree.root);
  return slice(() => search().map((node) => ({ path: node.path, native: nativeBytes(node) })));
};

/** How the layout's first picture of plain pixels lies in a space; null where it has none there. */
export function pictureGeometry({ tree, slice }: JobContext, { space }: { space: string }) {
  const search = pictureSearch(tree.root);
  return slice(() => {
    const rasters = search()
      .filter((node) => !nativeBytes(node))
      .map(declaredRaster);
    return rasters.flatMap((raster) => (raster.space.id === space && rawLike(raster)) || [])[0] ?? null;
  });
}

export async function picture(
  { tree, slice, report }: JobContext<number>,
  source: PictureSource,
): Promise<Picture | null> {
  const raster = await slice(() => rasterOf(tree, source));
  if (!raster?.width || !raster.height) return null;
  const painter = new Painter(raster);
  const bitmap = await slice(
    () => painter.paint(),
    () => report(painter.progress),
  );
  return { width: raster.width, height: raster.height, depth: raster.depth, bitmap };
}

export function pixelBits({ tree, slice }: JobContext, { source, pixel }: { source: PictureSource; pixel: Pixel }) {
  return slice((): (Interval & { space: string }) | null => {
    const raster = rasterOf(tree, source);
    const bits = raster && bitsOfPixel(raster, pixel);
    return bits ? { ...bits, space: raster.space.id } : null;
  });
}

export function pixelAt({ tree, slice }: JobContext, input: { source: PictureSource; space: string; bit: number }) {
  return slice(() => {
    const raster = rasterOf(tree, input.source);
    return (raster?.space.id === input.space ? pixelAtBit(raster, input.bit) : undefined) ?? null;
  });
}
