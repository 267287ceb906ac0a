import { askDecoder, runJob } from "../../store/decoder";
import { downloadBlob } from "../../store/download";
import { selectedField } from "../../store/field";
import { useFile } from "../../store/file";
import { dismissNotice, notify } from "../../store/notices";
import { sizeLabel } from "../../store/sizes";

const NOTICE = "export-values";

/** Downloads the values under a path; the empty path is the whole file. */
export async function exportValues(format: "json" | "csv", path: string): Promise<void> {
  const controller = new AbortController();
  const name = [useFile.getState().file?.name, path, format].filter(Boolean).join(".");
  const cancel = () => controller.abort();
  const onProgress = (bytes: number) =>
    notify({ key: NOTICE, message: `Exporting ${name}: ${sizeLabel(bytes)}`, progress: { cancel } });
  const blob = await runJob("exportValues", { format, path }, { signal: controller.signal, onProgress }).finally(() =>
    dismissNotice(NOTICE),
  );
  if (blob) downloadBlob(name, blob);
  else if (!controller.signal.aborted) throw new Error("The export stopped because the file or the layout changed.");
}

export async function exportNearestArray(): Promise<void> {
  const path = await askDecoder("nearestArray", { path: selectedField()?.path });
  if (!path) throw new Error("CSV holds one array. Select an array, or a field inside one.");
  await exportValues("csv", path);
}
