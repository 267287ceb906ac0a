import { BookMarked, Download, Pencil, Trash2 } from "lucide-react";
import { useEffect, useState } from "react";
import type { OwnLayout } from "../../platform/database";
import { runCommand } from "../../store/commands";
import { closeDialog } from "../../store/dialogs";
import { reportFailure } from "../../store/notices";
import {
  applyOwnLayout,
  deleteLayout,
  exportAllLayouts,
  exportLayout,
  loadOwnLayouts,
  useOwnLayouts,
} from "../../store/own-layouts";
import { counted } from "../../text/counted";
import { visibleText } from "../../text/visible";
import { Button, IconButton } from "../kit/Button";
import { Dialog } from "../kit/Dialog";
import { EmptyState } from "../kit/EmptyState";
import { Item, ItemList } from "../kit/ItemList";
import { RenameDialog } from "./NameDialogs";

const LANGUAGE_TITLES = { loupe: "Layout", c: "C header", ksy: "Kaitai Struct" };

function noteOf({ source }: OwnLayout): string {
  const imports = Object.keys(source.imports ?? {}).length;
  const lines = source.text.trimEnd().split("\n").length;
  const parts = [
    LANGUAGE_TITLES[source.language],
    counted(lines, "line"),
    imports && counted(imports, "import"),
    source.endian && `${source.endian}-endian`,
  ];
  return parts.filter(Boolean).join(" · ");
}

function apply(layout: OwnLayout): void {
  applyOwnLayout(layout);
  closeDialog();
}

export function OwnLayouts() {
  const layouts = useOwnLayouts((state) => state.layouts);
  const [renamed, setRenamed] = useState<OwnLayout>();
  useEffect(() => void loadOwnLayouts(), []);
  const actions = (
    <>
      <Button onPress={() => runCommand("layout.import")}>Import…</Button>
      <Button isDisabled={layouts.length === 0} onPress={() => reportFailure(exportAllLayouts)}>
        Export all
      </Button>
    </>
  );
  return (
    <>
      <Dialog title="My layouts" actions={actions}>
        {layouts.length === 0 ? (
          <EmptyState icon={BookMarked} title="No saved layouts yet">
            Choose “Save this layout” in the layout menu, or import a .loupe, .h or .ksy file.
          </EmptyState>
        ) : (
          <ItemList label="Saved layouts">
            {layouts.map((layout) => {
              const name = visibleText(layout.name);
              return (
                <Item key={layout.id} title={name} note={noteOf(layout)}>
                  <IconButton icon={Pencil} label={`Rename ${name}`} onPress={() => setRenamed(layout)} />
                  <IconButton icon={Download} label={`Export ${name}`} onPress={() => exportLayout(layout)} />
                  <IconButton
                    icon={Trash2}
                    label={`Delete ${name}`}
                    onPress={() => reportFailure(() => deleteLayout(layout))}
                  />
                  <Button aria-label={`Use ${name}`} onPress={() => apply(layout)}>
                    Use
                  </Button>
                </Item>
              );
            })}
          </ItemList>
        )}
      </Dialog>
      {renamed && <RenameDialog layout={renamed} onClose={() => setRenamed(undefined)} />}
    </>
  );
}
