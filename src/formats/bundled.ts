/** Layouts and samples as modules that load on first use, so that the page, workers and Node all reach them alike. */

const DATA_URLS = import.meta.glob<string>(["./*/sample.*", "./examples/*.bin"], {
  query: "?url&inline",
  import: "default",
});

function entryOf<Entry>(modules: Record<string, Entry>, path: string): Entry {
  const entry = modules[`./${path}`];
  if (entry === undefined) throw new Error(`${path} is not bundled`);
  return entry;
}

export async function bundledText(path: string): Promise<string> {
  return entryOf((await import("./texts")).TEXTS, path);
}

export async function bundledBytes(path: string): Promise<Uint8Array<ArrayBuffer>> {
  const url = await entryOf(DATA_URLS, path)();
  return Uint8Array.from(atob(url.slice(url.indexOf(",") + 1)), (character) => character.charCodeAt(0));
}
