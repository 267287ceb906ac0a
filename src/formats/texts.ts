/** Every layout in one module: detection reads them all, and one file loads faster than dozens. */
export const TEXTS = import.meta.glob<string>("./*/*.loupe", { query: "?raw", import: "default", eager: true });
