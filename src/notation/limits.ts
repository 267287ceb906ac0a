const MIB = 1024 * 1024;

/** The longest text that is read, in characters. */
export const MAX_TEXT_LENGTH = 64 * MIB;
/** The most bytes that `*` rows or gaps between addresses may expand to. */
export const MAX_EXPANDED_BYTES = 256 * MIB;
/** The most bytes that are written as text. The longest form of so many still pastes back. */
export const MAX_COPY_BYTES = 4 * MIB;

export const inMebibytes = (limit: number) => `${limit / MIB} MiB`;
