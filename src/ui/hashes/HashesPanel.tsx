import { counted } from "../../text/counted";
import "./HashesPanel.css";
import { Check, Copy } from "lucide-react";
import { useMemo } from "react";
import { create } from "zustand";
import { hexOffset } from "../../bytes/hex";
import { parseInteger } from "../../bytes/integer";
import type { Digest, HashName } from "../../scan/hash/algorithms";
import { copyText } from "../../store/clipboard";
import { useFile } from "../../store/file";
import { notify, reportFailure } from "../../store/notices";
import { createScan, passRunner, useScan } from "../../store/scan";
import { FILE_SPACE, selectedBytes, useSelection } from "../../store/selection";
import { Button, IconButton } from "../kit/Button";
import { PanelToolbar } from "../kit/PanelToolbar";
import { ScanStatus } from "../kit/ScanStatus";
import { Segmented } from "../kit/Segmented";
import { TextField } from "../kit/TextField";
import { agreement } from "./expected";

const NAMES: readonly HashName[] = [
  "CRC-32",
  "Adler-32",
  "MD5",
  "SHA-1",
  "SHA-256",
  "SHA-512",
  "MurmurHash3 x86 32",
  "MurmurHash3 x64 128",
  "XXH32",
  "XXH64",
  "XXH3 64",
];
/** More bytes than this are hashed only on request, and only as asked. */
const EAGER_BYTES = 32 << 20;
const SCOPES = [
  { value: "file", label: "File" },
  { value: "selection", label: "Selection" },
] as const;

const useForm = create(() => ({ isOfSelection: false, seedText: "", expected: "", asked: new Array<HashName>() }));
const scan = createScan(passRunner("hashBytes"));
useFile.subscribe(({ file }, before) => file?.id !== before.file?.id && useForm.setState({ asked: [] }));

function parseSeed(text: string): number | undefined {
  const seed = text.trim() ? parseInteger(text) : 0;
  return typeof seed === "number" && seed >= 0 && seed < 2 ** 32 ? seed : undefined;
}

async function copy({ name, hex }: Digest): Promise<void> {
  await copyText(hex);
  notify({ key: "hashes", tone: "success", message: `Copied the ${name}.` });
}

function DigestCells({ digest, expected }: { readonly digest: Digest; readonly expected: string }) {
  const agrees = agreement(digest, expected);
  return (
    <td data-agrees={agrees}>
      <div className="hash-value">
        <span className="mono">{digest.hex}</span>
        <IconButton icon={Copy} label={`Copy ${digest.name}`} onPress={() => reportFailure(() => copy(digest))} />
        {agrees && <Check role="img" aria-label="Matches" aria-hidden={false} />}
      </div>
    </td>
  );
}

function verdict(digests: readonly Digest[], expected: string): string {
  const match = digests.find((digest) => agreement(digest, expected));
  if (!match) return "No hash matches.";
  return `Matches ${match.name}${agreement(match, expected) === "reversed" ? ", with its bytes reversed" : ""}.`;
}

export function HashesPanel() {
  const { isOfSelection, seedText, expected, asked } = useForm();
  const size = useFile(({ document }) => document.size);
  const selection = useSelection((state) => state.selection);
  const whole = { from: 0, to: isOfSelection ? 0 : size };
  const { from, to } = isOfSelection && selection.space === FILE_SPACE ? selectedBytes(selection) : whole;
  const seed = parseSeed(seedText);
  const isBare = isOfSelection && to === from;
  const names = to - from <= EAGER_BYTES ? NAMES : asked;
  const request = useMemo(
    () =>
      seed === undefined || isBare || names.length === 0 ? undefined : { from, to: Math.min(to, size), names, seed },
    [from, to, size, names, seed, isBare],
  );
  const state = useScan(scan, request, to - from <= EAGER_BYTES ? Infinity : 0);
  const digests = state.isCurrent && state.status === "done" ? state.items : [];
  const extent = `${counted(to - from, "byte")}${isOfSelection ? ` from ${hexOffset(from)}` : ""}`;

  return (
    <>
      <PanelToolbar>
        <Segmented
          label="Bytes to hash"
          options={SCOPES}
          value={isOfSelection ? "selection" : "file"}
          onChange={(scope) => useForm.setState({ isOfSelection: scope === "selection" })}
        />
        <span className="muted">{isBare ? "Select some bytes of the file" : extent}</span>
        <TextField
          label="Hash to check"
          className="hash-expected"
          mono
          placeholder="Paste a hash to check"
          value={expected}
          onChange={(expected) => useForm.setState({ expected })}
        />
        <TextField
          label="Seed of MurmurHash3 and xxHash"
          className="hash-seed"
          mono
          placeholder="Seed 0"
          value={seedText}
          error={seed === undefined ? "0 to 0xFFFFFFFF" : undefined}
          onChange={(seedText) => useForm.setState({ seedText })}
        />
      </PanelToolbar>
      <p role="status" className="hash-verdict">
        {state.error ?? (expected.trim() && digests.length > 0 ? verdict(digests, expected) : "")}
      </p>
      <div className="hashes" role="group" aria-label="Digests" tabIndex={0}>
        <table aria-label="Hashes">
          <tbody>
            {NAMES.map((name) => {
              const digest = digests.find((each) => each.name === name);
              return (
                <tr key={name}>
                  <th scope="row">{name}</th>
                  {digest ? (
                    <DigestCells digest={digest} expected={expected} />
                  ) : (
                    <td className="muted">
                      {names.includes(name) ? (
                        "…"
                      ) : (
                        <Button
                          variant="link"
                          aria-label={`Compute ${name}`}
                          onPress={() => useForm.setState({ asked: [...asked, name] })}
                        >
                          Compute
                        </Button>
                      )}
                    </td>
                  )}
                </tr>
              );
            })}
          </tbody>
        </table>
      </div>
      {names !== NAMES && state.status !== "done" && <ScanStatus scan={scan} state={state} />}
    </>
  );
}
