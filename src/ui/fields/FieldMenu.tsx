import { Fragment, useRef } from "react";
import { Menu, MenuTrigger, Popover } from "react-aria-components";
import { createPortal } from "react-dom";
import { useField, useSelectedField } from "../../store/field";
import { CommandItem, MenuSeparator } from "../kit/Menu";
import { FIELD_ACTIONS } from "./commands";
import { isUndescribed } from "./declaration";

const NAME_ID = "field-menu-name";

interface Props {
  readonly at: { readonly x: number; readonly y: number };
  readonly onClose: () => void;
}

/** The actions that apply to the selected row. */
export function FieldMenu({ at, onClose }: Props) {
  const anchor = useRef<HTMLSpanElement>(null);
  const field = useSelectedField();
  const canAdd = useField(({ selected }) => isUndescribed(selected));
  const groups = field
    ? FIELD_ACTIONS.map((group) => group.filter(({ applies }) => applies(field)).map(({ id }) => id))
    : [canAdd ? ["add-field"] : [], ["fields-expand", "fields-collapse"]];
  return createPortal(
    <>
      <span
        ref={anchor}
        id={NAME_ID}
        aria-hidden
        className="visually-hidden"
        style={{ position: "fixed", left: at.x, top: at.y }}
      >
        Field actions
      </span>
      <MenuTrigger isOpen onOpenChange={onClose}>
        <Popover className="popover" aria-labelledby={NAME_ID} triggerRef={anchor} placement="bottom start" offset={2}>
          <Menu className="menu" aria-labelledby={NAME_ID}>
            {groups
              .filter((ids) => ids.length > 0)
              .map((ids, index) => (
                <Fragment key={ids.join()}>
                  {index > 0 && <MenuSeparator />}
                  {ids.map((id) => (
                    <CommandItem key={id} command={id} />
                  ))}
                </Fragment>
              ))}
          </Menu>
        </Popover>
      </MenuTrigger>
    </>,
    document.body,
  );
}
