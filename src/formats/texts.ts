/** The text of every layout, in one module. */
export const TEXTS = import.meta.glob<string>("./*/*.loupe", { query: "?raw", import: "default", eager: true });
