import "./Menu.css";
import { Check, ChevronDown } from "lucide-react";
import type { ReactElement, ReactNode } from "react";
import {
  Menu as AriaMenu,
  MenuItem as AriaItem,
  Header,
  MenuSection,
  MenuTrigger,
  Popover,
  Separator,
} from "react-aria-components";
import { findCommand, isEnabled, runCommand } from "../../store/commands";
import { shortcutLabel } from "../../store/shortcuts";
import { Button } from "./Button";

interface MenuProps {
  /** The text of the default trigger, a quiet button. */
  readonly label: string;
  /** A kit button to use in place of the default trigger. */
  readonly trigger?: ReactElement;
  readonly children: ReactNode;
}

export function Menu({ label, trigger, children }: MenuProps) {
  return (
    <MenuTrigger>
      {trigger ?? (
        <Button variant="quiet">
          {label}
          <ChevronDown aria-hidden />
        </Button>
      )}
      <Popover className="popover" offset={4}>
        <AriaMenu className="menu">{children}</AriaMenu>
      </Popover>
    </MenuTrigger>
  );
}

interface MenuItemProps {
  readonly children: string;
  readonly onAction: () => void;
  readonly isDisabled?: boolean;
  readonly isCurrent?: boolean;
  readonly hint?: string;
}

export function MenuItem({ children, hint, isCurrent, ...props }: MenuItemProps) {
  return (
    <AriaItem className="menu-item" textValue={children} {...props}>
      <span className="truncate">{children}</span>
      {hint && <kbd>{hint}</kbd>}
      {isCurrent && <Check role="img" aria-hidden={false} aria-label="current" />}
    </AriaItem>
  );
}

/** A registered command as a menu item, with its title, shortcut and state. */
export function CommandItem({ command: id }: { readonly command: string }) {
  const command = findCommand(id);
  if (!command) return null;
  return (
    <MenuItem
      hint={command.shortcut && shortcutLabel(command.shortcut)}
      isDisabled={!isEnabled(command)}
      onAction={() => runCommand(id)}
    >
      {command.title}
    </MenuItem>
  );
}

export function MenuGroup({ title, children }: { readonly title: string; readonly children: ReactNode }) {
  return (
    <MenuSection>
      <Header className="menu-header">{title}</Header>
      {children}
    </MenuSection>
  );
}

export function MenuSeparator() {
  return <Separator className="menu-separator" />;
}
