const IS_APPLE = /Mac|iPhone|iPad/.test(globalThis.navigator?.platform ?? "");
const APPLE_SIGNS: Readonly<Record<string, string>> = { Mod: "⌘", Shift: "⇧", Alt: "⌥" };
/** What a text box does by itself. */
const TEXT_EDITING = /^(Mod\+(Shift\+)?([ACVXYZ]|Arrow\w+|Home|End|Backspace|Delete)|(Shift\+)?(?!F\d)[^+]+)$/;

type Keystroke = Pick<KeyboardEvent, "key" | "code" | "ctrlKey" | "metaKey" | "altKey" | "shiftKey">;

export function shortcutLabel(shortcut: string): string {
  const keys = shortcut.split("+");
  if (IS_APPLE) return keys.map((key) => APPLE_SIGNS[key] ?? key).join("");
  return keys.map((key) => (key === "Mod" ? "Ctrl" : key)).join("+");
}

export function matchesShortcut(shortcut: string, stroke: Keystroke): boolean {
  const keys = shortcut.split("+");
  const key = keys.at(-1) ?? "";
  // AltGr arrives as Ctrl and Alt together, and types a character.
  if (stroke.ctrlKey && stroke.altKey) return false;
  if (keys.includes("Mod") !== (stroke.ctrlKey || stroke.metaKey)) return false;
  if (IS_APPLE && stroke.ctrlKey) return false;
  if (keys.includes("Alt") !== stroke.altKey) return false;
  // Whether a sign or a digit takes Shift depends on the keyboard.
  const shiftCounts = /^[A-Za-z]/.test(key) || keys.includes("Shift");
  if (shiftCounts && keys.includes("Shift") !== stroke.shiftKey) return false;
  if (stroke.key.toLowerCase() === key.toLowerCase()) return true;
  // Where the key types no ASCII character (a Cyrillic keyboard, ⌥ on a Mac), its place decides.
  return keys.length > 1 && /^[^ -~]$/u.test(stroke.key) && [`Key${key}`, `Digit${key}`].includes(stroke.code);
}

/** Whether a focused text box keeps this shortcut for itself. */
export function belongsToTextBox(shortcut: string): boolean {
  return TEXT_EDITING.test(shortcut);
}
