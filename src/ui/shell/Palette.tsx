import "./Palette.css";
import { Search } from "lucide-react";
import { useState } from "react";
import { Autocomplete, Dialog, Input, Menu, MenuItem, Modal, ModalOverlay, SearchField } from "react-aria-components";
import { allCommands, isEnabled, runCommand } from "../../store/commands";
import { closeDialog } from "../../store/dialogs";
import { shortcutLabel } from "../../store/shortcuts";
import { searchCommands } from "./listing";

/** Runs the command once the focus is back where it was, since many commands act on the focused view or move it. */
function closeAndRun(id: string): void {
  closeDialog();
  requestAnimationFrame(() => requestAnimationFrame(() => runCommand(id)));
}

export function Palette() {
  const [query, setQuery] = useState("");
  const [commands] = useState(() => allCommands().filter((command) => command.id !== "palette" && isEnabled(command)));
  return (
    <ModalOverlay className="dialog-overlay" isOpen isDismissable onOpenChange={closeDialog}>
      <Modal className="dialog dialog-medium">
        <Dialog aria-label="Commands" className="palette">
          <Autocomplete inputValue={query} onInputChange={setQuery}>
            <SearchField aria-label="Search commands" className="palette-search" autoFocus>
              <Search aria-hidden />
              <Input placeholder="Search commands" />
            </SearchField>
            <Menu
              aria-label="Commands"
              className="menu palette-list"
              items={searchCommands(commands, query)}
              onAction={(id) => closeAndRun(String(id))}
              renderEmptyState={() => <p className="muted">No command that can run now has these words.</p>}
            >
              {({ id, title, group, shortcut }) => (
                <MenuItem id={id} textValue={title} className="menu-item">
                  <span className="truncate">{title}</span>
                  {shortcut && <kbd className="key">{shortcutLabel(shortcut)}</kbd>}
                  <span className="palette-group">{group}</span>
                </MenuItem>
              )}
            </Menu>
          </Autocomplete>
        </Dialog>
      </Modal>
    </ModalOverlay>
  );
}
