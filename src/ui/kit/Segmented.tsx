import "./Segmented.css";
import { useId } from "react";

interface SegmentedProps<Value> {
  readonly label: string;
  /** `short` is shown in place of the label, which is still spoken. */
  readonly options: readonly { readonly value: Value; readonly label: string; readonly short?: string }[];
  readonly value: Value | undefined;
  /** Spoken after the label, and shown on hover. */
  readonly description?: string;
  readonly onChange: (value: Value) => void;
}

/** A radio group drawn as one row of segments. */
export function Segmented<Value extends string | number>(props: SegmentedProps<Value>) {
  const { label, options, value, description, onChange } = props;
  const name = useId();
  return (
    <div role="radiogroup" aria-label={label} title={description} className="segmented">
      {options.map((option) => (
        <label key={option.value} title={description ?? (option.short && option.label)}>
          <input
            type="radio"
            name={name}
            aria-label={option.label}
            checked={option.value === value}
            onChange={() => onChange(option.value)}
          />
          {option.short ?? option.label}
        </label>
      ))}
    </div>
  );
}
