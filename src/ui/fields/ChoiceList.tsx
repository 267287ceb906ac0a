import { Check, Square, SquareCheck } from "lucide-react";
import type { Choice } from "../../inspect/row";
import { visibleText } from "../../text/visible";
import { isChosen } from "./choices";
import type { Draft } from "./editing";

interface Props {
  readonly id: string;
  readonly draft: Draft;
  readonly choices: readonly Choice[];
  /** The index that the arrow keys have reached. */
  readonly active: number | undefined;
  readonly onChoose: (choice: Choice) => void;
}

function scrollIntoView(option: HTMLElement | null): void {
  option?.scrollIntoView({ block: "nearest" });
}

/** The focus stays in the edit box, which names the active option. */
export function ChoiceList({ id, draft: { control, column, text, field }, choices, active, onChoose }: Props) {
  const isFlags = control.kind === "flags";
  return (
    <div
      id={id}
      role="listbox"
      tabIndex={0}
      aria-label={`${column === "type" ? "Types" : "Values"} of ${field.name}`}
      aria-multiselectable={isFlags}
      className="choice-list"
    >
      {choices.map((choice, index) => {
        const isSelected = isChosen(control, text, choice);
        const Mark = isFlags ? (isSelected ? SquareCheck : Square) : Check;
        return (
          <div
            key={choice.label}
            id={`${id}-${index}`}
            ref={(active === undefined ? isSelected && !isFlags : index === active) ? scrollIntoView : undefined}
            role="option"
            aria-selected={isSelected}
            data-active={index === active || undefined}
            title={choice.doc && visibleText(choice.doc)}
            onClick={() => onChoose(choice)}
          >
            <Mark aria-hidden visibility={isFlags || isSelected ? undefined : "hidden"} />
            <span className="truncate">{visibleText(choice.label)}</span>
            <span className="muted truncate">
              {choice.preview ?? (isFlags ? `0x${choice.value.toString(16).toUpperCase()}` : `${choice.value}`)}
            </span>
          </div>
        );
      })}
    </div>
  );
}
