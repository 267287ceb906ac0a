/** Long enough for a browser that first asks where to put the file. */
const ADDRESS_LIFETIME_MS = 10 * 60_000;

/** Hands bytes to the browser's downloads, which report neither progress nor failure. */
export function startDownload(name: string, blob: Blob): void {
  // Under any other type, browsers add an extension to the name.
  const url = URL.createObjectURL(blob.slice(0, blob.size, "application/octet-stream"));
  Object.assign(document.createElement("a"), { href: url, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(url), ADDRESS_LIFETIME_MS);
}
