import type { LucideIcon } from "lucide-react";
import { findCommand, runCommand } from "../../store/commands";
import { shortcutLabel } from "../../store/shortcuts";
import { Button } from "./Button";

interface CommandButtonProps {
  readonly command: string;
  readonly label: string;
  readonly icon: LucideIcon;
  /** By default the label shows, and gives way to the icon on a narrow screen. */
  readonly iconOnly?: boolean;
  readonly variant?: "plain" | "primary" | "quiet";
  readonly isDisabled?: boolean;
  /** For the tooltip, in place of the command's title. */
  readonly hint?: string;
}

/** A toolbar button that runs a command, with the command's shortcut in its tooltip. */
export function CommandButton({ command: id, label, iconOnly, hint, ...props }: CommandButtonProps) {
  const command = findCommand(id);
  const tooltip = (
    <>
      {hint ?? command?.title} {command?.shortcut && <kbd>{shortcutLabel(command.shortcut)}</kbd>}
    </>
  );
  return (
    <Button
      {...props}
      aria-label={label}
      className={iconOnly ? "button-icon" : "button-shrinking"}
      tooltip={tooltip}
      onPress={() => runCommand(id)}
    >
      {!iconOnly && <span>{label}</span>}
    </Button>
  );
}
