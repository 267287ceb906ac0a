import { NotationError, quoted } from "./error";
import { blankOut, glance, type Form } from "./form";
import { ByteSink } from "./sink";

const PREFIX = /\b0b(?=[01])/gi;

export const BITS: Form = {
  id: "bits",
  label: "Bits",
  resembles(text) {
    const start = blankOut(glance(text), PREFIX);
    if (!/^[01\s,_]+$/.test(start) || !/[01]/.test(start)) return undefined;
    const groups = (start.match(/[01]+/g) ?? []).slice(0, 256);
    // Each `0b…` of several is a number, and one of fewer than eight digits is still a whole byte.
    if (start !== glance(text))
      return groups.length === 1 || groups.every((group) => group.length === 8) ? "certain" : "remote";
    if (groups.length > 2 && groups.every((group) => group.length === 8)) return "certain";
    return groups.join("").length >= 8 && groups.some((group) => group.length > 2) ? "likely" : "remote";
  },
  read(text) {
    const digits = blankOut(text, PREFIX);
    const stray = /[^01\s,_]/.exec(digits);
    if (stray) throw new NotationError(`${quoted(stray[0])} is not a bit`, text, stray.index);
    const bits = digits.replace(/[^01]+/g, "");
    const sink = new ByteSink();
    for (let at = 0; at < bits.length; at += 8) sink.push(parseInt(bits.slice(at, at + 8).padEnd(8, "0"), 2));
    const added = sink.length * 8 - bits.length;
    return {
      bytes: sink.bytes(),
      note: added > 0 ? `the last byte is filled up with ${"0".repeat(added)}` : undefined,
    };
  },
};
