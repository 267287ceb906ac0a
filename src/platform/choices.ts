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
  const defines: unknown = valueOf("defines") ?? [];
  if (!Array.isArray(defines) || !defines.every((define) => typeof define === "string"))
    throw new Error("its defines are no list of texts");
  const shortEnums = valueOf("shortEnums") ?? false;
  if (typeof shortEnums !== "boolean") throw new Error("its choice of short enums is neither on nor off");
  return {
    language: oneOf("language", "language", ["loupe", "c", "ksy"]) ?? "loupe",
    endian: oneOf("endian", "byte order", ["little", "big"]),
    bitOrder: oneOf("bitOrder", "bit order", ["msb", "lsb"]),
    abi: text("abi") || undefined,
    defines: defines.length > 0 ? defines : undefined,
    shortEnums: shortEnums || undefined,
    type: text("type") || undefined,
  };
}
