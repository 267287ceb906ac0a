import type { ArrayType, RegionType, Type } from "../layout/model";
import { EvenArray, rawBytes } from "./array";
import { chooseType } from "./choice";
import { evaluate, sizeFrom } from "./evaluate";
import { Fault, faultMessage } from "./fault";
import { frameAt } from "./frame";
import { MAX_DEPTH } from "./limits";
import type { Frame, Scope, Site, StoredNode, Value } from "./node";
import { Scalar } from "./scalar";
import { elementShape } from "./skim/shape";
import { Struct } from "./struct";
import { UnevenArray } from "./uneven-array";

const NO_ARGUMENTS: readonly Value[] = [];

/** Makes the node for a type at a site, reading no more than it must to know that the node is there. */
export function place(type: Type, site: Site, region?: Frame): StoredNode | undefined {
  const { scope } = site;
  if (!scope) return type.kind === "struct" ? new Struct(type, site, region, NO_ARGUMENTS) : undefined;
  if ((site.parent?.nesting ?? 0) >= MAX_DEPTH) throw new Fault(`nested deeper than the limit of ${MAX_DEPTH} levels`);
  switch (type.kind) {
    case "choice": {
      const chosen = chooseType(type, scope);
      return chosen && place(chosen, site, region);
    }
    case "region":
      if (region) throw new Fault("a region cannot lie directly in another");
      return placeRegion(type, site, scope);
    case "struct": {
      const args = type.args.length ? type.args.map((argument) => evaluate(argument, scope)) : NO_ARGUMENTS;
      return new Struct(type, site, region, args);
    }
    case "array":
      return placeArray(type, site, scope, region);
    case "int":
    case "float":
    case "bool":
    case "varint":
    case "digits":
    case "bytes":
    case "text":
      return new Scalar(type, site, scope, region);
  }
}

/** Content that cannot be read as its type is shown as bytes, and reading goes on after the region. */
function placeRegion(type: RegionType, site: Site, scope: Scope): StoredNode {
  const region = frameAt(type, site, scope);
  try {
    return place(type.inner, site, region) ?? new Scalar(rawBytes(undefined), site, scope, region);
  } catch (error) {
    const message = faultMessage(error);
    return new Scalar(
      rawBytes(undefined, region.shortfall ?? region.inner.space.damage ?? message),
      site,
      scope,
      region,
    );
  }
}

function placeArray(type: ArrayType, site: Site, scope: Scope, region: Frame | undefined): StoredNode {
  const { repeat } = type;
  const wanted = repeat.kind === "count" ? sizeFrom(repeat.count, scope, "count") : undefined;
  const start = region ? region.inner.start : site.start;
  const isPlain = repeat.kind === "count" || repeat.kind === "rest";
  const shape = isPlain ? elementShape(type.element, site, scope, start % 8 === 0) : undefined;
  return typeof shape === "number"
    ? new EvenArray(type, site, region, scope, shape, wanted)
    : new UnevenArray(type, site, region, scope, wanted, shape);
}
