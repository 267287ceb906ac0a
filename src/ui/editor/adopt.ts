/** Text in another language, taken as the whole layout. */
import { isPython, type PastedLanguage } from "../../layout/import/recognise";
import type { Diagnostic, LayoutSource } from "../../layout/source";
import { setAsideLayout, updateLayout, useLayout } from "../../store/layout";
import { dismissNotice, notify } from "../../store/notices";

export const DESCRIPTIONS: Record<PastedLanguage, string> = {
  loupe: "a Loupe layout",
  c: "a C header",
  ksy: "a Kaitai Struct file",
  struct: "a Python struct format",
  dtype: "a NumPy dtype",
  ctypes: "a ctypes structure",
};

const ADOPTED = "adopted";

/** Choices made for one layout would misread the next. */
const NO_CHOICES = {
  endian: undefined,
  bitOrder: undefined,
  abi: undefined,
  type: undefined,
  defines: undefined,
  shortEnums: undefined,
};

/** An Undo means this adoption only until the text changes, or another layout takes its place. */
function withdrawUndoOnChange(): void {
  const stop = useLayout.subscribe(({ source, origin }, before) => {
    if (source.text === before.source.text && origin === before.origin) return;
    stop();
    dismissNotice(ADOPTED);
  });
}

/**
 * Python's forms become layout text. The others stay as they are, and set the language. `displaced` is the text that
 * this takes the place of, which is set aside if it was typed.
 */
export async function adoptLayout(text: string, language: PastedLanguage, displaced?: string): Promise<void> {
  const present = useLayout.getState();
  const before = present.source;
  let source: Pick<LayoutSource, "language" | "text">;
  let warnings: readonly Diagnostic[] = [];
  if (isPython(language)) {
    const result = (await import("../../layout/import/python/convert")).pythonToLoupe(text, language);
    if (useLayout.getState().source !== before) return;
    if ("error" in result) {
      const message = `This looks like ${DESCRIPTIONS[language]}, but it cannot be read: ${result.error.message}`;
      return notify({ key: "adopt", tone: "warning", message });
    }
    source = { language: "loupe", text: result.text };
    warnings = result.warnings;
  } else source = { language, text };
  if (displaced !== undefined) setAsideLayout({ ...present, source: { ...before, text: displaced } });
  updateLayout({ ...NO_CHOICES, ...source });
  const earlier = { ...NO_CHOICES, ...before, text: displaced?.trim() ? displaced : before.text };
  const undo = {
    label: "Undo",
    run() {
      updateLayout(earlier);
      useLayout.setState({ setAside: present.setAside });
    },
  };
  dismissNotice("adopt");
  withdrawUndoOnChange();
  const details = warnings.map(({ message }) => ({ text: message }));
  const tone = warnings.length > 0 ? "warning" : "success";
  notify({ key: ADOPTED, tone, message: `Read as ${DESCRIPTIONS[language]}.`, details, actions: [undo] });
}
