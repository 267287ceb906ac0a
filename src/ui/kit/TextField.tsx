import "./field.css";
import type { ReactNode, Ref } from "react";
import {
  TextField as AriaTextField,
  type TextFieldProps as AriaProps,
  FieldError,
  Input,
  Label,
  Text,
  TextArea,
} from "react-aria-components";

interface TextFieldProps extends Omit<AriaProps, "children" | "className"> {
  readonly label: string;
  /** Without this, the label is only spoken. */
  readonly showLabel?: boolean;
  readonly placeholder?: string;
  readonly description?: ReactNode;
  readonly error?: string;
  readonly mono?: boolean;
  /** Makes the field a text area of this height. */
  readonly rows?: number;
  readonly inputRef?: Ref<HTMLInputElement>;
  readonly className?: string;
}

export function TextField(props: TextFieldProps) {
  const { label, showLabel, placeholder, description, error, mono, rows, inputRef, className = "", ...rest } = props;
  const input = { className: mono ? "input mono" : "input", placeholder, spellCheck: false, autoCapitalize: "off" };
  return (
    <AriaTextField
      className={`field ${className}`}
      autoComplete="off"
      validationBehavior="aria"
      isInvalid={Boolean(error)}
      {...rest}
    >
      <Label className={showLabel ? "field-label" : "visually-hidden"}>{label}</Label>
      {rows ? <TextArea {...input} rows={rows} /> : <Input {...input} ref={inputRef} />}
      {description && (
        <Text slot="description" className="field-note">
          {description}
        </Text>
      )}
      <FieldError className="field-error">
        <span role="alert">{error}</span>
      </FieldError>
    </AriaTextField>
  );
}
