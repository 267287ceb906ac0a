import "./Toolbar.css";
import { openFile } from "../../store/open";
import { Slot } from "../kit/Slot";

export function Toolbar() {
  return (
    <header className="toolbar">
      <div className="toolbar-group">
        <h1>Byteloupe</h1>
        <input
          type="file"
          aria-label="Open file"
          onChange={({ target }) => target.files?.[0] && openFile(target.files[0])}
        />
        <Slot id="toolbar" />
      </div>
      <div className="toolbar-group">
        <Slot id="layoutBar" />
      </div>
      <div className="toolbar-group">
        <Slot id="actions" />
      </div>
    </header>
  );
}
