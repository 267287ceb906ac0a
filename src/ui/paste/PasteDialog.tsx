import { counted } from "../../text/counted";
import "./paste.css";
import { TriangleAlert } from "lucide-react";
import { useDeferredValue, useMemo, useState, type ClipboardEvent, type KeyboardEvent } from "react";
import { hexOffset } from "../../bytes/hex";
import { describeReading, readingsOf, type GoodReading, type Readings } from "../../notation/readings";
import { previewHex } from "../../notation/spaced-hex";
import { closeDialog } from "../../store/dialogs";
import { hasFile } from "../../store/file";
import { followLink, fragmentOfLink } from "../../store/link-text";
import { reportFailure } from "../../store/notices";
import { shownSelection } from "../../store/shown";
import { inTurn } from "../../store/turns";
import { useView } from "../../store/view";
import { encodingOf, loadEncoding } from "../../text/encodings";
import { Button } from "../kit/Button";
import { Choices } from "../kit/Choices";
import { Dialog } from "../kit/Dialog";
import { EncodingSelect } from "../kit/EncodingSelect";
import { TextField } from "../kit/TextField";
import { place } from "./paste";
import { pasteRequest, type Destination } from "./request";

/** A text box is slow with more than this, so a longer text is shown in part and cannot be edited. */
const EDITABLE_LENGTH = 50_000;

const PLACEHOLDER = String.raw`42 4D E6 04    b'\xd3\x00\x13'    {0x1f, 0x8b}    SGVsbG8=
A dump from any tool, or the lines of a log
Intel HEX, S-records, bits, escapes, or plain text`;

function Verdict({ readings: { all, best } }: { readonly readings: Readings }) {
  const [first] = all;
  if (first?.kind !== "error")
    return best.length > 1 && <p role="status">This can be read in more than one way. Choose one.</p>;
  const { line, column, message } = first.error;
  return (
    <p role="alert" className="paste-problem">
      {first.form.label}, line {line}, column {column}: {message}.
    </p>
  );
}

export function PasteDialog() {
  const [request] = useState(pasteRequest);
  const [text, setText] = useState(request.text);
  const [encoding, setEncoding] = useState(request.encoding);
  const [readingId, setReadingId] = useState<string>();
  const isInserting = useView((view) => view.isInserting);
  const readText = useDeferredValue(text);
  const readings = useMemo(
    () => (readText === "" ? undefined : readingsOf(readText, encodingOf(encoding))),
    [readText, encoding],
  );
  const good = readings?.all.filter((reading): reading is GoodReading => reading.kind === "bytes") ?? [];
  const chosen = good.find(({ id }) => id === readingId) ?? readings?.best[0];
  const opens = !hasFile() || request.earlier?.destination === "file";

  const finish = (destination: Destination) => {
    if (!chosen || readText !== text) return;
    closeDialog();
    const write = () => {
      request.earlier?.takeBack();
      return place(chosen, { text, encoding }, destination);
    };
    // Leaving a file waits for its edits, so it cannot hold a turn.
    void (destination === "file" ? reportFailure(write) : inTurn(write));
  };
  const link = useMemo(() => fragmentOfLink(readText), [readText]);
  const submit = () => (link ? followLink(link) : finish(opens ? "file" : (request.earlier?.destination ?? "cursor")));
  const edit = (next: string) => {
    setText(next);
    setReadingId(undefined);
  };
  // Taken from the event, a text keeps its line ends, and may be longer than the box can hold.
  const pasteWhole = (event: ClipboardEvent) => {
    const pasted = event.clipboardData.getData("text/plain");
    if (text !== "" && Math.max(text.length, pasted.length) <= EDITABLE_LENGTH) return;
    event.preventDefault();
    edit(pasted);
  };
  const submitOnModEnter = (event: KeyboardEvent) => {
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) submit();
  };
  const atCursor = request.earlier
    ? "Paste this way instead"
    : `${isInserting ? "Insert" : "Overwrite"} at ${hexOffset(shownSelection().from)}`;

  return (
    <Dialog
      title="Paste bytes"
      onSubmit={submit}
      actions={
        <>
          <Button onPress={closeDialog}>Cancel</Button>
          {!opens && (
            <Button isDisabled={!chosen} onPress={() => finish("file")}>
              Open as a new file
            </Button>
          )}
          <Button type="submit" variant="primary" isDisabled={!chosen && !link}>
            {link ? "Open the link" : opens ? "Open these bytes" : atCursor}
          </Button>
        </>
      }
    >
      <div className="paste-text" onPaste={pasteWhole} onKeyDownCapture={submitOnModEnter}>
        <TextField
          label="Text to read"
          mono
          rows={5}
          placeholder={PLACEHOLDER}
          autoFocus={request.text === "" || !chosen}
          value={text.slice(0, EDITABLE_LENGTH)}
          isReadOnly={text.length > EDITABLE_LENGTH}
          description={text.length > EDITABLE_LENGTH ? "Only the start is shown. All of it is read." : undefined}
          onChange={edit}
        />
      </div>
      {readings && <Verdict readings={readings} />}
      {good.length > 0 && (
        <Choices
          label="Read as"
          autoFocus={request.text !== "" && text === request.text && encoding === request.encoding}
          value={chosen?.id}
          onChange={setReadingId}
          choices={good.map((reading) => ({
            value: reading.id,
            label: describeReading(reading),
            aside: counted(reading.bytes.length, "byte"),
            preview: previewHex(reading.bytes, 24),
          }))}
        />
      )}
      {chosen?.warnings?.map(({ line, message }) => (
        <p key={`${line} ${message}`} role="status" className="paste-warning">
          <TriangleAlert aria-hidden /> Line {line}: {message}.
        </p>
      ))}
      <div className="paste-encoding">
        <EncodingSelect
          label="Encoding for plain text"
          showLabel
          value={encoding}
          onChange={(id) => void reportFailure(() => loadEncoding(id).then(() => setEncoding(id)))}
        />
      </div>
    </Dialog>
  );
}
