import { EllipsisVertical, Search } from "lucide-react";
import { findCommand, runCommand } from "../../store/commands";
import { shortcutLabel } from "../../store/shortcuts";
import { THEME_CHOICES, useTheme } from "../../store/theme";
import { Button } from "../kit/Button";
import { CommandItem, Menu, MenuItem, MenuSeparator } from "../kit/Menu";

export function PaletteButton() {
  return (
    <Button
      className="button-shrinking palette-button"
      icon={Search}
      aria-label="Commands"
      onPress={() => runCommand("palette")}
    >
      <span>Commands</span>
      <kbd>{shortcutLabel("Mod+K")}</kbd>
    </Button>
  );
}

export function MoreMenu() {
  const theme = useTheme(({ choice }) => choice);
  return (
    <Menu
      label="More"
      trigger={<Button variant="quiet" className="button-icon" icon={EllipsisVertical} aria-label="More" />}
    >
      <CommandItem command="file.new" />
      <CommandItem command="file.restore" />
      <CommandItem command="file.close" />
      <MenuSeparator />
      {THEME_CHOICES.map((choice) => (
        <MenuItem key={choice} isCurrent={choice === theme} onAction={() => runCommand(`theme.${choice}`)}>
          {findCommand(`theme.${choice}`)?.title ?? choice}
        </MenuItem>
      ))}
      <MenuSeparator />
      <CommandItem command="shortcuts" />
    </Menu>
  );
}
