import { CircleX } from "lucide-react";
import { useEffect, useId, useState, type KeyboardEvent, type UIEvent } from "react";
import { hexOffset } from "../../bytes/hex";
import type { Problem } from "../../decode/node";
import { visibleText } from "../../text/visible";
import { rowAfterKey } from "../grid/scroll";
import { Button } from "../kit/Button";
import { fix, showProblem } from "./actions";

/** Rows wrap, so they differ in height. They are drawn a batch at a time, as scrolling nears the last. */
const BATCH_ROWS = 60;
const NEAR_END_PIXELS = 400;
const PAGE_ROWS = 8;

export function ProblemList({ problems }: { readonly problems: readonly Problem[] }) {
  const id = useId();
  const [reach, setReach] = useState(BATCH_ROWS);
  const [chosen, setChosen] = useState(-1);
  const active = Math.min(chosen, problems.length - 1);
  // A jump by key starts the list near its target, so that End does not draw every row.
  const [first, setFirst] = useState(0);
  const from = first < problems.length ? first : 0;
  useEffect(() => document.getElementById(`${id}-${chosen}`)?.scrollIntoView({ block: "nearest" }), [id, chosen]);

  function onScroll({ currentTarget: { scrollTop, scrollHeight, clientHeight } }: UIEvent) {
    if (scrollHeight - scrollTop - clientHeight < NEAR_END_PIXELS)
      setReach(Math.min(reach, problems.length) + BATCH_ROWS);
    if (scrollTop < NEAR_END_PIXELS) setFirst(Math.max(from - BATCH_ROWS, 0));
  }

  function choose(index: number) {
    const problem = problems[index];
    setChosen(index);
    if (index < from || index >= reach) {
      setFirst(Math.max(index - BATCH_ROWS, 0));
      setReach(index + BATCH_ROWS);
    }
    if (problem) void showProblem(problem);
  }

  function onKeyDown(event: KeyboardEvent) {
    if (event.target !== event.currentTarget) return;
    const index =
      event.key === "Enter"
        ? Math.max(active, 0)
        : rowAfterKey(event.key, active, { count: problems.length, pageRows: PAGE_ROWS });
    if (index === undefined) return;
    event.preventDefault();
    choose(index);
  }

  return (
    <div
      className="problem-list"
      aria-label="Problems"
      onScroll={onScroll}
      role="grid"
      tabIndex={0}
      aria-rowcount={problems.length}
      aria-activedescendant={active >= from ? `${id}-${active}` : undefined}
      onKeyDown={onKeyDown}
    >
      {problems.slice(from, reach).map((problem, at) => {
        const index = from + at;
        const [path, message] = [visibleText(problem.path), visibleText(problem.message)];
        return (
          <div
            key={index}
            id={`${id}-${index}`}
            role="row"
            className="problem-row"
            aria-rowindex={index + 1}
            aria-selected={index === active}
            onClick={() => choose(index)}
          >
            <CircleX aria-hidden />
            <span role="gridcell" className="problem-path mono">
              {path || "(file)"}
            </span>
            <span role="gridcell" className="problem-message">
              {message}
            </span>
            <span role="gridcell" className="problem-offset mono muted">
              {hexOffset(problem.offset)}
            </span>
            <span role="gridcell" className="problem-fix">
              {problem.fixable && (
                <Button excludeFromTabOrder={index !== Math.max(active, 0)} onPress={() => void fix(problem)}>
                  Fix
                </Button>
              )}
            </span>
          </div>
        );
      })}
    </div>
  );
}
