import { cellNode, cellOf, columnsOf, RowReader } from "../../../src/inspect/columns";
import { Tree } from "../../../src/decode/tree/tree";
import { presetText } from "../../../src/formats/presets";
import { compileLayout } from "../../../src/layout/compile";
import { digest, measure, SHAPE } from "./measure";

/** As the table and the plot ask for them. */
const BATCH_ROWS = 8192;

const LAYOUTS = import.meta.glob<string>("../layouts/*.loupe", { query: "?raw", import: "default", eager: true });

const text = LAYOUTS[`../layouts/${SHAPE}.loupe`];
const { layout } = await compileLayout({ language: "loupe", text }, presetText);
const digestOf = (cells) => digest(cells[0], cells[1], cells[2], cells[3], cells[4], cells[5], cells[6]);

measure({
  reach(source) {
    const records = new Tree(layout, source).nodeAt("records");
    const last = records.child(records.count() - 1);
    return digestOf(columnsOf(records).map((column) => cellOf(cellNode(last, column))));
  },
  read(source) {
    const records = new Tree(layout, source).nodeAt("records");
    const reader = new RowReader(records, columnsOf(records));
    const total = { sum: 0 };
    const onRow = (cells) => void (total.sum += digestOf(cells));
    for (let at = 0; reader.read(at, at + BATCH_ROWS, onRow) === at + BATCH_ROWS; at += BATCH_ROWS);
    return total.sum;
  },
});
