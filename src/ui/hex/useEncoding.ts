import { useEffect, useReducer } from "react";
import { reportFailure } from "../../store/notices";
import type { Encoding } from "../../text/encoding";
import { loadedEncoding, loadEncoding } from "../../text/encodings";

/** Undefined while its table loads. */
export function useEncoding(id: string): Encoding | undefined {
  const [, redraw] = useReducer((count: number) => count + 1, 0);
  useEffect(() => void (loadedEncoding(id) ?? reportFailure(() => loadEncoding(id).then(redraw))), [id]);
  return loadedEncoding(id);
}
