/** Each picture is rows of cells: a digit is that field colour, and a dot is empty. */
const PICTURES: Readonly<Record<string, readonly string[]>> = {
  bmp: ["333333333333", "444441144444", "777711117777", "000055550000"],
  records: ["001112222...", "00111222233.", "0011122.....", "001112222333"],
  utf16: ["33.00.00.00.", "00.00.11111.", "00.00.00.00.", "11111.00...."],
  bits: ["000111112233", "344000111112", "233344000111", "112233344000"],
};

export function SampleArt({ id }: { readonly id: string }) {
  const cells = (PICTURES[id] ?? []).flatMap((row, y) => Array.from(row, (colour, x) => ({ colour, x, y })));
  return (
    <svg viewBox="0 0 120 40" aria-hidden>
      {cells.map(({ colour, x, y }) => (
        <rect
          key={`${x},${y}`}
          x={x * 10}
          y={y * 10}
          width={8.5}
          height={8.5}
          rx={2}
          fill={colour === "." ? "var(--border)" : `var(--field-${colour})`}
        />
      ))}
    </svg>
  );
}
