import "./Choices.css";
import { useId, type ReactNode } from "react";

export interface Choice {
  readonly value: string;
  readonly label: string;
  /** At the right of the label. */
  readonly aside?: string;
  /** What choosing it gives, on a line of its own. */
  readonly preview: ReactNode;
}

interface ChoicesProps {
  readonly label: string;
  readonly choices: readonly Choice[];
  readonly value: string | undefined;
  readonly onChange: (value: string) => void;
  readonly autoFocus?: boolean;
}

/** A radio group in which each choice shows its outcome. */
export function Choices({ label, choices, value, onChange, autoFocus }: ChoicesProps) {
  const name = useId();
  return (
    <div role="radiogroup" aria-label={label} className="choices">
      {choices.map((choice) => (
        <label key={choice.value}>
          <input
            type="radio"
            name={name}
            checked={choice.value === value}
            autoFocus={autoFocus && choice.value === value}
            onChange={() => onChange(choice.value)}
          />
          <span className="choice-label">{choice.label}</span>
          <span className="choice-aside muted">{choice.aside}</span>
          <span className="choice-preview mono truncate">{choice.preview}</span>
        </label>
      ))}
    </div>
  );
}
