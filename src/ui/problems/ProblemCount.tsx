import "./ProblemCount.css";
import { useDetection } from "../../store/layout-choice";
import { useSurvey } from "../../store/survey";

/** 0 is shown only once the whole file has been checked, against a layout that has fields. */
export function ProblemCount() {
  const report = useSurvey((state) => state.report);
  const isDetecting = useDetection((state) => state.isDetecting);
  if (!report?.hasFields || isDetecting) return null;
  const { problemCount, isDone } = report;
  if (problemCount === 0) return <span>{isDone ? "0" : "…"}</span>;
  return <span className="problem-count">{`${problemCount.toLocaleString("en")}${isDone ? "" : "+"}`}</span>;
}
