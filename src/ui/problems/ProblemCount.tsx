import "./ProblemCount.css";
import { useSurvey } from "../../store/survey";

export function ProblemCount() {
  const count = useSurvey((state) => state.report?.problemCount);
  if (count === undefined) return null;
  return <span className={count > 0 ? "problem-count" : undefined}>{count.toLocaleString("en")}</span>;
}
