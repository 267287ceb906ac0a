import { expect, test, vi } from "vitest";

vi.stubGlobal("navigator", { platform: "Linux x86_64" });
const { belongsToTextBox, matchesShortcut } = await import("./shortcuts");

const stroke = (keys) => ({ code: "", ctrlKey: false, metaKey: false, altKey: false, shiftKey: false, ...keys });

test.each([
  ["Mod+Z", { key: "z", ctrlKey: true }, true],
  ["Mod+Z", { key: "Z", ctrlKey: true, shiftKey: true }, false],
  ["Mod+Shift+Z", { key: "Z", ctrlKey: true, shiftKey: true }, true],
  ["Mod+Z", { key: "z" }, false],
  ["Mod+Z", { key: "я", code: "KeyZ", ctrlKey: true }, true],
  ["Mod+Z", { key: "w", code: "KeyZ", ctrlKey: true }, false],
  ["Mod+/", { key: "/", code: "Digit7", ctrlKey: true, shiftKey: true }, true],
  ["Mod+S", { key: "ś", code: "KeyS", ctrlKey: true, altKey: true }, false],
  ["F6", { key: "F6", shiftKey: true }, false],
])("%s against %j is %s", (shortcut, keys, expected) => {
  expect(matchesShortcut(shortcut, stroke(keys))).toBe(expected);
});

test("a text box keeps its editing keys, and no others", () => {
  expect(
    ["Mod+Z", "Mod+Shift+Z", "Mod+A", "Delete", "Shift+Enter", "?"].filter((keys) => !belongsToTextBox(keys)),
  ).toEqual([]);
  expect(["Mod+S", "Mod+G", "F1", "Shift+F6"].filter(belongsToTextBox)).toEqual([]);
});
