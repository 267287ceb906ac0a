import type { ArrayType, RegionType, Type } from "../../layout/model";
import { Fault, faultMessage, MAX_DEPTH } from "../fault";
import type { Frame, Scope, Site, StoredNode } from "../node";
import { chooseType } from "../program/expressions";
import { Shape } from "../program/shape";
import { type Code, codeOf } from "../program/types";
import { EvenArray, rawBytes } from "./array";
import { frameAt } from "./frame";
import { Scalar } from "./scalar";
import { Struct } from "./struct";
import { UnevenArray } from "./uneven-array";

/** Makes the node for a type at a site, reading no more than it must to know that the node is there. */
export function place(type: Type, site: Site, code = codeOf(type), region?: Frame): StoredNode | undefined {
  const { scope, parent } = site;
  if (!scope) return type.kind === "struct" ? new Struct(type, code, site, region, []) : undefined;
  if (parent && parent.nesting >= MAX_DEPTH) throw new Fault(`nested deeper than the limit of ${MAX_DEPTH} levels`);
  switch (type.kind) {
    case "struct":
      return new Struct(type, code, site, region, code.argumentsIn(scope));
    case "region":
      if (region) throw new Fault("a region cannot lie directly in another");
      return placeRegion(type, code, site, scope);
    case "array":
      return placeArray(type, code, site, scope, region);
    case "choice": {
      const chosen = chooseType(type, scope);
      return chosen && place(chosen, site, codeOf(chosen), region);
    }
    case "int":
    case "float":
    case "bool":
    case "varint":
    case "digits":
    case "bytes":
    case "text":
      return new Scalar(type, code, site, region);
  }
}

/** Content that cannot be read as its type is shown as bytes, and reading goes on after the region. */
function placeRegion(type: RegionType, code: Code, site: Site, scope: Scope): StoredNode {
  const region = frameAt(type, site, scope);
  let why: string | undefined;
  try {
    const node = place(type.inner, site, code.inner, region);
    if (node) return node;
  } catch (error) {
    const message = faultMessage(error);
    why = region.shortfall ?? region.inner.space.damage ?? message;
  }
  const bytes = rawBytes(undefined, why);
  return new Scalar(bytes, codeOf(bytes), site, region);
}

function placeArray(type: ArrayType, code: Code, site: Site, scope: Scope, region: Frame | undefined): StoredNode {
  const wanted = code.size?.(scope);
  const shape = (code.shape ??= new Shape(type, site.field?.name));
  const isOneByOne = code.test !== undefined || type.repeat.kind === "resync" || site.decoding.isWriting;
  const stride = isOneByOne ? undefined : shape.strideIn(scope, region ? region.inner.start : site.start);
  return stride === undefined
    ? new UnevenArray(type, code, shape, site, region, scope, wanted)
    : new EvenArray(type, code, shape, site, region, scope, wanted, stride);
}
