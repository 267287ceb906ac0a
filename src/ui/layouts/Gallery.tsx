import "./Gallery.css";
import { SearchX } from "lucide-react";
import { useState } from "react";
import { type Preset, PRESET_KINDS, PRESETS } from "../../formats/presets";
import { closeDialog } from "../../store/dialogs";
import { useFile } from "../../store/file";
import { useLayout } from "../../store/layout";
import { applyPreset } from "../../store/layout-choice";
import { reportFailure } from "../../store/notices";
import { openPresetSample } from "../../store/open";
import { Button } from "../kit/Button";
import { Dialog } from "../kit/Dialog";
import { EmptyState } from "../kit/EmptyState";
import { TextField } from "../kit/TextField";

function search(query: string): Preset[] {
  const words = query.toLowerCase().split(/\s+/);
  return PRESETS.filter((preset) =>
    words.every((word) => Object.values(preset).join(" ").toLowerCase().includes(word)),
  );
}

function apply({ id }: Preset): void {
  closeDialog();
  void reportFailure(() => applyPreset(id));
}

function trySample({ id }: Preset): void {
  void reportFailure(() => openPresetSample(id));
}

export function Gallery() {
  const [query, setQuery] = useState("");
  const hasFile = useFile(({ file }) => file !== undefined);
  const found = search(query);
  const best = found.find(({ id }) => id === query.trim().toLowerCase()) ?? found[0];
  const chooseBest = () => query && best && (hasFile ? apply : trySample)(best);
  return (
    <Dialog title="Formats" size="large" onSubmit={chooseBest}>
      <TextField
        type="search"
        label="Search formats"
        placeholder={`Search ${PRESETS.length} formats`}
        value={query}
        onChange={setQuery}
        autoFocus
      />
      <div className="gallery">
        {PRESET_KINDS.map((kind, colour) => {
          const presets = found.filter((preset) => preset.kind === kind);
          return (
            presets.length > 0 && (
              <section key={kind}>
                <h3>{kind}</h3>
                <ul>
                  {presets.map((preset) => (
                    <Card key={preset.id} preset={preset} colour={colour} />
                  ))}
                </ul>
              </section>
            )
          );
        })}
        {found.length === 0 && (
          <EmptyState icon={SearchX} title="No such format is built in">
            Type a layout for it, or drop its C header or Kaitai .ksy file on the page.
          </EmptyState>
        )}
      </div>
    </Dialog>
  );
}

function Card({ preset, colour }: { readonly preset: Preset; readonly colour: number }) {
  const { id, title, description } = preset;
  const isInUse = useLayout(({ origin }) => origin.kind === "preset" && origin.id === id);
  return (
    <li className="gallery-card" aria-current={isInUse}>
      <div className="gallery-title">
        <strong>{title}</strong>
        <code style={{ background: `var(--field-${colour}-bg)` }}>{id}</code>
      </div>
      <span className="muted">{description}</span>
      <div className="gallery-actions">
        <Button aria-label={`Use ${title}`} onPress={() => apply(preset)}>
          Use
        </Button>
        <Button variant="quiet" aria-label={`Try a sample: ${title}`} onPress={() => trySample(preset)}>
          Try a sample
        </Button>
      </div>
    </li>
  );
}
