import { figuresOf, keyOf, sortedPlaces, tableCell, Tally, type Key, type TableCell } from "../../../inspect/table";
import { cellNode, RowReader } from "../../../inspect/columns";
import type { ArrayNode } from "../../../decode/node";
import { rowFilter } from "../../../inspect/filter";
import type { Tree } from "../../../decode/tree/tree";
import { throttle, type JobContext } from "../job";
import { arrayAt, columnsAt, countOf, passRows } from "./arrays";

/** Rows that a sort or a filter keeps. */
const MAX_ORDERED_ROWS = 10_000_000;

export interface TableQuery {
  readonly path: string;
  readonly filter: string;
  readonly sort?: { readonly column: string; readonly isDescending: boolean };
}

/** `indexes` is absent where the rows are the elements as they stand. */
interface Order {
  readonly total: number;
  readonly indexes?: readonly number[];
}

const orders = new WeakMap<Tree, { query: string; order: Order }>();

function filterOf(array: ArrayNode, text: string): ((index: number) => boolean) | undefined {
  if (text.trim() === "") return undefined;
  const passes = rowFilter(array, text);
  return (index) => {
    const element = array.child(index);
    return element !== undefined && passes(element) === true;
  };
}

export async function findOrder(
  { tree, slice, report }: JobContext<number>,
  { path, filter, sort }: TableQuery,
): Promise<Order> {
  const array = await slice(() => arrayAt(tree, path));
  const passes = await slice(() => filterOf(array, filter));
  const total = await countOf(array, slice, report);
  if (!passes && !sort) return { total };
  const tooMany = new Error(
    `More rows than the limit of ${MAX_ORDERED_ROWS.toLocaleString("en")} for a sort or a filter. Filter them down to fewer.`,
  );
  if (!passes && total > MAX_ORDERED_ROWS) throw tooMany;
  const indexes: number[] = [];
  const keys: (Key | null)[] = [];
  const share = sort ? 0.5 : 1;
  await passRows(new RowReader(array, columnsAt(array, sort ? [sort.column] : [])), slice, {
    from: 0,
    to: total,
    onProgress: (readTo) => report((readTo / total) * share),
    onRow(cells, index) {
      if (passes && !passes(index)) return;
      if (indexes.push(index) > MAX_ORDERED_ROWS) throw tooMany;
      if (sort) keys.push(keyOf(cells[0]));
    },
  });
  if (!sort) return { total, indexes };
  const sorting = sortedPlaces(keys, sort.isDescending);
  for (;;) {
    const step = await slice(() => sorting.next());
    if (step.done) return { total, indexes: Array.from(step.value, (place) => indexes[place] ?? 0) };
    report(share + step.value * share);
  }
}

/** Finds which rows there are, and in what order. `tableRows` then gives them. */
export async function tableOrder(context: JobContext<number>, query: TableQuery) {
  const order = await findOrder(context, query);
  orders.set(context.tree, { query: JSON.stringify(query), order });
  return { query, total: order.total, count: order.indexes?.length ?? order.total };
}

/** Undefined until `tableOrder` has finished for this query and this state of the file, unless it needs no order. */
function knownOrder(tree: Tree, query: TableQuery): Pick<Order, "indexes"> | undefined {
  if (!query.sort && !query.filter.trim()) return {};
  const known = orders.get(tree);
  return known?.query === JSON.stringify(query) ? known.order : undefined;
}

/** The row that shows an element; null where there is none, or none yet. */
export function tableRowOf({ tree, slice }: JobContext, { query, index }: { query: TableQuery; index: number }) {
  return slice(() => {
    const order = knownOrder(tree, query);
    const row = order ? (order.indexes?.indexOf(index) ?? index) : -1;
    return row < 0 ? null : row;
  });
}

/** Null while the order is unknown. */
export async function tableRows(
  { tree, slice }: JobContext,
  input: { query: TableQuery; from: number; to: number; columns: readonly string[] },
) {
  const { query, from, to } = input;
  const order = knownOrder(tree, query);
  if (!order) return null;
  const { indexes } = order;
  const array = await slice(() => arrayAt(tree, query.path));
  const columns = columnsAt(array, input.columns);
  const rows: { index: number; cells: Map<string, TableCell | null> }[] = [];
  for (let row = from; row < to; row++) {
    const index = indexes ? indexes[row] : row;
    const element = index === undefined ? undefined : await slice(() => array.child(index));
    if (!element) break;
    rows.push({
      index: element.index,
      cells: await slice(() => new Map(columns.map((column) => [column.path, tableCell(cellNode(element, column))]))),
    });
  }
  return { query, from, rows };
}

/** Over the rows that pass the filter. Progress has the figures of the rows so far. */
export async function tableFigures(
  { tree, slice, report }: JobContext<{ fraction: number; figures?: ReturnType<typeof figuresOf>[] }>,
  input: { path: string; filter: string; columns: readonly string[] },
) {
  const array = await slice(() => arrayAt(tree, input.path));
  const passes = await slice(() => filterOf(array, input.filter));
  const columns = columnsAt(array, input.columns).filter(({ type, field }) => type ?? field?.kind === "computed");
  const tallies = columns.map((column) => ({ column, tally: new Tally() }));
  const total = await countOf(array, slice, (fraction) => report({ fraction }));
  const pass = (over: typeof tallies, method: "add" | "recount", onProgress: (readTo: number) => void) =>
    passRows(
      new RowReader(
        array,
        over.map(({ column }) => column),
      ),
      slice,
      {
        from: 0,
        to: total,
        onProgress: throttle(onProgress),
        onRow(cells, index) {
          if (passes && !passes(index)) return;
          over.forEach(({ tally }, place) => {
            const key = keyOf(cells[place]);
            if (key !== null) tally[method](key);
          });
        },
      },
    );
  await pass(tallies, "add", (readTo) => report({ fraction: readTo / total, figures: tallies.map(figuresOf) }));
  const figures = tallies.map(figuresOf);
  const unsure = tallies.filter(({ tally }) => tally.startRecount());
  if (unsure.length > 0) await pass(unsure, "recount", (readTo) => report({ fraction: readTo / total, figures }));
  return tallies.map(figuresOf);
}
