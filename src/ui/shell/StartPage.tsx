import "./StartPage.css";
import { ArrowLeft, FolderOpen, LockKeyhole } from "lucide-react";
import { START_SAMPLES } from "../../formats/start-samples";
import { runCommand } from "../../store/commands";
import { type LayoutOrigin, layoutTitle, useLayout } from "../../store/layout";
import { reportFailure } from "../../store/notices";
import { closeFile, openStartSample } from "../../store/open";
import { visibleText } from "../../text/visible";
import { Button } from "../kit/Button";
import { Slot } from "../kit/Slot";
import { Illustration } from "./Illustration";
import { SampleArt } from "./SampleArt";

function readyLine(origin: LayoutOrigin): string {
  if (origin.kind === "link") return "The layout from this link is ready.";
  if (origin.kind === "typed" || origin.kind === "starter") return "Your layout is ready.";
  return `The layout ${visibleText(layoutTitle(origin))} is ready.`;
}

export function StartPage() {
  const origin = useLayout((state) => state.origin);
  const isWaiting = origin.kind !== "none";
  return (
    <div className="start">
      <div className="start-column">
        <div className="start-drop">
          <Illustration />
          <h2>{isWaiting ? readyLine(origin) : "Read any binary file, field by field."}</h2>
          <p>
            {isWaiting
              ? "Drop the file that it describes anywhere on this page."
              : "Drop a file of any size anywhere on this page."}
          </p>
          <div className="start-actions">
            <Button variant="primary" icon={FolderOpen} onPress={() => runCommand("file.open")}>
              Choose a file
            </Button>
            <Slot id="start" />
          </div>
          <p className="start-private">
            <LockKeyhole aria-hidden /> Nothing is uploaded.
          </p>
        </div>
        <Slot id="startSection" />
        {isWaiting ? (
          <Button variant="quiet" className="start-back" icon={ArrowLeft} onPress={() => reportFailure(closeFile)}>
            Start without it
          </Button>
        ) : (
          <Samples />
        )}
      </div>
    </div>
  );
}

function Samples() {
  return (
    <section aria-labelledby="start-samples">
      <div className="start-heading">
        <h3 id="start-samples">Try a sample</h3>
        <Button variant="quiet" onPress={() => runCommand("layout.gallery")}>
          Browse all formats
        </Button>
      </div>
      <div className="start-samples">
        {START_SAMPLES.map((sample) => (
          <button key={sample.id} className="start-sample" onClick={() => reportFailure(() => openStartSample(sample))}>
            <SampleArt id={sample.id} />
            <strong>{sample.title}</strong>
            <span className="muted">{sample.description}</span>
          </button>
        ))}
      </div>
    </section>
  );
}
