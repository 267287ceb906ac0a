import { arrangementOf, useTables } from "./arrays";
import { commitBoxes } from "./boxes";
import { askDecoder, runJob } from "./decoder";
import { downloadBlob } from "./download";
import { selectedField } from "./field";
import { useFile } from "./file";
import { dismissNotice, notify } from "./notices";
import { sizeLabel } from "./sizes";

const NOTICE = "export-values";

/** Downloads the values under a path; the empty path is the whole file. An array is as its table arranges it. */
export async function exportValues(format: "json" | "csv", path: string, query = arrangementOf(path)): Promise<void> {
  if (!(await commitBoxes("Nothing was exported"))) return;
  const controller = new AbortController();
  const name = [useFile.getState().file?.name, path, format].filter(Boolean).join(".");
  const cancel = () => controller.abort();
  const onProgress = (bytes: number) =>
    notify({ key: NOTICE, message: `Exporting ${name}: ${sizeLabel(bytes)}`, progress: { cancel } });
  const blob = await runJob("exportValues", { format, path, query }, { signal: controller.signal, onProgress }).finally(
    () => dismissNotice(NOTICE),
  );
  if (controller.signal.aborted) return;
  if (!blob) throw new Error("The export stopped because the file or the layout changed.");
  downloadBlob(name, blob);
  const ways = [
    query?.filter.trim() && `where ${query.filter.trim()}`,
    query?.sort && `sorted by ${query.sort.column || "value"}`,
  ].filter(Boolean);
  if (ways.length === 0) return;
  notify({
    key: NOTICE,
    message: `Exported the table's rows: ${ways.join(", ")}.`,
    actions: [{ label: "Export the whole array", run: () => exportValues(format, path, { path, filter: "" }) }],
  });
}

export async function exportNearestArray(): Promise<void> {
  const { shownPath } = useTables.getState();
  const isArranged = shownPath !== undefined && arrangementOf(shownPath) !== undefined;
  const path = isArranged ? shownPath : await askDecoder("nearestArray", { path: selectedField()?.path });
  if (!path) throw new Error("CSV holds one array. Select an array, or a field inside one.");
  await exportValues("csv", path);
}
