import { useEffect, useMemo, useState } from "react";
import type { ByteWindow } from "../../document/pages";
import { useDecoder } from "../../store/decoder";
import { reportFailure } from "../../store/notices";
import { readSpace, useSpace } from "../../store/space";

/** Whole blocks are fetched, with one to spare on each side, so that rows scroll in already filled. */
const BLOCK_BYTES = 8192;

interface Fetched {
  readonly path: string;
  readonly from: number;
  readonly bytes: Uint8Array;
}

function windowOn(fetched: Fetched | undefined, from: number, to: number): ByteWindow {
  if (fetched && from >= fetched.from && to <= fetched.from + fetched.bytes.length)
    return { from, to, bytes: fetched.bytes.subarray(from - fetched.from, to - fetched.from), missing: [] };
  return { from, to, bytes: new Uint8Array(to - from), missing: from < to ? [{ from, to }] : [] };
}

/** A range of the open `via`'s output, if one is open. After an edit, the old bytes stay until the new ones arrive. */
export function useSpaceBytes(start: number, end: number): ByteWindow | undefined {
  const { path, size = 0 } = useSpace((state) => state.open) ?? {};
  const version = useDecoder((state) => (path === undefined ? undefined : state.version));
  const [fetched, setFetched] = useState<Fetched>();
  const from = Math.min(Math.max(start, 0), size);
  const to = Math.max(Math.min(end, size), from);
  const blockFrom = Math.max(Math.floor(from / BLOCK_BYTES) - 1, 0) * BLOCK_BYTES;
  const blockTo = (Math.ceil(to / BLOCK_BYTES) + 1) * BLOCK_BYTES;

  useEffect(() => {
    if (path === undefined) return;
    let isWanted = true;
    void reportFailure(async () => {
      const bytes = await readSpace(path, blockFrom, blockTo - blockFrom);
      if (isWanted && bytes) setFetched({ path, from: blockFrom, bytes });
    });
    return () => void (isWanted = false);
  }, [path, blockFrom, blockTo, version]);

  return useMemo(
    () => (path === undefined ? undefined : windowOn(fetched?.path === path ? fetched : undefined, from, to)),
    [path, fetched, from, to],
  );
}
