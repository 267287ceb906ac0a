import { expect } from "vitest";
import { presetText } from "../formats/presets";
import { compileLayout } from "./compile";

export const compilationOf = (text, choices = {}) => compileLayout({ language: "loupe", text, ...choices }, presetText);

/** The model of layout text that must compile. */
export async function layoutOf(text, choices = {}) {
  const { layout, diagnostics } = await compilationOf(text, choices);
  expect(diagnostics.filter(({ severity }) => severity === "error")).toEqual([]);
  return layout;
}
