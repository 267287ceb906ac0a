import { memorySource } from "../bytes/source";
import { Tree } from "../decode/tree";
import type { Layout } from "../layout/model";
import { inOrder } from "../layout/walk";
import { buildRoot } from "./build";
import { parseJson, type Given } from "./given";
import { placeIslands } from "./islands";
import { wholeBytes } from "./patch";
import { refusingFaults } from "./plan";
import { Session } from "./session";

/** A layout that is one array takes a JSON array for it, and starts with one element when nothing is given. */
function withLoneArray(layout: Layout, given: Given | undefined): Given | undefined {
  const [only, ...others] = inOrder(layout.root).filter((member) => member.kind === "field");
  if (!only || others.length > 0 || only.type.kind !== "array") return given;
  const items: Given | undefined =
    given ?? (only.type.repeat.kind === "rest" ? { kind: "list", items: [undefined] } : undefined);
  const isElement = items?.kind === "record" && !items.members.has(only.name) && items.members.size > 0;
  const list: Given | undefined = isElement ? { kind: "list", items: [items] } : items;
  return list?.kind === "list" ? { kind: "record", members: new Map([[only.name, list]]) } : given;
}

/** A new file with the values that the JSON gives. Constants, counts, offsets and checksums are filled in; the rest is zero. */
export function createFile(layout: Layout, json?: string): Promise<Uint8Array> {
  return refusingFaults("", async () => {
    const session = new Session(new Tree(layout, memorySource(new Uint8Array(0))), [], {});
    const { root, space } = session.tree;
    const { bits, islands } = buildRoot(
      root,
      withLoneArray(layout, json === undefined ? undefined : parseJson(json, "")),
    );
    const content = wholeBytes(bits.bytes, bits.bitOrder);
    await session.apply({
      repair: false,
      write: (revision) => revision.put("file", { space, start: 0, end: 0, content, owner: root }),
    });
    await placeIslands(session, islands, true);
    await session.refresh();
    const { source } = session.tree;
    return source.read(0, source.size);
  });
}
