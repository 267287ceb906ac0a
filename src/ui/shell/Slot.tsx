import { ErrorBoundary } from "../kit/ErrorBoundary";
import type { SlotId } from "../kit/feature";
import { SLOT_ITEMS } from "./features";

export function Slot({ id }: { readonly id: SlotId }) {
  return SLOT_ITEMS.filter(({ slot }) => slot === id).map(({ Item }, index) => (
    <ErrorBoundary key={index} name="This control" compact>
      <Item />
    </ErrorBoundary>
  ));
}
