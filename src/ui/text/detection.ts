import { useEffect } from "react";
import { useFile } from "../../store/file";
import { reportFailure } from "../../store/notices";
import { useShown } from "../../store/shown";
import { ensureDetected } from "../../store/text";

export function useDetection(): void {
  const fileId = useFile(({ file }) => file?.id);
  const { space } = useShown();
  useEffect(() => void reportFailure(ensureDetected), [fileId, space]);
}
