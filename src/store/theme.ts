import { create } from "zustand";
import { preferences } from "../platform/preferences";

export const THEME_CHOICES = ["system", "light", "dark"] as const;
type ThemeChoice = (typeof THEME_CHOICES)[number];

interface ThemeState {
  readonly choice: ThemeChoice;
  /** The theme in force. A canvas redraws when it changes. */
  readonly theme: "light" | "dark";
}

const DARK_QUERY = "(prefers-color-scheme: dark)";

export const useTheme = create<ThemeState>(() => ({ choice: "system", theme: "light" }));

function applyTheme(choice: ThemeChoice): void {
  const systemTheme = matchMedia(DARK_QUERY).matches ? "dark" : "light";
  const theme = choice === "system" ? systemTheme : choice;
  document.documentElement.dataset.theme = theme;
  useTheme.setState({ choice, theme });
}

export function chooseTheme(choice: ThemeChoice): void {
  preferences.setItem("theme", choice);
  applyTheme(choice);
}

export function startTheme(): void {
  applyTheme(THEME_CHOICES.find((choice) => choice === preferences.getItem("theme")) ?? "system");
  matchMedia(DARK_QUERY).addEventListener("change", () => applyTheme(useTheme.getState().choice));
}
