import "./DropTarget.css";
import { useEffect, useState } from "react";
import { reportFailure } from "../../store/notices";
import { receiveDrop } from "../../store/receive";

/** A panel that takes dropped files itself marks its element so. */
const OWN_TARGET = "[data-takes-files]";

/** Takes files dropped anywhere, ahead of the text boxes, which would insert them as text. */
function watchDrags(setOver: (isOver: boolean) => void): () => void {
  const stop = new AbortController();
  const handle = (event: DragEvent) => {
    const { type, target, dataTransfer, relatedTarget } = event;
    if (!dataTransfer?.types.includes("Files")) return;
    if (target instanceof Element && target.closest(OWN_TARGET)) return setOver(false);
    event.preventDefault();
    event.stopPropagation();
    if (type === "dragover") setOver(true);
    else if (type === "drop" || !relatedTarget) setOver(false);
    if (type === "drop") void reportFailure(() => receiveDrop(dataTransfer));
  };
  for (const type of ["dragover", "dragleave", "drop"] as const)
    window.addEventListener(type, handle, { capture: true, signal: stop.signal });
  return () => stop.abort();
}

export function DropTarget() {
  const [isOver, setOver] = useState(false);
  useEffect(() => watchDrags(setOver), []);
  if (!isOver) return null;
  return (
    <div className="drop-target" aria-hidden>
      <div>
        <strong>Drop to open</strong>
        <span className="muted">A .loupe, .h, .py or .ksy file becomes the layout.</span>
      </div>
    </div>
  );
}
