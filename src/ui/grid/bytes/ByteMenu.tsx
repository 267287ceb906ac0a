import { ChevronRight } from "lucide-react";
import { useRef } from "react";
import { createPortal } from "react-dom";
import { Menu, MenuItem, MenuTrigger, Popover, SubmenuTrigger } from "react-aria-components";
import { CommandItem, MenuSeparator } from "../../kit/Menu";
import type { Point } from "./hit";

const items = (...ids: string[]) => ids.map((id) => <CommandItem key={id} command={id} />);

/** What can be done to the selected bytes. */
export function ByteMenuItems() {
  return (
    <>
      {items("add-field", "cut", "copy", "copy-as", "paste", "select.all", "find-selection")}
      <MenuSeparator />
      {items("raw.delete", "raw.insert", "raw.fill", "raw.resize")}
      <SubmenuTrigger>
        <MenuItem className="menu-item" textValue="Transform">
          Transform
          <ChevronRight aria-hidden />
        </MenuItem>
        <Popover className="popover">
          <Menu className="menu">
            {items("raw.xor", "raw.and", "raw.or", "raw.not", "raw.shift", "raw.swap2", "raw.swap4", "raw.swap8")}
          </Menu>
        </Popover>
      </SubmenuTrigger>
      <MenuSeparator />
      {items("bookmark.toggle", "bookmark.name")}
    </>
  );
}

export function ByteMenu({ at, onClose }: { readonly at: Point; readonly onClose: () => void }) {
  const anchor = useRef<HTMLSpanElement>(null);
  return (
    <>
      {createPortal(
        <span
          ref={anchor}
          id="byte-menu-name"
          className="visually-hidden"
          aria-hidden
          style={{ position: "fixed", left: at.clientX, top: at.clientY }}
        >
          Bytes
        </span>,
        document.body,
      )}
      <MenuTrigger isOpen onOpenChange={onClose}>
        <Popover
          className="popover"
          aria-labelledby="byte-menu-name"
          triggerRef={anchor}
          placement="end top"
          offset={2}
        >
          <Menu className="menu" aria-labelledby="byte-menu-name">
            <ByteMenuItems />
          </Menu>
        </Popover>
      </MenuTrigger>
    </>
  );
}
