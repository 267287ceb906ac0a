import "./ui/kit/theme.css";
import { createRoot } from "react-dom/client";
import { SlotItems } from "./ui/kit/Slot";
import { App } from "./ui/shell/App";
import { SLOT_ITEMS, startFeatures } from "./ui/shell/features";

startFeatures();
const root = document.getElementById("root");
if (root)
  createRoot(root).render(
    <SlotItems value={SLOT_ITEMS}>
      <App />
    </SlotItems>,
  );
