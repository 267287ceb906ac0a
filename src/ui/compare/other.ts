import { create } from "zustand";
import { useFile } from "../../store/file";

export interface OtherFile {
  readonly name: string;
  readonly blob: Blob;
}

interface CompareForm {
  readonly other?: OtherFile;
  readonly by: "bytes" | "fields";
  readonly realigns: boolean;
}

export const useCompareForm = create<CompareForm>(() => ({ by: "bytes", realigns: true }));

export function compareWith(blob: File | undefined): void {
  if (blob) useCompareForm.setState({ other: { name: blob.name, blob } });
}

export function compareWithOriginal(): void {
  const { file } = useFile.getState();
  if (file) useCompareForm.setState({ other: { name: `${file.name}, unedited`, blob: file.blob } });
}

// Saving in place, or opening another file, puts the unedited file out of reach.
useFile.subscribe(({ file }, before) => {
  const isLost = file?.blob !== before.file?.blob && useCompareForm.getState().other?.blob === before.file?.blob;
  if (isLost) useCompareForm.setState({ other: undefined });
});
