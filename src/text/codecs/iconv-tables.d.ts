/** Only iconv-lite's tables are used: its code needs Node's Buffer, and does not say where or why a sequence is invalid. */
declare module "iconv-lite/encodings/sbcs-data*" {
  /** By name: another name, or the characters of the upper half. */
  const pages: Readonly<Record<string, string | { readonly chars: string } | undefined>>;
  export default pages;
}
