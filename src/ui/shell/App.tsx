import "./App.css";
import { closeDialog, useDialogs } from "../../store/dialogs";
import { useFile } from "../../store/file";
import { useDetection } from "../../store/layout-choice";
import { notify } from "../../store/notices";
import { ErrorBoundary } from "../kit/ErrorBoundary";
import { Slot } from "../kit/Slot";
import { DIALOGS } from "./features";
import { Notices } from "./Notices";
import { Question } from "./Question";
import { Toolbar } from "./Toolbar";
import { Workspace } from "./Workspace";

export function App() {
  const hasFile = useFile(({ file }) => file !== undefined);
  const isDetecting = useDetection((state) => state.isDetecting);
  return (
    <div className="app">
      <Toolbar />
      <main aria-busy={isDetecting}>
        <ErrorBoundary name="The workspace">
          <Workspace />
        </ErrorBoundary>
      </main>
      <footer className="status-bar">
        <div className="status-left">{hasFile && <Slot id="statusLeft" />}</div>
        <div className="status-right">
          {hasFile && <Slot id="statusRight" />}
          <span className="status-privacy">Your file stays on this device</span>
        </div>
      </footer>
      <Slot id="overlay" />
      <OpenDialog />
      <Question />
      <Notices />
    </div>
  );
}

function giveUpDialog(message: string): void {
  closeDialog();
  notify({ tone: "error", message });
}

function OpenDialog() {
  const open = useDialogs((state) => state.open);
  const dialog = DIALOGS.find(({ id }) => id === open);
  if (!dialog) return null;
  return (
    <ErrorBoundary key={dialog.id} name="The dialog" onFailure={giveUpDialog}>
      <dialog.Dialog />
    </ErrorBoundary>
  );
}
