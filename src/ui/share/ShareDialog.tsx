import { Check, Copy } from "lucide-react";
import { useEffect, useRef, useState } from "react";
import { hexOffset } from "../../bytes/hex";
import { copyText } from "../../store/clipboard";
import { useDecoder } from "../../store/decoder";
import { useFile } from "../../store/file";
import { messageOf } from "../../store/notices";
import { type LinkContents, makeLink, MAX_LINK_DATA_BYTES, sharedAddress, sharedOffset } from "../../store/share";
import { sizeLabel } from "../../store/sizes";
import { counted } from "../../text/counted";
import { visibleText } from "../../text/visible";
import { Button } from "../kit/Button";
import { Checkbox } from "../kit/Checkbox";
import { Dialog } from "../kit/Dialog";
import { TextField } from "../kit/TextField";

/** Chat and mail programs may cut a longer link. */
const SAFE_LINK_LENGTH = 8000;

interface Made {
  readonly contents: LinkContents;
  readonly link: string;
  readonly failure?: string;
}

/** The link for these contents; nothing while it is being made, so that an outdated one is never copied. */
function useLink(contents: LinkContents): Made | undefined {
  const [made, setMade] = useState<Made>();
  useEffect(() => {
    let isCurrent = true;
    makeLink(contents).then(
      (link) => isCurrent && setMade({ contents, link }),
      (error: unknown) => isCurrent && setMade({ contents, link: "", failure: messageOf(error) }),
    );
    return () => void (isCurrent = false);
  }, [contents]);
  return made?.contents === contents ? made : undefined;
}

function lengthNote(link: string): string {
  const warning = link.length > SAFE_LINK_LENGTH ? " Some chat and mail programs cut a link this long." : "";
  return `${counted(link.length, "character")}.${warning}`;
}

export function ShareDialog() {
  const size = useFile(({ file, document }) => file && document.size);
  const mistake = useDecoder(({ compiled }) => compiled?.diagnostics.find(({ severity }) => severity === "error"));
  const offset = sharedOffset();
  const [contents, setContents] = useState<LinkContents>({ withBytes: false, withPosition: false });
  const [copied, setCopied] = useState<string>();
  const input = useRef<HTMLInputElement>(null);
  const { link = "", failure } = useLink(contents) ?? {};
  const isTooLarge = size !== undefined && size > MAX_LINK_DATA_BYTES;
  const isLocal = ["127.0.0.1", "localhost", "[::1]"].includes(new URL(sharedAddress()).hostname);

  const copy = async () => {
    try {
      await copyText(link);
      setCopied(link);
    } catch {
      // Without leave to use the clipboard, the user copies the selected text.
      input.current?.focus();
    }
  };
  const actions = (
    <Button variant="primary" type="submit" icon={copied === link ? Check : Copy} autoFocus>
      {copied === link ? "Copied" : "Copy"}
    </Button>
  );
  return (
    <Dialog title="Share" actions={actions} onSubmit={() => link && void copy()}>
      <p className="muted">
        The link itself holds the layout and its byte order, in the part that no server sees.{" "}
        {contents.withBytes ? "Whoever has it can read the file." : "Whoever opens it then drops their own file."}
      </p>
      {mistake && (
        <p role="alert" className="field-error">
          The layout has an error, so whoever opens this link will see no fields: {visibleText(mistake.message)}
        </p>
      )}
      <TextField
        label={link || failure ? "Link" : "Please wait"}
        mono
        isReadOnly
        value={link}
        error={failure}
        description={link ? lengthNote(link) : "\u00a0"}
        inputRef={input}
        onFocus={() => input.current?.select()}
      />
      {size !== undefined && (
        <Checkbox
          isSelected={contents.withBytes}
          isDisabled={isTooLarge}
          onChange={(withBytes) => setContents({ ...contents, withBytes })}
        >
          Include the file’s bytes ({sizeLabel(size)}
          {isTooLarge && `, past the limit of ${sizeLabel(MAX_LINK_DATA_BYTES)}`})
        </Checkbox>
      )}
      {offset !== undefined && (
        <Checkbox
          isSelected={contents.withPosition}
          onChange={(withPosition) => setContents({ ...contents, withPosition })}
        >
          Start at the cursor ({hexOffset(offset)})
        </Checkbox>
      )}
      {isLocal && (
        <p className="field-note">
          This address works wherever Byteloupe is running on the same port. Elsewhere, paste the link into any
          Byteloupe page.
        </p>
      )}
    </Dialog>
  );
}
