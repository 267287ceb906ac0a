import type { Command } from "../../../store/commands";
import { hasFile } from "../../../store/file";
import { useView, type ViewState } from "../../../store/view";

/** A choice about how bytes are shown. It gives a group in a menu, and a command for each option. */
export interface Setting<Name extends keyof ViewState = keyof ViewState> {
  readonly name: Name;
  readonly title: string;
  readonly options: readonly (readonly [value: ViewState[Name], label: string])[];
}

export function settingCommands(view: string, { name, options }: Setting): Command[] {
  return options.map(([value, label]) => ({
    id: `view.${name}.${value ?? "auto"}`,
    title: `${view}: ${label}`,
    group: "View",
    enabled: hasFile,
    run: () => useView.setState({ [name]: value }),
  }));
}
