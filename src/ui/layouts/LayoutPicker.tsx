import "./LayoutPicker.css";
import { ChevronDown } from "lucide-react";
import { useEffect } from "react";
import { isLayoutEdited, type LayoutInUse, layoutTitle, switchLayout, useLayout } from "../../store/layout";
import { useDetection } from "../../store/layout-choice";
import { applyOwnLayout, loadOwnLayouts, useOwnLayouts } from "../../store/own-layouts";
import { visibleText } from "../../text/visible";
import { Button } from "../kit/Button";
import { CommandItem, Menu, MenuGroup, MenuItem, MenuSeparator } from "../kit/Menu";

/** Tells one unsaved layout from another by its last line of code. */
function excerpt({ source, origin }: LayoutInUse): string {
  const line = source.text.split("\n").findLast((candidate) => /\w/.test(candidate)) ?? "";
  return visibleText(`${layoutTitle(origin)}: ${line.trim().slice(0, 60)}`);
}

export function LayoutPicker() {
  const origin = useLayout((state) => state.origin);
  const setAside = useLayout((state) => state.setAside);
  const isEdited = useLayout(isLayoutEdited);
  const isDetecting = useDetection((state) => state.isDetecting);
  const own = useOwnLayouts(({ layouts }) => layouts);
  useEffect(() => void loadOwnLayouts(), []);
  const title = isDetecting ? "Detecting…" : visibleText(layoutTitle(origin));
  const trigger = (
    <Button
      className="layout-picker"
      aria-label={`Format: ${title}${isEdited ? ", edited" : ""}`}
      onPressStart={() => void loadOwnLayouts()}
    >
      <bdi className="truncate">{title}</bdi>
      {isEdited && <span className="layout-edited" title="Not saved yet" />}
      <ChevronDown aria-hidden />
    </Button>
  );
  return (
    <>
      <span className="layout-caption" aria-hidden>
        Layout
      </span>
      <Menu label="Layout" trigger={trigger}>
        <CommandItem command="layout.gallery" />
        <CommandItem command="layout.detect" />
        <CommandItem command="layout.open" />
        <CommandItem command="layout.new" />
        {own.length > 0 && (
          <MenuGroup title="Saved">
            {own.map((layout) => (
              <MenuItem
                key={layout.id}
                isCurrent={origin.kind === "own" && origin.id === layout.id}
                onAction={() => applyOwnLayout(layout)}
              >
                {visibleText(layout.name)}
              </MenuItem>
            ))}
          </MenuGroup>
        )}
        {setAside.length > 0 && (
          <MenuGroup title="Typed earlier, not saved">
            {setAside.map((layout, index) => (
              <MenuItem key={index} onAction={() => switchLayout(layout)}>
                {excerpt(layout)}
              </MenuItem>
            ))}
          </MenuGroup>
        )}
        <MenuSeparator />
        <CommandItem command="layout.save" />
        <CommandItem command="layout.export" />
        <CommandItem command="export-code" />
        <CommandItem command="layout.own" />
        <MenuSeparator />
        <CommandItem command="layout.bit-order" />
      </Menu>
    </>
  );
}
