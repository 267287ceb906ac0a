import { type ComponentType, lazy } from "react";

/** `React.lazy` for a named export: `lazyNamed(() => import("./HexView"), "HexView")`. */
export function lazyNamed<Name extends string>(
  load: () => Promise<Record<NoInfer<Name>, ComponentType>>,
  name: Name,
): ComponentType {
  return lazy<ComponentType>(async () => ({ default: (await load())[name] }));
}
