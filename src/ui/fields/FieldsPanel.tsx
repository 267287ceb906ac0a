import "./FieldsPanel.css";
import { SearchX, TriangleAlert } from "lucide-react";
import { restartDecoder, useDecoder } from "../../store/decoder";
import { useFile } from "../../store/file";
import { useLayout } from "../../store/layout";
import { goToTab } from "../../store/tabs";
import { visibleText } from "../../text/visible";
import type { RowPage } from "../../worker/decode/protocol";
import { Button } from "../kit/Button";
import { EmptyState } from "../kit/EmptyState";
import { FieldDetails } from "./FieldDetails";
import { FieldTree } from "./FieldTree";
import { Invitation } from "./Invitation";
import { useRows } from "./useRows";
import { setQuery } from "./view";

const SHOW_LAYOUT = <Button onPress={() => goToTab("layout")}>Show the layout</Button>;

function filterStatus({ matchCount, isDone, isPartial }: NonNullable<RowPage["filter"]>): string {
  const matches = `${matchCount.toLocaleString("en")} ${matchCount === 1 ? "match" : "matches"}`;
  if (!isDone) return `${matches} so far…`;
  return isPartial ? `${matches}. Some values were passed over: Find searches them all.` : matches;
}

/** The values on show may be wrong, so this stands beside them, wherever the editor is. */
function LayoutWarnings() {
  const count = useDecoder(({ compiled }) => (compiled?.order ? compiled.diagnostics.length : 0));
  if (count === 0) return null;
  return (
    <p className="fields-stale">
      The layout has {count === 1 ? "a warning" : `${count} warnings`}, so these fields may be misread.{" "}
      <Button variant="quiet" onPress={() => goToTab("layout")}>
        Show
      </Button>
    </p>
  );
}

function Fields() {
  const { page, scroll, error } = useRows();
  const failure = useDecoder((state) => state.failure) ?? error;
  const hasLayout = useDecoder((state) => state.hasLayout);
  const mistake = useDecoder((state) => state.compiled?.diagnostics.find(({ severity }) => severity === "error"));
  const isBlank = useLayout((state) => state.source.text.trim() === "");

  if (failure !== undefined)
    return (
      <EmptyState
        icon={TriangleAlert}
        title="The fields cannot be read"
        action={error === undefined && <Button onPress={restartDecoder}>Try again</Button>}
      >
        <span role="alert">{visibleText(failure)}</span>
      </EmptyState>
    );
  if (!hasLayout && mistake && !isBlank)
    return (
      <EmptyState icon={TriangleAlert} title="The layout has an error" action={SHOW_LAYOUT}>
        {visibleText(mistake.message)}
      </EmptyState>
    );
  if (page?.total === 0 && page.filter?.isDone)
    return (
      <EmptyState
        icon={SearchX}
        title="No field matches"
        action={<Button onPress={() => setQuery("")}>Clear the filter</Button>}
      >
        {page.filter.isPartial ? filterStatus(page.filter) : "The filter looks at names and values."}
      </EmptyState>
    );
  if ((isBlank && !hasLayout) || (page?.total === 0 && !page.filter)) return <Invitation />;
  const isAllGap = page?.total === 1 && !page.filter && page.rows[0]?.kind === "gap";
  return (
    <>
      <FieldTree page={page} scroll={scroll} />
      {isAllGap && <Invitation />}
      <FieldDetails />
      <div role="status" className="fields-status">
        {page?.filter && <p>{filterStatus(page.filter)}</p>}
        {mistake && <p className="fields-stale">The layout has an error. These fields follow its last good version.</p>}
        <LayoutWarnings />
      </div>
    </>
  );
}

/** Each file starts at the top of its tree. */
export function FieldsPanel() {
  return <Fields key={useFile((state) => state.file?.id)} />;
}
