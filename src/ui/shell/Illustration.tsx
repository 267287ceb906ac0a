import "./Illustration.css";

const FIELDS = [
  { bytes: "42 4D", name: "magic", value: '"BM"' },
  { bytes: "E6 04 00 00", name: "size", value: "1254" },
  { bytes: "40 01", name: "width", value: "320" },
  { bytes: "00 00 C0 3F", name: "scale", value: "1.5" },
];

/** A row of bytes, named as fields: the product in one picture. */
export function Illustration() {
  return (
    <div className="illustration mono" aria-hidden>
      {FIELDS.map(({ bytes, name, value }, index) => (
        <div key={name} style={{ color: `var(--field-${index})` }}>
          <div className="illustration-bytes" style={{ background: `var(--field-${index}-bg)` }}>
            {bytes}
          </div>
          <div className="illustration-brace" />
          <div className="illustration-label">
            <span className="muted">{name}</span>
            {value}
          </div>
        </div>
      ))}
    </div>
  );
}
