import { registerCommands } from "../../store/commands";
import { hasFile } from "../../store/file";
import { reportFailure } from "../../store/notices";
import { goToTab } from "../../store/tabs";
import type { Feature } from "../kit/feature";

const FEATURES = Object.values(
  import.meta.glob<Feature>(["/src/ui/*/feature.ts", "!/src/ui/kit/*"], { eager: true, import: "feature" }),
);

const byOrder = (a: { readonly order: number }, b: { readonly order: number }) => a.order - b.order;

export const TABS = FEATURES.flatMap((feature) => feature.tabs ?? []).sort(byOrder);
export const SLOT_ITEMS = FEATURES.flatMap((feature) => feature.slots ?? []).sort(byOrder);
export const DIALOGS = FEATURES.flatMap((feature) => feature.dialogs ?? []);

export function startFeatures(): void {
  registerCommands(
    TABS.map(({ id, title }) => ({
      id: `show.${id}`,
      title: `Show ${title}`,
      group: "View",
      enabled: hasFile,
      run: () => goToTab(id),
    })),
  );
  registerCommands(FEATURES.flatMap((feature) => feature.commands ?? []));
  for (const { start } of FEATURES) if (start) void reportFailure(start);
}
