/** On a machine with few cores, a pass at full speed takes frames from a scrolling view. */

/** A request lapses after this long, so the page never has to say that it has stopped scrolling. */
const REQUEST_MILLISECONDS = 300;
const WORK_MILLISECONDS = 3;
const REST_MILLISECONDS = 14;

let requestedUntil = 0;

export function giveWay(): void {
  requestedUntil = performance.now() + REQUEST_MILLISECONDS;
}

/** The same steps, with rests between them for a moment after each call of `giveWay`. */
export async function* givingWay<Step>(steps: AsyncIterable<Step>): AsyncGenerator<Step, void, undefined> {
  let workingSince = performance.now();
  for await (const step of steps) {
    yield step;
    const now = performance.now();
    if (now >= requestedUntil || now - workingSince < WORK_MILLISECONDS) continue;
    await new Promise((resume) => setTimeout(resume, REST_MILLISECONDS));
    workingSince = performance.now();
  }
}
