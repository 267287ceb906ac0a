import { useCallback, useMemo, useState } from "react";
import { appearanceOf, FAULT_CAUSES, remarksOn } from "../../text/appearance";
import { spanAt, wholeCharacters, type PassOptions, type TextSource } from "../../text/chunks";
import { counted } from "../../text/counted";
import { TextRuler, type TextLength } from "../../text/measure";
import type { CharacterSpan } from "../../text/spans";
import { codePointLabel } from "../../text/visible";
import { Button } from "../kit/Button";
import { useCursor } from "./cursor";
import { usePass } from "./useTextSource";

/** Counting characters means reading all that comes before. More than this is read only when the user asks. */
const AUTOMATIC_COUNT_BYTES = 32 * 1024 * 1024;

const loadNames = () => import("../../text/names");

const number = (value: number) => value.toLocaleString("en");

function Character({ span }: { readonly span: CharacterSpan }) {
  const names = usePass(loadNames).result;
  const { kind, glyph } = appearanceOf(span);
  const remarks = span.fault ? [] : remarksOn(span, span.byteOffset);
  return (
    <>
      <bdi className="text-details-glyph mono" data-kind={kind} aria-hidden>
        {glyph}
      </bdi>
      <div className="text-details-name">
        {span.fault ? (
          <span className="text-invalid">
            <strong>Invalid, {span.fault}:</strong> {FAULT_CAUSES[span.fault]}
          </span>
        ) : (
          <span>
            <strong className="mono">{codePointLabel(span.text)}</strong>{" "}
            {Array.from(span.text, (character) => names?.characterName(character)).join(" ")}
          </span>
        )}
        {remarks.map((remark) => (
          <span key={remark} className="muted">
            {remark}
          </span>
        ))}
      </div>
    </>
  );
}

function Position({ source }: { readonly source: TextSource }) {
  const { start, end } = useCursor();
  const ruler = useMemo(() => new TextRuler(source), [source]);
  const [askedOf, setAskedOf] = useState<TextRuler>();
  const measure = useMemo(() => {
    if (askedOf !== ruler && ruler.cost({ start: 0, end }) > AUTOMATIC_COUNT_BYTES) return undefined;
    return async (options: PassOptions): Promise<TextLength> => {
      const whole = await wholeCharacters(source, { start, end });
      return ruler.measure({ start: 0, end: whole.start }, options);
    };
  }, [source, ruler, askedOf, start, end]);
  const measureSelection = useMemo(() => {
    if (start === end || (askedOf !== ruler && ruler.cost({ start, end }) > AUTOMATIC_COUNT_BYTES)) return undefined;
    return async (options: PassOptions) => ruler.measure(await wholeCharacters(source, { start, end }), options);
  }, [source, ruler, askedOf, start, end]);
  const before = usePass(measure);
  const inside = usePass(measureSelection);
  const isSlow = askedOf === ruler && before.fraction !== undefined;
  const at = measure && !isSlow ? before.earlier : undefined;
  const length = measureSelection && inside.earlier;

  return (
    <div className="text-details-position muted">
      <span>
        At byte {number(start)}
        {at &&
          `, UTF-16 unit ${number(at.utf16Units)}, code point ${number(at.codePoints)}, line ${number(at.lineFeeds + 1)}`}
        {isSlow && ` (counting: ${Math.floor((before.fraction ?? 0) * 100)}%)`}
      </span>
      {start < end && (
        <span>
          Selected: {counted(end - start, "byte")}
          {length && `, ${counted(length.utf16Units, "UTF-16 unit")}, ${counted(length.codePoints, "code point")}`}
        </span>
      )}
      {(!measure || isSlow) && (
        <Button variant="quiet" onPress={() => setAskedOf(isSlow ? undefined : ruler)}>
          {isSlow ? "Stop counting" : "Count characters"}
        </Button>
      )}
    </div>
  );
}

/** The character at the start of the selection, and where it is. */
export function CharacterDetails({ source }: { readonly source: TextSource }) {
  const { start } = useCursor();
  const span = usePass(useCallback(() => spanAt(source, start), [source, start])).earlier;
  return (
    <section aria-label="Character" className="text-details">
      {span ? (
        <Character span={span} />
      ) : (
        <div className="text-details-name muted">
          {source.size === 0 ? "Empty. Type to add text." : "End of the text"}
        </div>
      )}
      <Position source={source} />
    </section>
  );
}
