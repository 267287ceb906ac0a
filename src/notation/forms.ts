import { BASE64, DATA_URL_FORM } from "./base64";
import { BITS } from "./bits";
import { DUMP_FORMS } from "./dump/forms";
import { encodeOrThrow, ESCAPES, PERCENT } from "./escapes";
import type { Form } from "./form";
import { HEX_FORMS } from "./hex";
import { NUMBER_LIST } from "./number-list";
import { INTEL_HEX, S_RECORDS } from "./records";
import { STRING_LITERAL } from "./string-literal";

export const PLAIN_TEXT: Form = {
  id: "text",
  label: "Plain text",
  isVerbatim: true,
  resembles: () => "possible",
  read: (text, encoding) => ({ bytes: encodeOrThrow(text, encoding, text, 0), note: `in ${encoding.label}` }),
};

/** Every form that is read. Of two that are as likely, the earlier is listed first, and names bytes that both give. */
export const FORMS: readonly Form[] = [
  DATA_URL_FORM,
  INTEL_HEX,
  S_RECORDS,
  ...DUMP_FORMS,
  PLAIN_TEXT,
  STRING_LITERAL,
  ESCAPES,
  PERCENT,
  ...HEX_FORMS,
  BITS,
  NUMBER_LIST,
  BASE64,
];
