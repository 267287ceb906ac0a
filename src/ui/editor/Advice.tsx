import type { EditorView } from "@codemirror/view";
import { CircleX, Lightbulb, type LucideIcon, TriangleAlert } from "lucide-react";
import type { ReactNode } from "react";
import { FileTrigger } from "react-aria-components";
import { recogniseLayout } from "../../layout/import/recognise";
import type { Diagnostic, LayoutSource } from "../../layout/source";
import { updateLayout } from "../../store/layout";
import { reportFailure } from "../../store/notices";
import { visibleText } from "../../text/visible";
import type { Compiled } from "../../worker/decode/protocol";
import { Button } from "../kit/Button";
import { adoptLayout, DESCRIPTIONS } from "./adopt";
import { applyFix, fixOf, placeOf } from "./diagnostics";
import { supplyImport } from "./imports";
import { revealSpan } from "./jump";
import { useAbiSuggestion } from "./useAbiSuggestion";

const TONES: Record<Diagnostic["severity"] | "hint", readonly [LucideIcon, string]> = {
  error: [CircleX, "Error"],
  warning: [TriangleAlert, "Warning"],
  hint: [Lightbulb, "Suggestion"],
};

function Line({ tone, action, children }: { tone: keyof typeof TONES; action?: ReactNode; children: ReactNode }) {
  const [Icon, label] = TONES[tone];
  return (
    <li className="editor-advice-line" data-tone={tone}>
      <Icon role="img" aria-hidden={false} aria-label={label} />
      <span className="editor-advice-text">{children}</span>
      {action}
    </li>
  );
}

function DiagnosticLine({
  view,
  diagnostic,
  source,
}: {
  view: EditorView;
  diagnostic: Diagnostic;
  source: LayoutSource;
}) {
  const fix = fixOf(diagnostic);
  const action = fix ? (
    <Button onPress={() => applyFix(view, diagnostic, source.text)}>{visibleText(fix.label)}</Button>
  ) : (
    diagnostic.missingImport && <ImportPicker name={diagnostic.missingImport} />
  );
  return (
    <Line tone={diagnostic.severity} action={action}>
      <button type="button" className="editor-advice-place mono" onClick={() => revealSpan(view, diagnostic.span)}>
        {placeOf(diagnostic, source)}
      </button>{" "}
      {visibleText(diagnostic.message)}
    </Line>
  );
}

function ImportPicker({ name }: { name: string }) {
  return (
    <FileTrigger onSelect={(files) => void reportFailure(() => supplyImport(name, files?.[0]))}>
      <Button aria-label={`Choose the file for ${visibleText(name)}`}>Choose the file…</Button>
    </FileTrigger>
  );
}

function MissingImport({ name }: { name: string }) {
  return (
    <Line tone="error" action={<ImportPicker name={name} />}>
      This layout imports <code>{visibleText(name)}</code>.
    </Line>
  );
}

function OtherLanguage({ source }: { source: LayoutSource }) {
  const language = recogniseLayout(source.text);
  // Anything that is not clearly something else is taken for Loupe, which says little about a broken header.
  if (language === source.language || language === "loupe") return null;
  const adopt = () => void reportFailure(() => adoptLayout(source.text, language));
  return (
    <Line tone="hint" action={<Button onPress={adopt}>Read it so</Button>}>
      This looks like {DESCRIPTIONS[language]}.
    </Line>
  );
}

function OtherAbi({ source }: { source: LayoutSource }) {
  const suggestion = useAbiSuggestion(source);
  if (!suggestion) return null;
  const { abi, currentBytes, recordBytes } = suggestion;
  return (
    <Line tone="hint" action={<Button onPress={() => updateLayout({ abi })}>Use {abi}</Button>}>
      The file is no whole number of {currentBytes}-byte records. Under {abi} a record has {recordBytes} bytes, which
      fits.
    </Line>
  );
}

/** Under the editor: what is wrong with the layout, and what could be done about it. */
export function Advice({ view, compiled }: { view: EditorView; compiled: Compiled | undefined }) {
  const lines = compiled && (
    <ul>
      {!compiled.order && <OtherLanguage source={compiled.source} />}
      {compiled.order && <OtherAbi source={compiled.source} />}
      {compiled.missingImports.map((name) => (
        <MissingImport key={name} name={name} />
      ))}
      {(compiled.missingImports.length === 0 || compiled.source.language === "c") &&
        compiled.diagnostics.map((diagnostic, index) => (
          <DiagnosticLine key={index} view={view} diagnostic={diagnostic} source={compiled.source} />
        ))}
    </ul>
  );
  return (
    <div className="editor-advice" role="status" aria-label="Layout messages">
      {lines}
    </div>
  );
}
