import { create } from "zustand";
import { PRESETS } from "../formats/presets";
import type { LayoutSource } from "../layout/source";

export type LayoutOrigin =
  | { readonly kind: "none" | "starter" | "link" | "typed" }
  | { readonly kind: "preset"; readonly id: string }
  | { readonly kind: "own"; readonly id: string; readonly name: string }
  | { readonly kind: "file" | "sample"; readonly name: string };

export interface LayoutInUse {
  readonly source: LayoutSource;
  readonly origin: LayoutOrigin;
  /** The source as it came from its origin. */
  readonly pristine: LayoutSource;
}

interface LayoutState extends LayoutInUse {
  /** Layouts that were replaced while they held unsaved typing, the latest first. */
  readonly setAside: readonly LayoutInUse[];
}

export const EMPTY_LAYOUT: LayoutSource = { language: "loupe", text: "" };

export const useLayout = create<LayoutState>(() => ({
  source: EMPTY_LAYOUT,
  origin: { kind: "none" },
  pristine: EMPTY_LAYOUT,
  setAside: [],
}));

/** Whether the layout holds typing that its origin does not. */
export function isLayoutEdited({ source, pristine }: LayoutInUse = useLayout.getState()): boolean {
  return source.text !== pristine.text && source.text.trim() !== "";
}

export function hasLayout(): boolean {
  return useLayout.getState().origin.kind !== "none";
}

/** Puts a layout in place of the present one, which is set aside if it holds unsaved typing. */
export function switchLayout({ source, origin, pristine }: LayoutInUse): void {
  useLayout.setState(({ setAside, ...present }) => ({
    source,
    origin,
    pristine,
    setAside: [...(isLayoutEdited(present) ? [present] : []), ...setAside].filter(
      (other) => other.source.text !== source.text,
    ),
  }));
}

/** Keeps a layout that is about to be written over among those set aside, if it holds unsaved typing. */
export function setAsideLayout({ source, origin, pristine }: LayoutInUse): void {
  const layout = { source, origin, pristine };
  if (!isLayoutEdited(layout)) return;
  useLayout.setState(({ setAside }) => ({
    setAside: [layout, ...setAside.filter((other) => other.source.text !== source.text)],
  }));
}

export function layoutFrom(source: LayoutSource, origin: LayoutOrigin): LayoutInUse {
  return { source, origin, pristine: source };
}

export function setLayout(source: LayoutSource, origin: LayoutOrigin): void {
  switchLayout(layoutFrom(source, origin));
}

/** A layout that exists nowhere but in this page. */
export function typedLayout(source: LayoutSource): LayoutInUse {
  return { source, origin: { kind: "typed" }, pristine: EMPTY_LAYOUT };
}

/** Changes the present layout: its text, or a choice that refines it. */
export function updateLayout(patch: Partial<LayoutSource>): void {
  useLayout.setState(({ source }) => ({ source: { ...source, ...patch } }));
}

/** The preset whose text the layout still is. */
export function uneditedPreset({ origin, source, pristine }: LayoutInUse): string | undefined {
  return origin.kind === "preset" && source.text === pristine.text && source.language === pristine.language
    ? origin.id
    : undefined;
}

export function layoutTitle(origin: LayoutOrigin): string {
  switch (origin.kind) {
    case "none":
      return "Detect";
    case "starter":
    case "typed":
      return "Untitled";
    case "link":
      return "From a link";
    case "preset":
      return PRESETS.find(({ id }) => id === origin.id)?.title ?? origin.id;
    case "own":
    case "file":
    case "sample":
      return origin.name;
  }
}
