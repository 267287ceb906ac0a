/** The languages that a layout can be exported to. */
export const TARGETS = {
  python: {
    label: "Python",
    extension: "py",
    summary: "parse(data) and build(value), with the standard library only.",
  },
  typescript: {
    label: "TypeScript",
    extension: "ts",
    summary: "parse(bytes) and build(value), with a type for each struct.",
  },
  c: { label: "C", extension: "h", summary: "Packed structs with size assertions, for layouts of fixed size." },
} as const;

export type TargetId = keyof typeof TARGETS;

// Object.keys forgets which keys the table has.
export const TARGET_IDS = Object.keys(TARGETS) as TargetId[];
