import "./field.css";
import "./Menu.css";
import { Check, ChevronDown } from "lucide-react";
import { Select as AriaSelect, Label, ListBox, ListBoxItem, Popover, SelectValue } from "react-aria-components";
import { Button } from "./Button";

interface SelectProps<Value> {
  readonly label: string;
  /** Without this, the label is only spoken. */
  readonly showLabel?: boolean;
  readonly options: readonly { readonly value: Value; readonly label: string }[];
  readonly value: Value | undefined;
  readonly onChange: (value: Value) => void;
  readonly variant?: "plain" | "quiet";
  readonly placeholder?: string;
  readonly isDisabled?: boolean;
  readonly autoFocus?: boolean;
}

export function Select<Value extends string | number>(props: SelectProps<Value>) {
  const { label, showLabel, options, value, onChange, variant, ...rest } = props;
  const choose = (key: unknown) => {
    const option = options.find((candidate) => candidate.value === key);
    if (option) onChange(option.value);
  };
  return (
    <AriaSelect className="field" value={value ?? null} onChange={choose} {...rest}>
      <Label className={showLabel ? "field-label" : "visually-hidden"}>{label}</Label>
      <Button variant={variant} className="select-button">
        <SelectValue className="truncate">{({ selectedText }) => selectedText || rest.placeholder}</SelectValue>
        <ChevronDown aria-hidden />
      </Button>
      <Popover className="popover" offset={4}>
        <ListBox className="menu">
          {options.map((option) => (
            <ListBoxItem key={option.value} id={option.value} textValue={option.label} className="menu-item">
              {option.label}
              {option.value === value && <Check aria-hidden />}
            </ListBoxItem>
          ))}
        </ListBox>
      </Popover>
    </AriaSelect>
  );
}
