import { counted } from "../../text/counted";
import "./ProblemsPanel.css";
import { CircleCheck, ListTree, TriangleAlert } from "lucide-react";
import { runCommand } from "../../store/commands";
import { useDecoder } from "../../store/decoder";
import { useSurvey } from "../../store/survey";
import { visibleText } from "../../text/visible";
import { Button } from "../kit/Button";
import { EmptyState } from "../kit/EmptyState";
import { PanelToolbar } from "../kit/PanelToolbar";
import { Progress } from "../kit/Progress";
import { hasFixable } from "./actions";
import { ProblemList } from "./ProblemList";

export function ProblemsPanel() {
  const { report, error } = useSurvey();
  const isStale = useDecoder(({ compiled }) => compiled?.diagnostics.some(({ severity }) => severity === "error"));
  if (error !== undefined)
    return (
      <EmptyState icon={TriangleAlert} title="The file could not be checked">
        {visibleText(error)}
      </EmptyState>
    );
  if (!report?.hasFields)
    return (
      <EmptyState icon={ListTree} title="Nothing to check yet">
        Problems are places where the file disagrees with its layout.
      </EmptyState>
    );
  const { problems, problemCount, isDone, fraction } = report;
  if (isDone && problemCount === 0)
    return (
      <EmptyState icon={CircleCheck} title="No problems">
        Every check, size and checksum in the layout holds.
        {isStale && " That is its last good version: the text has an error."}
      </EmptyState>
    );
  return (
    <>
      <PanelToolbar>
        <span className="problems-summary" role="status">
          {counted(problemCount, "problem")}
          {!isDone && " so far"}
          {problems.length < problemCount && `; the first ${problems.length.toLocaleString("en")} are listed`}
        </span>
        {!isDone && <Progress label="Checking" fraction={fraction} />}
        <Button isDisabled={!hasFixable()} onPress={() => runCommand("fix-all")}>
          Fix all
        </Button>
      </PanelToolbar>
      {problems.length > 0 && <ProblemList problems={problems} />}
    </>
  );
}
