declare module "unicode-name" {
  /** The name, else an alias such as LINE FEED, else a label such as `<private-use-E000>`. */
  export function unicodeReadableName(character: string): string | undefined;
}
