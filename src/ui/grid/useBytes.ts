import { useMemo, useSyncExternalStore } from "react";
import type { ByteWindow } from "../../document/pages";
import type { PieceTree } from "../../document/tree";
import { useFile } from "../../store/file";
import { pagesOf } from "../../store/pages";
import { useSpaceBytes } from "./useSpaceBytes";

/** A range of any document over the open file, such as an earlier state. */
export function useDocumentBytes(document: PieceTree, from: number, to: number): ByteWindow {
  const pages = pagesOf(useFile(({ file }) => file?.blob));
  const arrivals = useSyncExternalStore(pages.subscribe, () => pages.arrivals);
  // eslint-disable-next-line react-hooks/exhaustive-deps -- A page that arrives changes what the cache answers.
  return useMemo(() => pages.window(document, from, to), [pages, document, from, to, arrivals]);
}

/** A range of the shown bytes, clipped to them. Read it with `byteIn`, since some bytes may still be loading. */
export function useBytes(from: number, to: number): ByteWindow {
  const inSpace = useSpaceBytes(from, to);
  const inFile = useDocumentBytes(
    useFile(({ document }) => document),
    from,
    inSpace ? from : to,
  );
  return inSpace ?? inFile;
}
