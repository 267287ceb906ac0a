/** Loops and conditions, whose outcome depends on data that is not at hand. */
import type { Span } from "../../model";
import { Amount, ZERO } from "./amount";
import type { Script } from "./script";
import { endOf, isShown, isTyped, type Loop, numberValue, type Step, type Value } from "./value";

type State = Script["state"];

interface Trial {
  readonly steps: readonly Step[];
  readonly state: State;
}

/** Runs `work` on a copy of the state, and takes its steps aside. */
function trial(script: Script, state: State, span: Span, work: () => void): Trial {
  const { steps } = script;
  script.spend(state.size, span);
  script.state = new Map(state);
  script.steps = [];
  work();
  const result = { steps: script.steps, state: script.state };
  script.steps = steps;
  return result;
}

function isSame(a: Value | undefined, b: Value | undefined): boolean {
  if (a?.kind === "number" && b?.kind === "number") return a.amount.equals(b.amount);
  return a === b || (a?.kind === "string" && b?.kind === "string" && a.text === b.text);
}

const isCursor = (key: string) => key.startsWith("cursor");

/** The cursor of a file that the script does not open is at 0 until it is used. */
function amountIn(state: State, key: string): Amount | undefined {
  const value = state.get(key);
  if (value?.kind === "bytes") return value.start;
  return value?.kind === "number" || value?.kind === "unknown" ? value.amount : isCursor(key) ? ZERO : undefined;
}

const movesCursor = (before: State, after: State) =>
  [...after].some(([key, value]) => isCursor(key) && !isSame(value, before.get(key) ?? numberValue(0, value.span)));

function keep(script: Script, steps: readonly Step[]): void {
  for (const step of steps) script.steps.push(step);
}

export interface Choice {
  readonly span: Span;
  /** Whether it depends on values in the file. */
  readonly isStored: boolean;
  /** Each runs one way through, and tells whether the script goes on after it. */
  readonly ways: readonly (() => boolean)[];
}

/** Takes the first way that reads something, and forgets the variables on which the ways disagree. */
export function choose(script: Script, { span, isStored, ways }: Choice): void {
  const before = script.state;
  const trials = ways.map((way) => {
    let goesOn = true;
    const result = trial(script, before, span, () => {
      goesOn = way();
    });
    return { ...result, goesOn, isActive: result.steps.some(isTyped) || movesCursor(before, result.state) };
  });
  const open = trials.filter(({ goesOn, isActive }) => goesOn || isActive);
  const taken = open.find(({ steps }) => steps.some(isTyped)) ?? open.find(({ isActive }) => isActive) ?? open[0];
  script.state = taken?.state ?? before;
  if (!taken) return;
  keep(script, taken.steps);
  const others = open.filter((other) => other !== taken);
  // A lone test around the reads, such as one of the buffer's length, changes no value.
  const isGuard = !isStored && taken.steps.some(isTyped) && others.every(({ isActive }) => !isActive);
  if (taken.isActive && others.length > 0 && !isGuard)
    script.warn(
      span,
      `The condition ${script.quote(span)} is not followed: the layout always takes the first branch that reads`,
    );
  for (const { state } of others) {
    for (const [key, value] of state) {
      const own = taken.state.get(key);
      const isOwnRead = own?.kind === "read" || own?.kind === "part" || own?.kind === "values" || own?.kind === "bytes";
      if (!own) taken.state.set(key, value);
      else if (!isCursor(key) && !isSame(own, value) && !(taken.isActive && (isOwnRead || own.kind === "number")))
        taken.state.set(key, script.unknown(span, "", isOwnRead ? span : undefined));
    }
  }
}

export interface Repetition {
  readonly span: Span;
  /** Absent if it goes on to the end of the data. */
  readonly count?: Amount;
  /** Sets the loop's own variables for a pass. */
  enter(pass: number): void;
  body(): void;
}

/** Where a pass starts: at the cursor or the offset that moves with it, if that is at or just before its first read. */
function startOf(first: Amount, slack: Amount, stride: Amount, entries: readonly State[]): Amount {
  const [before, after] = entries;
  const moving = [...(after?.keys() ?? [])].flatMap((key) => {
    const [from, to] = [before && amountIn(before, key), after && amountIn(after, key)];
    return from && to?.minus(from).equals(stride) ? [from] : [];
  });
  const fits = (start: Amount) => {
    const lead = first.minus(start).constant;
    return lead !== undefined && lead >= 0 && lead <= (slack.constant ?? 0);
  };
  const leads = moving.filter(fits).map((start) => first.minus(start).constant ?? 0);
  if (leads.length > 0) return first.minus(Amount.of(leads.reduce((most, lead) => Math.max(most, lead))));
  return fits(ZERO) ? ZERO : first;
}

