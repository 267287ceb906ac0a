/** Checks the choices that refine a layout, as they come from a link or an exported file. */
import type { LayoutSource } from "../layout/source";

type Choices = Omit<LayoutSource, "text" | "imports">;

export function readChoices(valueOf: (key: keyof Choices) => unknown): Choices {
  const text = (key: keyof Choices) => {
    const value = valueOf(key) ?? undefined;
    if (value === undefined || typeof value === "string") return value;
    throw new Error(`its ${key} is not text`);
  };
  const oneOf = <Value extends string>(key: keyof Choices, label: string, allowed: readonly Value[]) => {
    const value = text(key);
    const found = allowed.find((candidate) => candidate === value?.toLowerCase());
    if (value === undefined || found) return found;
    throw new Error(`its ${label} is "${value.slice(0, 20)}", not ${allowed.join(" or ")}`);
  };
  return {
    language: oneOf("language", "language", ["loupe", "c", "ksy"]) ?? "loupe",
    endian: oneOf("endian", "byte order", ["little", "big"]),
    bitOrder: oneOf("bitOrder", "bit order", ["msb", "lsb"]),
    abi: text("abi") || undefined,
    type: text("type") || undefined,
  };
}
