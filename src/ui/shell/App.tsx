import "./App.css";
import { useDialogs } from "../../store/dialogs";
import { ErrorBoundary } from "../kit/ErrorBoundary";
import { DIALOGS } from "./features";
import { Notices } from "./Notices";
import { Slot } from "../kit/Slot";
import { Toolbar } from "./Toolbar";
import { Workspace } from "./Workspace";

export function App() {
  return (
    <div className="app">
      <Toolbar />
      <main>
        <ErrorBoundary name="The workspace">
          <Workspace />
        </ErrorBoundary>
      </main>
      <footer className="status-bar">
        <div className="status-left">
          <Slot id="statusLeft" />
        </div>
        <div className="status-right">
          <Slot id="statusRight" />
          <span className="status-privacy">Your file stays on this device</span>
        </div>
      </footer>
      <OpenDialog />
      <Notices />
    </div>
  );
}

function OpenDialog() {
  const open = useDialogs((state) => state.open);
  const dialog = DIALOGS.find(({ id }) => id === open);
  if (!dialog) return null;
  return (
    <ErrorBoundary key={dialog.id} name="The dialog">
      <dialog.Dialog />
    </ErrorBoundary>
  );
}
