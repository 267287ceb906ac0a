import { useSelectedField } from "../../store/field";
import { select } from "../../store/selection";
import { sizeLabel } from "../../store/sizes";
import { useSurvey } from "../../store/survey";
import { visibleText } from "../../text/visible";
import { Button } from "../kit/Button";
import { KeepEnd } from "../kit/KeepEnd";

export function SelectedPath() {
  const path = useSelectedField()?.path;
  return path ? <KeepEnd text={visibleText(path).replaceAll(".", " › ")} /> : null;
}

/** How much of the file the layout accounts for. */
export function Coverage() {
  const report = useSurvey((state) => state.report);
  if (!report) return null;
  const { isDone, fraction, unclaimedBytes, firstGap } = report;
  if (!isDone) return <span>Checking the file… {Math.floor(fraction * 100)}%</span>;
  if (unclaimedBytes === 0) return <span>Every byte explained</span>;
  return (
    <Button
      variant="quiet"
      tooltip="Select the first bytes that no field claims"
      onPress={() => firstGap && select({ bitFrom: firstGap.start, bitTo: firstGap.end })}
    >
      {sizeLabel(unclaimedBytes)} unexplained
    </Button>
  );
}
