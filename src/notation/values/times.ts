import { integerRange } from "../../bytes/integer";
import { fixedType, type ValueType } from "./type";

const TIME_TEXT = /^(\d{4}-\d\d-\d\d)(?:[ T](\d\d:\d\d)(:\d\d)?(?:\.(\d+))?)? *(?:Z|UTC)?$/i;
const YEAR_1 = -62_135_596_800n;
const YEAR_10000 = 253_402_300_800n;

/** `seconds` counts from 1970, in UTC. */
function timeText(seconds: bigint): string | undefined {
  if (seconds < YEAR_1 || seconds >= YEAR_10000) return undefined;
  return new Date(Number(seconds) * 1000).toISOString().slice(0, 19).replace("T", " ");
}

function typedTime(text: string): { seconds: bigint; fraction: string } {
  const [, date, clock = "00:00", second = ":00", fraction = ""] = TIME_TEXT.exec(text.trim()) ?? [];
  const milliseconds = Date.parse(`${date}T${clock}${second}Z`);
  const seconds = Number.isNaN(milliseconds) ? undefined : BigInt(milliseconds / 1000);
  // A date such as 30 February is parsed, as one in March.
  if (seconds === undefined || timeText(seconds) !== `${date} ${clock}${second}`) {
    throw new Error("Type a time that exists, such as 2024-05-01 12:30:00");
  }
  return { seconds, fraction: fraction.replace(/0+$/, "") };
}

interface Clock {
  readonly name: string;
  readonly description: string;
  readonly bits: number;
  readonly signed: boolean;
  /** A tick is a second with this many decimal places. */
  readonly places: number;
  /** The time of tick 0, in seconds from 1970. */
  readonly epoch: bigint;
}

function ticking({ bits, signed, places, epoch, ...names }: Clock): ValueType {
  const perSecond = 10n ** BigInt(places);
  const { min, max } = integerRange(bits, signed);
  const show = (ticks: bigint) => {
    const within = ((ticks % perSecond) + perSecond) % perSecond;
    const whole = timeText((ticks - within) / perSecond + epoch);
    return whole && (within === 0n ? whole : `${whole}.${String(within).padStart(places, "0")}`);
  };
  return fixedType({
    ...names,
    byteLength: bits / 8,
    show(pattern) {
      const text = show(signed ? BigInt.asIntN(bits, pattern) : pattern);
      return text ? { text, detail: "UTC" } : undefined;
    },
    parse(text) {
      const { seconds, fraction } = typedTime(text);
      if (fraction.length > places) throw new Error(`This time holds ${places} decimal places of a second`);
      const ticks = (seconds - epoch) * perSecond + BigInt(fraction.padEnd(places, "0"));
      if (ticks < min) throw new Error(`The earliest time is ${show(min)}`);
      if (ticks > max) throw new Error(`The latest time is ${show(max)}`);
      return ticks;
    },
  });
}

/** The widths of year, month, day, hour, minute and half the second, from the top bit down. */
const DOS_WIDTHS = [7, 4, 5, 5, 6, 5];
const DOS_EPOCH_YEAR = 1980;

export const DOS_TIME = fixedType({
  name: "DOS time",
  description: "Local time as in FAT and ZIP: the date in the upper half, the time in the lower",
  byteLength: 4,
  show(pattern) {
    let shift = 32;
    const fields = DOS_WIDTHS.map((width) => Number(BigInt.asUintN(width, pattern >> BigInt((shift -= width)))));
    const [year = 0, month = 0, day = 0, hour = 0, minute = 0, half = 0] = fields;
    const time = new Date(Date.UTC(DOS_EPOCH_YEAR + year, month - 1, day, hour, minute, half * 2));
    const exists = time.getUTCMonth() === month - 1 && time.getUTCDate() === day && minute < 60 && half < 30;
    const text = exists ? timeText(BigInt(time.getTime() / 1000)) : undefined;
    return text ? { text } : undefined;
  },
  parse(text) {
    const { seconds, fraction } = typedTime(text);
    const time = new Date(Number(seconds) * 1000);
    const year = time.getUTCFullYear() - DOS_EPOCH_YEAR;
    if (year < 0 || year > 127) throw new Error("A DOS time lies between 1980 and 2107");
    if (fraction !== "" || seconds % 2n !== 0n) throw new Error("A DOS time holds only even seconds");
    const fields = [
      year,
      time.getUTCMonth() + 1,
      time.getUTCDate(),
      time.getUTCHours(),
      time.getUTCMinutes(),
      time.getUTCSeconds() / 2,
    ];
    return DOS_WIDTHS.reduce((pattern, width, at) => (pattern << BigInt(width)) | BigInt(fields[at] ?? 0), 0n);
  },
});

const UNIX = { places: 0, epoch: 0n };
const MAC = { signed: false, places: 0, epoch: -2_082_844_800n };

const UNIX_TIME = ticking({
  ...UNIX,
  name: "Unix time",
  description: "Seconds since 1970 in 32 unsigned bits, UTC",
  bits: 32,
  signed: false,
});
export const UNIX_64 = ticking({
  ...UNIX,
  name: "Unix 64",
  description: "Seconds since 1970 in 64 bits, UTC",
  bits: 64,
  signed: true,
});
const UNIX_MS = ticking({
  ...UNIX,
  name: "Unix ms",
  description: "Milliseconds since 1970, as in Java and JavaScript, UTC",
  bits: 64,
  signed: true,
  places: 3,
});
export const FILETIME = ticking({
  name: "FILETIME",
  description: "Windows time: steps of 100 ns since 1601, UTC",
  bits: 64,
  signed: false,
  places: 7,
  epoch: -11_644_473_600n,
});
const MAC_TIME = ticking({
  ...MAC,
  name: "Mac time",
  description: "Seconds since 1904 in 32 bits, as in MP4 and HFS+",
  bits: 32,
});
export const MAC_64 = ticking({
  ...MAC,
  name: "Mac 64",
  description: "Seconds since 1904 in 64 bits, as in MP4 and fonts",
  bits: 64,
});

export const TIMES: readonly ValueType[] = [UNIX_TIME, UNIX_64, UNIX_MS, DOS_TIME, FILETIME, MAC_TIME, MAC_64];
