import "./Toolbar.css";
import { Slot } from "../kit/Slot";

export function Toolbar() {
  return (
    <header className="toolbar">
      <div className="toolbar-group toolbar-title">
        <h1>
          <img src="./icon.svg" alt="" width={22} height={22} />
          <span>Byteloupe</span>
        </h1>
        <Slot id="title" />
      </div>
      <div className="toolbar-group toolbar-file">
        <Slot id="toolbar" />
      </div>
      <div className="toolbar-group toolbar-layout">
        <Slot id="layoutBar" />
      </div>
      <div className="toolbar-group toolbar-actions">
        <Slot id="actions" />
      </div>
    </header>
  );
}
