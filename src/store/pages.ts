import { PageCache } from "../document/pages";

const NO_FILE = new Blob();
const caches = new WeakMap<Blob, PageCache>();

/** The one cache that all views of a file share. */
export function pagesOf(file: Blob = NO_FILE): PageCache {
  const cache = caches.get(file) ?? new PageCache(file);
  caches.set(file, cache);
  return cache;
}
