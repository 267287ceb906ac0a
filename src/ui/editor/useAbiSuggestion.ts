import { useEffect, useState } from "react";
import type { AbiSuggestion } from "../../layout/import/c/compile";
import type { LayoutSource } from "../../layout/source";
import { useFile } from "../../store/file";
import { reportFailure } from "../../store/notices";

const PAUSE_MS = 500;

/** Another ABI, where the file is a whole number of records under that one and not under the present one. */
export function useAbiSuggestion(source: LayoutSource): AbiSuggestion | undefined {
  const size = useFile(({ document }) => document.size);
  const [found, setFound] = useState<{ source: LayoutSource; size: number; suggestion?: AbiSuggestion }>();
  useEffect(() => {
    if (source.language !== "c") return;
    const look = async () => {
      const { suggestAbi } = await import("../../layout/import/c/compile");
      setFound({ source, size, suggestion: suggestAbi(source, size) });
    };
    const timer = setTimeout(() => void reportFailure(look), PAUSE_MS);
    return () => clearTimeout(timer);
  }, [source, size]);
  return found?.source === source && found.size === size ? found.suggestion : undefined;
}
