import { reportFailure } from "./notices";

/** One action of the page. The palette, the menus, the shortcut sheet and the keys all read these. */
export interface Command {
  readonly id: string;
  readonly title: string;
  /** Its heading in the palette and the shortcut sheet: "File", "Edit", "View", "Layout"… */
  readonly group: string;
  /** Such as "Mod+Shift+Z" or "F3". Mod is ⌘ on Apple's systems and Ctrl elsewhere. */
  readonly shortcut?: string;
  readonly otherShortcuts?: readonly string[];
  /** A view handles the keys itself while it has the focus; the shortcut is only listed. */
  readonly localShortcut?: boolean;
  readonly enabled?: () => boolean;
  /** A failure, thrown or rejected, is shown as a notice. */
  readonly run: () => unknown;
}

const commands = new Map<string, Command>();

export function registerCommands(added: readonly Command[]): void {
  for (const command of added) commands.set(command.id, command);
}

export function allCommands(): Command[] {
  return [...commands.values()];
}

export function findCommand(id: string): Command | undefined {
  return commands.get(id);
}

export function isEnabled(command: Command): boolean {
  return command.enabled?.() ?? true;
}

export function runCommand(id: string): void {
  const command = commands.get(id);
  if (command && isEnabled(command)) void reportFailure(command.run);
}
