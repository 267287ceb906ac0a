import { useEffect, useState } from "react";
import { useDecoder } from "../../store/decoder";
import type { Compiled } from "../../worker/decode/protocol";

const PAUSE_MS = 400;

/** The latest compilation. One with errors counts only once typing pauses, since most half-typed lines have them. */
export function useSettledCompilation(): Compiled | undefined {
  const compiled = useDecoder((state) => state.compiled);
  const [settled, setSettled] = useState(compiled);
  const isClean = compiled?.diagnostics.length === 0;
  if (isClean && settled !== compiled) setSettled(compiled);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(compiled), PAUSE_MS);
    return () => clearTimeout(timer);
  }, [compiled]);
  return settled;
}
