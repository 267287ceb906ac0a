/** Layouts and samples as modules that load on first use, so that the page, workers and Node all reach them alike. */

const TEXTS = import.meta.glob<string>("./*/*.loupe", { query: "?raw", import: "default" });
const DATA_URLS = import.meta.glob<string>(["./*/sample.*", "./examples/*.bin"], {
  query: "?url&inline",
  import: "default",
});

function load(modules: Record<string, () => Promise<string>>, path: string): Promise<string> {
  const loader = modules[`./${path}`];
  if (!loader) throw new Error(`${path} is not bundled`);
  return loader();
}

export async function bundledText(path: string): Promise<string> {
  return load(TEXTS, path);
}

export async function bundledBytes(path: string): Promise<Uint8Array<ArrayBuffer>> {
  const url = await load(DATA_URLS, path);
  return Uint8Array.from(atob(url.slice(url.indexOf(",") + 1)), (character) => character.charCodeAt(0));
}
