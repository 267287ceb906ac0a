import type { Extension } from "@codemirror/state";
import type { Language } from "../../layout/source";

interface LanguageInfo {
  readonly label: string;
  /** Highlighting, indentation and whatever else the editor knows of the language. */
  readonly support: () => Promise<Extension>;
}

export const LANGUAGE_NAMES: readonly Language[] = ["loupe", "c", "ksy"];

export const LANGUAGES: Record<Language, LanguageInfo> = {
  loupe: { label: "Loupe", support: async () => (await import("./loupe-support")).loupeSupport },
  c: { label: "C header", support: async () => (await import("@codemirror/lang-cpp")).cpp() },
  ksy: { label: "Kaitai Struct", support: async () => (await import("@codemirror/lang-yaml")).yaml() },
};
