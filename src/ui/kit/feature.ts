import type { ComponentType } from "react";
import type { Command } from "../../store/commands";

export type PaneId = "views" | "fields" | "tools" | "value" | "preview";

export interface FeatureTab {
  readonly id: string;
  readonly pane: PaneId;
  readonly title: string;
  /** Lower comes first; the first tab of a pane is shown at the start. */
  readonly order: number;
  /** Fills the pane, as the child of a flex column. */
  readonly Panel: ComponentType;
  /** Follows the title: a count, say. */
  readonly Badge?: ComponentType;
  /** Sits at the right of the pane's header while the tab is shown. */
  readonly Controls?: ComponentType;
  /** Once shown, the panel stays mounted behind the other tabs. */
  readonly keepMounted?: boolean;
  /** The tab is also offered while there is a layout but no file. */
  readonly worksWithoutFile?: boolean;
}

export type SlotId =
  // The toolbar, from left to right.
  | "title"
  | "toolbar"
  | "layoutBar"
  | "actions"
  // The status bar, and under the hex, bit and text views.
  | "statusLeft"
  | "statusRight"
  | "underViews"
  // Behind the scrollbar's thumb in the hex and bit views.
  | "scrollTrack"
  // On the empty page: a button beside the one that opens a file, and a section under those.
  | "start"
  | "startSection"
  // Always mounted, for what covers the whole page.
  | "overlay";

export interface SlotItem {
  readonly slot: SlotId;
  readonly order: number;
  readonly Item: ComponentType;
}

interface FeatureDialog {
  readonly id: string;
  /** Mounted by `openDialog(id)`. Renders the kit's `Dialog`. */
  readonly Dialog: ComponentType;
}

/**
 * What a folder of `src/ui` adds to the page, exported as `feature` from its `feature.ts`. That file loads before
 * first paint, so it names its components through `lazy`.
 */
export interface Feature {
  readonly tabs?: readonly FeatureTab[];
  readonly commands?: readonly Command[];
  readonly dialogs?: readonly FeatureDialog[];
  readonly slots?: readonly SlotItem[];
  /** Runs once, before the first render. */
  readonly start?: () => void;
}