/**
 * Follows three passes. If each reads the same things, one stride after those of the pass before, they are an array.
 * Gives that array's step; or "idle", with nothing changed, if the passes touch no file.
 */
export function repeatPasses(
  script: Script,
  { span, count, enter, body }: Repetition,
  mayBeIdle: boolean,
): Loop | "idle" | undefined {
  const { state: before, lastId } = script;
  const entries: State[] = [];
  const passes: Trial[] = [];
  let highestId = lastId;
  for (const pass of [0, 1, 2]) {
    // With the same ids in each pass, a stride that depends on the pass's own fields compares as equal.
    script.lastId = lastId;
    const state = passes.at(-1)?.state ?? before;
    passes.push(
      trial(script, state, span, () => {
        enter(pass);
        entries.push(new Map([...[...script.state].filter(([key]) => !isCursor(key)), ...cursorsIn(state)]));
        body();
      }),
    );
    highestId = Math.max(highestId, script.lastId);
  }
  script.lastId = highestId;
  const [first, second, third] = passes;
  if (!first || !second || !third) return undefined;
  if (mayBeIdle && !first.steps.some(isTyped) && !movesCursor(before, first.state)) {
    script.state = before;
    return "idle";
  }
  const [a = [], b = [], c = []] = passes.map(({ steps }) => steps.filter((step) => isTyped(step) && isShown(step)));
  const stride = a[0] && b[0]?.source === a[0].source ? b[0].start.minus(a[0].start) : ZERO;
  const isRegular = [b, c].every(
    (steps, index) =>
      steps.length === a.length &&
      steps.every((step, at) => {
        const model = a[at];
        return (
          model?.source === step.source &&
          sizeOf(model).equals(sizeOf(step)) &&
          step.start.minus(model.start).equals(stride.times(index + 1))
        );
      }),
  );
  const shown = first.steps.filter((step) => isShown(step) && step.source === a[0]?.source);
  const [head, tail] = [shown[0], shown.at(-1)];
  let loop: Loop | undefined;
  if (head && tail && isRegular && stride.constant !== 0 && !stride.isNegative && !stride.unknownSpan) {
    const starts = shown.map(({ start }) => start);
    const lowest = starts.reduce((least, start) => (start.minus(least).isNegative ? start : least));
    const highest = shown.map(endOf).reduce((most, end) => (end.minus(most).isNegative ? most : end));
    const slack = lowest.plus(stride).minus(highest);
    if (!slack.isNegative) {
      const start = startOf(lowest, slack, stride, entries);
      script.lastId++;
      const own = first.steps.filter(({ source }) => source === head.source);
      loop = {
        kind: "loop",
        id: script.lastId,
        source: head.source,
        start,
        next: start.plus(stride),
        body: own,
        count,
        span,
      };
    }
  }
  keep(script, loop ? [loop] : first.steps);
  if (!loop && stride.constant !== 0)
    script.warn(
      span,
      `The loop over ${script.quote(span)} does not read one record after another, so the layout has only its first pass`,
    );

  script.state = new Map(first.state);
  for (const [key, value] of second.state) {
    if (isSame(value, first.state.get(key))) continue;
    const [start, one, two] = [before, first.state, second.state].map((state) => amountIn(state, key));
    const change = value.kind === "number" && one && two ? two.minus(one) : undefined;
    const isSteady = start && change && one?.minus(start).equals(change);
    const moved =
      loop && change?.equals(stride)
        ? endOf(loop).minus(loop.start)
        : change?.constant === undefined
          ? undefined
          : count?.times(change);
    script.state.set(key, isSteady && moved ? numberValue(start.plus(moved), value.span) : script.pieceOf(value, span));
  }
  return loop;
}

const sizeOf = (step: Step) => (endOf(step).text.includes("$file") ? ZERO : endOf(step).minus(step.start));

/** A cursor counts from before the loop's own variables were set, since setting them may read. */
const cursorsIn = (state: State) => [...state].filter(([key]) => isCursor(key));
