import "./FieldRow.css";
import { Check, ChevronRight, Ellipsis, X } from "lucide-react";
import { memo, type MouseEvent } from "react";
import type { ListedRow } from "../../inspect/row";
import { runCommand } from "../../store/commands";
import { hoverField, selectField, selectRow } from "../../store/field";
import { visibleText } from "../../text/visible";
import { EditBox } from "./EditBox";
import type { Draft } from "./editing";
import { focusTree } from "../kit/field-focus";
import { KeepEnd } from "../kit/KeepEnd";
import { onSecondTap } from "../kit/second-tap";
import { offsetText, sizeText } from "./measures";
import { activate, toggle } from "./navigation";

interface Props {
  readonly row: ListedRow;
  readonly index: number;
  readonly isSelected: boolean;
  readonly isChanged: boolean;
  readonly draft: Draft | undefined;
  readonly onMenu: (x: number, y: number) => void;
}

/** The start of a message that only repeats the value beside it. */
const REPEATED_VALUE = /^stores .*?, (?:which )?(?=expected |fails )/;

export function rowElementId(index: number): string {
  return `field-row-${index}`;
}

/** A click on a control inside a row is not a click on the row. */
function only(action: (event: MouseEvent) => unknown) {
  return {
    onClick(event: MouseEvent) {
      event.stopPropagation();
      action(event);
    },
    onDoubleClick: (event: MouseEvent) => event.stopPropagation(),
  };
}

function Value({ row, isChanged }: Pick<Props, "row" | "isChanged">) {
  const { value, hint, passed, problem, link } = row;
  return (
    <>
      <span className="field-value truncate" title={value.length > 24 ? value : undefined}>
        {value}
      </span>
      {isChanged && <span className="field-changed" role="img" aria-label="changed" />}
      {hint && <span className="field-aside muted">{hint}</span>}
      {link !== undefined && (
        <button
          className="field-aside field-link"
          tabIndex={-1}
          title={visibleText(link)}
          {...only(() => selectField(link))}
        >
          → {visibleText(link.slice(link.lastIndexOf(".") + 1)) || "the file"}
        </button>
      )}
      {passed?.map(({ text, isFormula }) => (
        <span key={text} className="field-aside field-passed" title={visibleText(text)}>
          <Check role="img" aria-hidden={false} aria-label="holds" /> {isFormula && visibleText(text)}
        </span>
      ))}
      {problem && (
        <span className="field-aside field-problem" title={visibleText(problem)}>
          <X role="img" aria-hidden={false} aria-label="problem:" /> {visibleText(problem.replace(REPEATED_VALUE, ""))}
        </span>
      )}
    </>
  );
}

export const FieldRow = memo(function FieldRow({ row, index, isSelected, isChanged, draft, onMenu }: Props) {
  const { endian } = row;
  const box = (column: Draft["column"]) => draft?.column === column && <EditBox draft={draft} />;
  const openMenu = ({ currentTarget }: MouseEvent) => {
    const { left, bottom } = currentTarget.getBoundingClientRect();
    onMenu(left, bottom);
  };
  return (
    <div
      role="row"
      id={rowElementId(index)}
      className="field-row"
      tabIndex={-1}
      data-path={row.path}
      data-kind={row.kind}
      data-changed={isChanged || undefined}
      aria-rowindex={index + 2}
      aria-level={row.ancestors.length + 1}
      aria-posinset={row.position}
      aria-setsize={row.siblingCount}
      aria-expanded={row.hasChildren ? Boolean(row.isOpen) : undefined}
      aria-selected={isSelected}
      onFocus={({ target, currentTarget }) => {
        // Rows come and go as the tree scrolls, so the focus stays on the tree, which names the active row.
        if (!currentTarget.contains(target) || target instanceof HTMLInputElement) return;
        if (!(target instanceof HTMLButtonElement)) selectRow(row);
        focusTree();
      }}
      onDoubleClick={() => draft ?? activate(row)}
      {...onSecondTap(isSelected && !draft && row.control !== undefined, () => activate(row))}
      onPointerEnter={({ pointerType }) => pointerType !== "touch" && hoverField(row)}
      onPointerLeave={() => hoverField(undefined)}
    >
      <div role="gridcell" className="field-name" title={visibleText(row.doc?.replaceAll("\n", " ") ?? row.name)}>
        <span
          className="field-indent"
          style={{ width: `calc(${Math.min(row.ancestors.length, 12)} * var(--indent))` }}
        />
        {row.hasChildren ? (
          <span className="field-twisty" aria-hidden {...only(() => toggle(row))}>
            <ChevronRight />
          </span>
        ) : (
          <span className="field-swatch" style={{ color: `var(--field-${row.colour})` }} />
        )}
        {box("name") || (row.element && <KeepEnd text={visibleText(row.name)} />) || (
          <span className="truncate" data-documented={row.doc ? true : undefined}>
            {visibleText(row.name)}
          </span>
        )}
      </div>
      <div role="gridcell" className="field-values">
        {box("value") || <Value row={row} isChanged={isChanged} />}
      </div>
      <div role="gridcell" className="field-type">
        {box("type") || (
          <span className="truncate" title={visibleText(row.typeName)}>
            {visibleText(row.typeName)}
          </span>
        )}
        {isSelected && endian && !draft && (
          <button
            className="field-endian"
            tabIndex={-1}
            title={`Switch this field to ${endian === "big" ? "little" : "big"}-endian`}
            {...only(() => runCommand("field-byte-order"))}
          >
            {endian === "big" ? "BE" : "LE"}
          </button>
        )}
      </div>
      <div role="gridcell" className="field-offset">
        {row.kind !== "computed" && offsetText(row.start)}
      </div>
      <div role="gridcell" className="field-size">
        {sizeText(row)}
        {isSelected && row.path !== undefined && (
          <button className="field-more" tabIndex={-1} aria-label="Field actions" {...only(openMenu)}>
            <Ellipsis aria-hidden />
          </button>
        )}
      </div>
    </div>
  );
});
