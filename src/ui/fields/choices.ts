/** The list under the edit box of an enum or a set of flags. The box holds the value; the list only rewrites it. */
import { parseInteger } from "../../bytes/integer";
import type { Choice, Control } from "../../inspect/row";

function valueOf(text: string, choices: readonly Choice[]): bigint | undefined {
  const value = choices.find(({ label }) => label === text.trim())?.value ?? parseInteger(text);
  return value === undefined ? undefined : BigInt(value);
}

function flagsOf(text: string, choices: readonly Choice[]): bigint {
  return text.split("|").reduce((flags, part) => flags | (valueOf(part, choices) ?? 0n), 0n);
}

/** All of them while the box holds a whole value; otherwise those that contain what has been typed. */
export function offeredChoices({ kind, choices = [] }: Control, text: string): readonly Choice[] {
  if (kind === "flags" || valueOf(text, choices) !== undefined) return choices;
  return choices.filter(({ label }) => label.toLowerCase().includes(text.trim().toLowerCase()));
}

export function isChosen({ kind, choices = [] }: Control, text: string, choice: Choice): boolean {
  const value = BigInt(choice.value);
  if (kind !== "flags") return valueOf(text, choices) === value;
  const flags = flagsOf(text, choices);
  return value === 0n ? flags === 0n : (flags & value) === value;
}

/** Bits that have no label are kept. */
export function toggleFlag(control: Control, text: string, choice: Choice): string {
  const [flags, flag] = [flagsOf(text, control.choices ?? []), BigInt(choice.value)];
  const toggled = flag === 0n ? 0n : isChosen(control, text, choice) ? flags & ~flag : flags | flag;
  return toggled < 0n ? toggled.toString() : `0x${toggled.toString(16).toUpperCase()}`;
}
