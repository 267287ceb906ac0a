import "./dialogs.css";
import "./TextView.css";
import { useState } from "react";
import { closeDialog } from "../../store/dialogs";
import { reportFailure } from "../../store/notices";
import { readShown, shown } from "../../store/shown";
import { showTab } from "../../store/tabs";
import { chooseEncoding } from "../../store/text";
import { ENCODINGS } from "../../text/catalog";
import { detectEncoding } from "../../text/detect";
import { loadEncoding } from "../../text/encodings";
import { visibleText } from "../../text/visible";
import { Button } from "../kit/Button";
import { Choices, type Choice } from "../kit/Choices";
import { Dialog } from "../kit/Dialog";
import { Progress } from "../kit/Progress";
import { currentCursor } from "./cursor";
import { useDetection } from "./detection";
import { GarbledNote } from "./GarbledNote";
import { useExplanations } from "./garbling";
import { usePass, useTextSource } from "./useTextSource";

const SAMPLE_BYTES = 4096;
const SHOWN_LENGTH = 160;
const NAMED_ENCODINGS = 3;

/** Readings with control or unassigned characters come after the clean ones, and invalid ones last. */
const oddness = (text: string, isValid: boolean) => (isValid ? Number(/[^\P{C}\s\p{Cf}]/u.test(text)) : 2);

/** The selection, or the bytes from the cursor on, in every encoding. Encodings that agree share a line. */
async function readings(): Promise<Choice[]> {
  const cursor = currentCursor();
  const { size } = shown();
  const start = cursor.start < size ? cursor.start : 0;
  const end = cursor.start < cursor.end ? cursor.end : size;
  const bytes = await readShown(start, Math.min(end, start + SAMPLE_BYTES));
  const { id: likeliest, runnersUp } = await detectEncoding(bytes);
  const ids = new Set([likeliest, ...runnersUp, ...ENCODINGS.map(({ id }) => id)]);

  const byText = new Map<string, { id: string; labels: string[]; isValid: boolean }>();
  for (const encoding of await Promise.all([...ids].map(loadEncoding))) {
    const { text, invalidAt } = encoding.decode(bytes);
    const isValid = invalidAt === undefined || (bytes.length === SAMPLE_BYTES && invalidAt > SAMPLE_BYTES - 6);
    const group = byText.get(text) ?? { id: encoding.id, labels: [], isValid };
    group.labels.push(encoding.label);
    byText.set(text, group);
  }
  return [...byText]
    .sort(([a, one], [b, other]) => oddness(a, one.isValid) - oddness(b, other.isValid))
    .map(([text, { id, labels, isValid }]) => {
      const more = labels.length - NAMED_ENCODINGS;
      return {
        value: id,
        label: labels.slice(0, NAMED_ENCODINGS).join(", ") + (more > 0 ? ` and ${more} more` : ""),
        aside: !isValid ? "not valid" : id === likeliest ? "likeliest" : undefined,
        preview: <span className="text-reading">{visibleText([...text].slice(0, SHOWN_LENGTH).join(""))}</span>,
      };
    });
}

export function CompareDialog() {
  useDetection();
  const { explanations, isFresh } = useExplanations(useTextSource());
  const { result: choices, error } = usePass(readings);
  const [picked, setPicked] = useState<string>();
  const id = picked ?? choices?.[0]?.value;

  const submit = () => {
    if (id === undefined) return;
    closeDialog();
    showTab("text");
    void reportFailure(() => chooseEncoding(id));
  };

  return (
    <Dialog
      title="These bytes in every encoding"
      onSubmit={submit}
      actions={
        <>
          <Button onPress={closeDialog}>Cancel</Button>
          <Button type="submit" variant="primary" isDisabled={id === undefined}>
            Read in this encoding
          </Button>
        </>
      }
    >
      {explanations.map((explanation) => (
        <GarbledNote
          key={explanation.garbling.chain}
          explanation={explanation}
          isFresh={isFresh}
          onRepair={closeDialog}
        />
      ))}
      {error && (
        <p role="alert" className="text-loss">
          {error}
        </p>
      )}
      {!choices && !error && <Progress label="Loading the encodings" />}
      {choices && <Choices label="Encoding" autoFocus choices={choices} value={id} onChange={setPicked} />}
    </Dialog>
  );
}
