import { CircleX } from "lucide-react";
import { useId, useState, type KeyboardEvent } from "react";
import { hexOffset } from "../../bytes/hex";
import type { Problem } from "../../decode/node";
import { visibleText } from "../../text/visible";
import { rowAfterKey } from "../grid/scroll";
import { useVirtualRows } from "../grid/useVirtualRows";
import { VirtualRows } from "../grid/VirtualRows";
import { Button } from "../kit/Button";
import { fix, showProblem } from "./actions";

const ROW_HEIGHT = 30;

export function ProblemList({ problems }: { readonly problems: readonly Problem[] }) {
  const id = useId();
  const scroll = useVirtualRows({ count: problems.length, rowHeight: ROW_HEIGHT });
  const [chosen, setChosen] = useState(-1);
  const active = Math.min(chosen, problems.length - 1);

  function choose(index: number) {
    const problem = problems[index];
    setChosen(index);
    scroll.reveal(index);
    if (problem) void showProblem(problem);
  }

  function onKeyDown(event: KeyboardEvent) {
    if (event.target !== event.currentTarget) return;
    const index = event.key === "Enter" ? Math.max(active, 0) : rowAfterKey(event.key, active, scroll);
    if (index === undefined) return;
    event.preventDefault();
    choose(index);
  }

  return (
    <VirtualRows
      scroll={scroll}
      label="Problems"
      role="grid"
      tabIndex={0}
      aria-rowcount={problems.length}
      aria-activedescendant={scroll.rows.includes(active) ? `${id}-${active}` : undefined}
      onKeyDown={onKeyDown}
    >
      {scroll.rows.map((index) => {
        const problem = problems[index];
        if (!problem) return null;
        const [path, message] = [visibleText(problem.path), visibleText(problem.message)];
        return (
          <div
            key={index}
            id={`${id}-${index}`}
            role="row"
            className="problem-row"
            style={{ height: ROW_HEIGHT }}
            aria-rowindex={index + 1}
            aria-selected={index === active}
            onClick={() => choose(index)}
          >
            <CircleX aria-hidden />
            <span role="gridcell" className="problem-path mono truncate" title={path}>
              {path || "(file)"}
            </span>
            <span role="gridcell" className="problem-message truncate" title={message}>
              {message}
            </span>
            <span role="gridcell" className="mono muted">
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
    </VirtualRows>
  );
}
