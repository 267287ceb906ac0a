import { runCommand } from "../../store/commands";
import { useSelectedField } from "../../store/field";
import { visibleText } from "../../text/visible";
import { Button } from "../kit/Button";

/** What does not fit on the selected row: its doc comment, its problem in full, and what to do next. */
export function FieldDetails() {
  const field = useSelectedField();
  if (!field || !(field.doc || field.problem || field.hasVia)) return null;
  return (
    <div className="field-details">
      <div role="note" tabIndex={0} aria-label="About the selected field">
        {(field.doc || !field.problem) && (
          <p>
            <strong>{visibleText(field.name)}</strong>
            {visibleText(field.doc?.replaceAll("\n", " ") ?? "Stored through a transform.")}
          </p>
        )}
        {field.problem && <p className="field-problem">{visibleText(`${field.name}: ${field.problem}`)}</p>}
      </div>
      {field.isFixable && <Button onPress={() => runCommand("field-fix")}>Fix</Button>}
      {field.hasVia && <Button onPress={() => runCommand("field-open-via")}>Open decoded bytes</Button>}
    </div>
  );
}
