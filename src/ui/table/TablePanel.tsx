import { counted } from "../../text/counted";
import "./TablePanel.css";
import { FileDown, Table2 } from "lucide-react";
import { useEffect, useState } from "react";
import { setTableQuery, useArrayChoice, useTables, type ArrayChoice } from "../../store/arrays";
import { exportValues } from "../../store/export-values";
import { useJob } from "../../store/job";
import { reportFailure } from "../../store/notices";
import type { ArrayInfo } from "../../worker/decode/jobs/arrays";
import { IconButton } from "../kit/Button";
import { EmptyState } from "../kit/EmptyState";
import { JobStatus } from "../kit/JobStatus";
import { PanelToolbar } from "../kit/PanelToolbar";
import { Segmented } from "../kit/Segmented";
import { Select } from "../kit/Select";
import { TextField } from "../kit/TextField";
import { Figures } from "./Figures";
import { TableGrid } from "./TableGrid";

const MAX_COLUMNS = 128;
const MODES = [
  { value: "rows", label: "Rows" },
  { value: "figures", label: "Statistics" },
] as const;

function ArrayTable({ array, choice }: { readonly array: ArrayInfo; readonly choice: ArrayChoice }) {
  const { path } = array;
  const columns = array.columns.slice(0, MAX_COLUMNS).map((column) => ({ ...column, title: column.path || "value" }));
  const mode = useTables((state) => state.mode);
  const { filter = "", sort } = useTables(({ queries }) => queries.get(path)) ?? {};
  useEffect(() => {
    useTables.setState({ shownPath: path });
    return () => useTables.setState({ shownPath: undefined });
  }, [path]);
  const order = useJob("tableOrder", { path, filter, sort });
  const [last, setLast] = useState(order.value);
  if (order.value && order.value !== last) setLast(order.value);

  function sortBy(column: string | undefined) {
    const isAgain = sort?.column === column;
    const isPlain = column === undefined || (isAgain && sort?.isDescending);
    setTableQuery({ path, filter, sort: isPlain ? undefined : { column, isDescending: isAgain } });
  }

  const example = columns.find(({ isNumeric }) => isNumeric);
  const rows =
    last &&
    (last.count === last.total
      ? counted(last.total, "row")
      : `${last.count.toLocaleString("en")} of ${counted(last.total, "row")}`);
  return (
    <>
      <PanelToolbar>
        <Select
          label="Array"
          options={choice.all.map((each) => ({ value: each.path, label: each.path }))}
          value={path}
          autoFocus={choice.isPicked}
          onChange={choice.choose}
        />
        <TextField
          label="Filter rows"
          className="table-filter"
          mono
          value={filter}
          onChange={(filter) => setTableQuery({ path, filter, sort })}
          placeholder={example ? `Filter, such as ${example.path || "it"} > 0` : "Filter"}
        />
        <span className="muted" role="status">
          {rows}
          {array.columns.length > MAX_COLUMNS && `, first ${MAX_COLUMNS} columns`}
        </span>
        <Segmented label="Table shows" options={MODES} value={mode} onChange={(mode) => useTables.setState({ mode })} />
        <IconButton
          icon={FileDown}
          label="These rows as CSV"
          onPress={() => void reportFailure(() => exportValues("csv", path))}
        />
      </PanelToolbar>
      {mode === "figures" && (
        <Figures path={path} filter={last?.query.filter ?? ""} columns={columns.map((column) => column.path)} />
      )}
      {mode === "rows" &&
        (last ? (
          <TableGrid
            order={last}
            isSettled={!order.isRunning}
            columns={columns}
            onSort={sortBy}
            onSelect={choice.stayFor}
          />
        ) : (
          <div className="table-figures" />
        ))}
      <JobStatus
        label={sort ? "Sorting" : filter ? "Filtering" : "Counting rows"}
        job={order}
        fraction={order.progress}
      />
    </>
  );
}

export function TablePanel() {
  const choice = useArrayChoice("table", ({ columns }) => Math.min(columns.length, 2));
  if (choice.chosen) return <ArrayTable key={choice.chosen.path} array={choice.chosen} choice={choice} />;
  return choice.isLoading ? null : (
    <EmptyState icon={Table2} title="No array to show as a table">
      Give the layout one, such as <code>Record records[];</code>
    </EmptyState>
  );
}
