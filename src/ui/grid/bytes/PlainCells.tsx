import type { Cell, Lane } from "./cells";

function runsOf({ column, cells }: Lane): Cell[][] {
  const runs: Cell[][] = [];
  for (const [index, cell] of cells.entries()) {
    const startsRun = column === "bits" ? index % 8 === 0 : index === 0 || cell.className.includes("is-group-start");
    if (startsRun) runs.push([]);
    runs.at(-1)?.push(cell);
  }
  return runs;
}

/** A lane's text without its marks: one element for each group of cells, spaced as the cells would be. */
export function PlainCells({ lane }: { readonly lane: Lane }) {
  return runsOf(lane).map((run, index) => (
    <div key={index} role="gridcell" className="plain-cells">
      {run.map(({ text }) => text).join(lane.column === "hex" ? " " : "")}
    </div>
  ));
}
