import { create } from "zustand";
import type { LayoutSource } from "../layout/source";

export type LayoutOrigin =
  | { readonly kind: "none" }
  | { readonly kind: "starter" }
  | { readonly kind: "preset"; readonly id: string }
  | { readonly kind: "own"; readonly id: string; readonly name: string }
  | { readonly kind: "file"; readonly name: string }
  | { readonly kind: "link" }
  | { readonly kind: "draft" };

export interface LayoutState {
  readonly source: LayoutSource;
  readonly origin: LayoutOrigin;
  /** The source as it came from its origin. It changes only with `setLayout`. */
  readonly pristine: LayoutSource;
}

const EMPTY: LayoutSource = { language: "loupe", text: "" };

export const useLayout = create<LayoutState>(() => ({ source: EMPTY, origin: { kind: "none" }, pristine: EMPTY }));

/** Puts another layout in place of the present one. */
export function setLayout(source: LayoutSource, origin: LayoutOrigin): void {
  useLayout.setState({ source, origin, pristine: source });
}

/** Changes the present layout: its text, or a choice that refines it. */
export function updateLayout(patch: Partial<LayoutSource>): void {
  useLayout.setState(({ source }) => ({ source: { ...source, ...patch } }));
}

/** Whether the layout holds typing that its origin does not. */
export function isLayoutEdited({ source, pristine }: LayoutState): boolean {
  return source.text !== pristine.text;
}
