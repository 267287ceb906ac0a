import { counted } from "../../text/counted";
import "./dialogs.css";
import { useCallback, useState } from "react";
import { inMebibytes } from "../../notation/limits";
import { closeDialog } from "../../store/dialogs";
import { reportFailure } from "../../store/notices";
import { chooseEncoding } from "../../store/text";
import { inTurn } from "../../store/turns";
import { appearanceOf } from "../../text/appearance";
import { encodingLabel } from "../../text/catalog";
import type { PassOptions } from "../../text/chunks";
import { MAX_CONVERT_BYTES, planConversion, type Conversion } from "../../text/convert";
import { loadEncoding } from "../../text/encodings";
import { canHaveMark } from "../../text/mark";
import { codePointLabel } from "../../text/visible";
import { Button } from "../kit/Button";
import { Checkbox } from "../kit/Checkbox";
import { Dialog } from "../kit/Dialog";
import { EncodingSelect } from "../kit/EncodingSelect";
import { Progress } from "../kit/Progress";
import { Segmented } from "../kit/Segmented";
import { applyConversion, workingRange } from "./actions";
import { currentCursor } from "./cursor";
import { useDetection } from "./detection";
import { usePass, useTextSource } from "./useTextSource";

const LISTED_CHARACTERS = 200;
const SCOPES = [
  { value: "selection", label: "The selection" },
  { value: "all", label: "The whole file" },
] as const;

function Losses({
  conversion,
  from,
  to,
}: {
  readonly conversion: Conversion;
  readonly from: string;
  readonly to: string;
}) {
  const { missing, invalidAt } = conversion;
  return (
    <>
      {invalidAt !== undefined && (
        <p className="text-loss">
          Some bytes are not valid {from}, the first at offset {invalidAt.toLocaleString("en")}. Their values will be
          lost.
        </p>
      )}
      {missing.size > 0 && (
        <>
          <p className="text-loss">
            {to} lacks {missing.size === 1 ? "this character. It" : `these ${missing.size} characters. Each`} will
            become “?”.
          </p>
          <ul aria-label="Missing characters" className="text-missing" tabIndex={0}>
            {[...missing].slice(0, LISTED_CHARACTERS).map(([text, count]) => (
              <li key={text}>
                <bdi>{appearanceOf({ text, byteLength: 1 }).glyph}</bdi>{" "}
                <span className="muted">
                  {codePointLabel(text)}
                  {count > 1 && ` ×${count}`}
                </span>
              </li>
            ))}
            {missing.size > LISTED_CHARACTERS && <li>and {missing.size - LISTED_CHARACTERS} more</li>}
          </ul>
        </>
      )}
    </>
  );
}

export function ConvertDialog() {
  useDetection();
  const source = useTextSource();
  const [hasSelection] = useState(() => currentCursor().start < currentCursor().end);
  const [scope, setScope] = useState<"selection" | "all">(hasSelection ? "selection" : "all");
  const [id, setId] = useState("utf8");
  const [wantsMark, setWantsMark] = useState(false);
  const withMark = wantsMark && canHaveMark(id);

  const plan = useCallback(
    async (options: PassOptions) => {
      const range = scope === "all" ? { start: 0, end: source.size } : await workingRange(source);
      if (range.end - range.start > MAX_CONVERT_BYTES) {
        throw new Error(
          `At most ${inMebibytes(MAX_CONVERT_BYTES)} is converted at once. Select a part, or use “byteloupe text”.`,
        );
      }
      return {
        range,
        conversion: await planConversion(source, range, { encoding: await loadEncoding(id), withMark }, options),
      };
    },
    [source, scope, id, withMark],
  );
  const { result, error, fraction } = usePass(plan);
  const isLossy = result && (result.conversion.missing.size > 0 || result.conversion.invalidAt !== undefined);

  const submit = () => {
    if (!result) return;
    closeDialog();
    void inTurn(() => applyConversion(result.conversion, result.range, { id, label: encodingLabel(id) }));
  };

  return (
    <Dialog
      title="Convert to another encoding"
      size="small"
      onSubmit={submit}
      actions={
        <>
          <Button onPress={closeDialog}>Cancel</Button>
          <Button type="submit" variant={isLossy ? "danger" : "primary"} isDisabled={!result}>
            {isLossy ? "Convert with losses" : "Convert"}
          </Button>
        </>
      }
    >
      {hasSelection && <Segmented label="What to convert" options={SCOPES} value={scope} onChange={setScope} />}
      <div className="text-convert-pair">
        <EncodingSelect
          label="From"
          showLabel
          value={source.encoding.id}
          onChange={(from) => void reportFailure(() => chooseEncoding(from))}
        />
        <EncodingSelect label="To" showLabel value={id} onChange={setId} />
      </div>
      <Checkbox isSelected={withMark} isDisabled={!canHaveMark(id)} onChange={setWantsMark}>
        Start with a byte-order mark
      </Checkbox>
      {error && (
        <p role="alert" className="text-loss">
          {error}
        </p>
      )}
      {!result && !error && <Progress label="Checking each character" fraction={fraction} />}
      {result && (
        <p role="status" className="muted">
          {counted(result.range.end - result.range.start, "byte")} → {counted(result.conversion.byteLength, "byte")}.
          {!isLossy && " No character is lost."}
        </p>
      )}
      {result && <Losses conversion={result.conversion} from={source.encoding.label} to={encodingLabel(id)} />}
    </Dialog>
  );
}
