/** Characters in one layout file. */
export const MAX_LAYOUT_LENGTH = 1_000_000;
/** Levels of blocks, brackets, operators and types within one another. */
export const MAX_NESTING = 400;
/** Brackets after one name. */
export const MAX_DIMENSIONS = 32;
export const MAX_IMPORTS = 64;
export const MAX_INTEGER_BITS = 1024;
/** Characters in a number or a character literal. */
export const MAX_NUMBER_LENGTH = 1100;
/** Values, types and names that the compiler handles, counting a typedef anew at each use. */
export const MAX_STEPS = 2_000_000;
/** The compiler stops after so many errors. */
export const MAX_ERRORS = 50;
