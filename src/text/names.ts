/** The names of all of Unicode are large: import this late. */
export { unicodeReadableName as characterName } from "unicode-name";
