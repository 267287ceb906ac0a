/** The service worker that keeps the page for use offline. A new version waits until no tab runs the old one. */

/** `onUpdate` gets a function that starts the new version and reloads this tab. */
export async function keepOffline(onUpdate: (update: () => void) => void): Promise<void> {
  // Without a service worker (no secure context, storage blocked) the page only needs its server.
  const registration = await navigator.serviceWorker?.register("./sw.js").catch(() => undefined);
  if (!registration) return;
  const offer = () => {
    const { waiting, active } = registration;
    if (!waiting || !active) return;
    onUpdate(() => {
      waiting.addEventListener("statechange", () => waiting.state === "activated" && location.reload());
      waiting.postMessage({ type: "SKIP_WAITING" });
    });
  };
  const watch = () => registration.installing?.addEventListener("statechange", offer);
  registration.addEventListener("updatefound", watch);
  watch();
  offer();
}
