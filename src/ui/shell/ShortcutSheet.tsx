import "./ShortcutSheet.css";
import { allCommands } from "../../store/commands";
import { shortcutLabel } from "../../store/shortcuts";
import { Dialog } from "../kit/Dialog";
import { byGroup } from "./listing";

export function ShortcutSheet() {
  return (
    <Dialog title="Keyboard shortcuts" size="large">
      <div className="shortcut-sheet" role="group" aria-label="Shortcuts" tabIndex={0}>
        {byGroup(allCommands().filter(({ shortcut }) => shortcut)).map(({ title: group, commands }) => (
          <section key={group}>
            <h3>{group}</h3>
            <dl>
              {commands.map(({ id, title, shortcut = "" }) => (
                <div key={id}>
                  <dt>{title}</dt>
                  <dd>
                    <kbd className="key">{shortcutLabel(shortcut)}</kbd>
                  </dd>
                </div>
              ))}
            </dl>
          </section>
        ))}
      </div>
    </Dialog>
  );
}
