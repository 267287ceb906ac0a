/** A `.ksy` cannot say that a field is a checksum, so its name or its description has to. */
import type { UnrepairedChecksum } from "../../model";
import { docOf, type Attribute, type KsyType } from "./declarations";

const NAME =
  /crc(?![a-z])|(?:check|chk|ck)_?sum|(?:^|_)(?:crc\d+\w*|csum|sum\d*|chk|adler\d*|fletcher\d*|md5|sha_?\d+|hash|digest|hmac|fcs|lrc|bcc)(?:_|$)/i;
/** Such a field only describes one. */
const ABOUT =
  /(?:^|_)(?:len|length|size|num|count|ofs|offset|type|kind|algo|algorithm|has|is|flags?|present|table)(?:_|$)/i;
const DOC = /^(?:\S+ ){0,3}(?:crc|check ?sum|adler)/i;

function isChecksum({ name, node, role }: Attribute): boolean {
  if (role === "parameter" || ["value", "enum", "contents"].some((key) => node.get(key))) return false;
  return !ABOUT.test(name) && (NAME.test(name) || DOC.test(docOf(node) ?? ""));
}

export const checksumsIn = (types: Iterable<KsyType>): UnrepairedChecksum[] =>
  [...types].flatMap(({ def, attributes }) =>
    [...attributes.values()].filter(isChecksum).map(({ name }) => ({ owner: def, name })),
  );
