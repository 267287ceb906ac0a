import { createContext, use } from "react";
import { ErrorBoundary } from "./ErrorBoundary";
import type { SlotId, SlotItem } from "./feature";

export const SlotItems = createContext<readonly SlotItem[]>([]);

/** What the features have put in a named place. */
export function Slot({ id }: { readonly id: SlotId }) {
  const items = use(SlotItems).filter(({ slot }) => slot === id);
  return items.map(({ Item }, index) => (
    <ErrorBoundary key={index} name="This control" compact>
      <Item />
    </ErrorBoundary>
  ));
}
