import type { ScrollModel } from "./scroll";

/** The time in which a flick loses about two thirds of its speed. */
const GLIDE_MS = 325;
const SLOWEST_PIXELS_PER_MS = 0.02;
/** A finger that rests this long before it lifts does not flick. */
const REST_MS = 80;
const TAP_SLOP_PIXELS = 8;

/** Lets the wheel and a finger scroll the model. At either end, the wheel is left to the page. */
export function attachGestures(element: HTMLElement, model: ScrollModel): () => void {
  const listening = new AbortController();
  const { signal } = listening;
  let finger: { id: number; y: number; time: number; speed: number; isDragging: boolean } | undefined;
  let frame = 0;

  function onWheel(event: WheelEvent) {
    if (event.ctrlKey || event.shiftKey || Math.abs(event.deltaX) > Math.abs(event.deltaY)) return;
    cancelAnimationFrame(frame);
    const rowsPerUnit = event.deltaMode === WheelEvent.DOM_DELTA_PAGE ? Math.floor(model.viewRows) : 1;
    const hasMoved =
      event.deltaMode === WheelEvent.DOM_DELTA_PIXEL
        ? model.scrollByPixels(event.deltaY)
        : model.scrollTo(model.top + event.deltaY * rowsPerUnit);
    if (hasMoved) event.preventDefault();
  }

  function onDown({ pointerType, pointerId, clientY, timeStamp }: PointerEvent) {
    cancelAnimationFrame(frame);
    if (pointerType === "touch") finger = { id: pointerId, y: clientY, time: timeStamp, speed: 0, isDragging: false };
  }

  function onMove(event: PointerEvent) {
    if (finger?.id !== event.pointerId) return;
    // Content claims the finger by preventing the default, as when it drags out a selection.
    if (event.defaultPrevented) return void (finger = undefined);
    const pixels = finger.y - event.clientY;
    if (!finger.isDragging && Math.abs(pixels) < TAP_SLOP_PIXELS) return;
    const speed = 0.7 * (pixels / Math.max(event.timeStamp - finger.time, 1)) + 0.3 * finger.speed;
    finger = { id: finger.id, y: event.clientY, time: event.timeStamp, speed, isDragging: true };
    model.scrollByPixels(pixels);
  }

  function onUp(event: PointerEvent) {
    if (finger?.id !== event.pointerId) return;
    if (finger.isDragging && event.timeStamp - finger.time < REST_MS) glide(finger.speed, performance.now());
    finger = undefined;
  }

  function glide(speed: number, since: number) {
    frame = requestAnimationFrame(() => {
      const now = performance.now();
      const slowed = speed * Math.exp((since - now) / GLIDE_MS);
      const hasMoved = model.scrollByPixels((speed - slowed) * GLIDE_MS);
      if (hasMoved && Math.abs(slowed) > SLOWEST_PIXELS_PER_MS) glide(slowed, now);
    });
  }

  element.addEventListener("wheel", onWheel, { passive: false, signal });
  element.addEventListener("pointerdown", onDown, { signal });
  // On the window, these follow the finger after the row that it landed on has scrolled away.
  window.addEventListener("pointermove", onMove, { signal });
  window.addEventListener("pointerup", onUp, { signal });
  return () => {
    listening.abort();
    cancelAnimationFrame(frame);
  };
}
