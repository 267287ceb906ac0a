import type { KeyboardEvent } from "react";
import { allowDamage, isForceable } from "../../store/edit";
import { matchesShortcut, shortcutLabel } from "../../store/shortcuts";
import { Button } from "./Button";

const SHORTCUT = "Mod+Enter";

/** For the box that shows the refusal: true if the key overrides it, so that the value should be written again. */
export function forcesByKey(event: KeyboardEvent, refusal: string | undefined): boolean {
  if (refusal === undefined || !isForceable(refusal) || !matchesShortcut(SHORTCUT, event)) return false;
  event.stopPropagation();
  allowDamage();
  return true;
}

/** Stands under a refusal that can be overridden. `onForce` asks for the same edit again. */
export function ForceButton({ refusal, onForce }: { readonly refusal: string; readonly onForce: () => void }) {
  function force() {
    allowDamage();
    onForce();
  }

  if (!isForceable(refusal)) return null;
  return (
    <Button className="force-button" preventFocusOnPress onPress={force}>
      Do it anyway <kbd aria-hidden>{shortcutLabel(SHORTCUT)}</kbd>
    </Button>
  );
}
