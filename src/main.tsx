import "./ui/kit/theme.css";
import { createRoot } from "react-dom/client";
import { App } from "./ui/shell/App";
import { startFeatures } from "./ui/shell/features";

startFeatures();
const root = document.getElementById("root");
if (root) createRoot(root).render(<App />);
