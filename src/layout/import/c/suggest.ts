import { ABIS } from "../../abi/abis";
import type { LayoutSource } from "../../source";
import { compileC } from "./compile";

export interface AbiSuggestion {
  readonly abi: string;
  /** The record's size under that ABI, and under the one in force. */
  readonly recordBytes: number;
  readonly currentBytes: number;
}

/** Where the file is no whole number of records: the first ABI under which it would be. */
export function suggestAbi(source: LayoutSource, fileBytes: number): AbiSuggestion | undefined {
  if (source.language !== "c") return undefined;
  const currentBytes = compileC(source).recordBytes;
  if (!currentBytes || fileBytes % currentBytes === 0) return undefined;
  for (const { name } of ABIS) {
    const { recordBytes } = compileC({ ...source, abi: name });
    if (recordBytes && fileBytes % recordBytes === 0) return { abi: name, recordBytes, currentBytes };
  }
  return undefined;
}
