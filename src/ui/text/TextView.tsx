import "./TextView.css";
import { TriangleAlert } from "lucide-react";
import { useFile } from "../../store/file";
import { reportFailure } from "../../store/notices";
import { useShown } from "../../store/shown";
import { chooseEncoding, useText } from "../../store/text";
import { encodingLabel } from "../../text/catalog";
import type { TextSource } from "../../text/chunks";
import { ShownBar } from "../grid/bytes/ShownBar";
import { CharacterDetails } from "./CharacterDetails";
import { useDetection } from "./detection";
import { GarbledNote } from "./GarbledNote";
import { useExplanations } from "./garbling";
import { TextGrid } from "./TextGrid";
import { useTextSource } from "./useTextSource";

function DetectionNote() {
  const { detection, encoding } = useText();
  if (!detection) return null;
  const hasGuess = detection.basis !== "not text";
  const others = [...(hasGuess ? [detection.id] : []), ...detection.runnersUp].filter((id) => id !== encoding);
  return (
    <div className="text-detection">
      <span className="muted">
        {hasGuess && `Detected ${encodingLabel(detection.id)}. `}
        {detection.reason}.
      </span>
      {others.length > 0 && (
        <span className="muted">
          Try{" "}
          {others.map((id) => (
            <button key={id} type="button" onClick={() => void reportFailure(() => chooseEncoding(id))}>
              {encodingLabel(id)}
            </button>
          ))}
        </span>
      )}
      {detection.warning && (
        <span role="status" className="text-warning">
          <TriangleAlert aria-hidden /> {detection.warning}.
        </span>
      )}
    </div>
  );
}

function Garbled({ source }: { readonly source: TextSource }) {
  const {
    explanations: [likeliest],
    isFresh,
  } = useExplanations(source);
  return likeliest && <GarbledNote explanation={likeliest} isFresh={isFresh} />;
}

export function TextView() {
  useDetection();
  const source = useTextSource();
  const shown = useShown();
  const fileId = useFile(({ file }) => file?.id);
  return (
    <>
      <ShownBar shown={shown} />
      <DetectionNote />
      <TextGrid key={fileId} source={source} />
      <Garbled source={source} />
      <CharacterDetails source={source} />
    </>
  );
}
