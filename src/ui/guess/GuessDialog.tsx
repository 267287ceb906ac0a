import "./guess.css";
import { useMemo, useState } from "react";
import { parseInteger } from "../../bytes/integer";
import { closeDialog } from "../../store/dialogs";
import { createScan, passRunner, useScan } from "../../store/scan";
import { Button } from "../kit/Button";
import { Dialog } from "../kit/Dialog";
import { TextField } from "../kit/TextField";
import { adopt, describeGuess } from "./proposal";

const scan = createScan(passRunner("proposeRecords"));

/** Undefined for an empty box, and NaN for text that is no integer. */
const sizeIn = (text: string) => (text.trim() ? Number(parseInteger(text)) : undefined);
const errorIn = (text: string) => (Number.isNaN(sizeIn(text)) ? "Give a number of bytes." : undefined);

export function GuessDialog() {
  const [record, setRecord] = useState("");
  const [header, setHeader] = useState("");
  const known = useMemo(
    () =>
      errorIn(record) || errorIn(header) ? undefined : { recordBytes: sizeIn(record), headerBytes: sizeIn(header) },
    [record, header],
  );
  const { items, status, error, isCurrent } = useScan(scan, known, Infinity);
  const isSettled = isCurrent && (status === "done" || status === "failed");
  const proposal = isSettled ? items[0] : undefined;
  const verdict = proposal
    ? `${describeGuess(proposal.guess)}.`
    : "No records of one size show in the bytes. If you know their size, give it above.";

  function submit() {
    if (!proposal) return;
    closeDialog();
    adopt(proposal);
  }
  const actions = (
    <>
      <Button onPress={closeDialog}>Cancel</Button>
      <Button type="submit" variant="primary" isDisabled={!proposal}>
        Use this layout
      </Button>
    </>
  );
  return (
    <Dialog title="Guess the records" actions={actions} onSubmit={submit}>
      <div className="guess-known">
        <TextField
          label="Bytes in a record"
          showLabel
          mono
          autoFocus
          placeholder={`${proposal?.guess.recordBytes ?? "Guess"}`}
          value={record}
          error={errorIn(record)}
          onChange={setRecord}
        />
        <TextField
          label="Bytes before the first"
          showLabel
          mono
          placeholder={`${proposal?.guess.headerBytes ?? "Guess"}`}
          value={header}
          error={errorIn(header)}
          onChange={setHeader}
        />
      </div>
      <div role="status">{isSettled ? (error ?? verdict) : known && "Looking…"}</div>
      <pre className="guess-layout" role="group" aria-label="Proposed layout" tabIndex={0}>
        {proposal?.layout}
      </pre>
    </Dialog>
  );
}
