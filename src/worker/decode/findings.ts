import type { OpenFile } from "../../api/file";
import type { Interval, Survey } from "../../decode/problems/survey";
import type { Tree } from "../../decode/tree/tree";
import { type Note, placeGap } from "../../inspect/listing";
import type { BitRange } from "../../inspect/spans";
import type { JobContext } from "./job";
import type { SurveyReport } from "./protocol";

/** Later gaps are counted in the status bar, but get no row. */
const MAX_GAP_ROWS = 20_000;

/** The survey of one tree, and what the views look up in it while it runs. */
export class Findings {
  /** By the path of the field that they lie in. */
  readonly gapRows = new Map<string, Note[]>();
  private readonly tree: Tree;
  private readonly survey: Survey;
  private readonly problemPaths = new Set<string>();
  private problemsSeen = 0;
  private gaps: readonly Interval[] | undefined;
  private gapsPlaced = 0;
  private isDone = false;

  constructor(file: OpenFile) {
    this.tree = file.tree;
    this.survey = file.survey({ listsPositioned: true });
  }

  /** May pause, and then resumes. */
  run(): void {
    this.survey.run();
    const gaps = (this.gaps ??= this.survey.gaps().slice(0, MAX_GAP_ROWS));
    for (let gap = gaps[this.gapsPlaced]; gap; gap = gaps[++this.gapsPlaced]) {
      this.tree.clock.tick(8);
      const note = placeGap(this.tree.root, gap);
      const notes = this.gapRows.get(note.parent.path) ?? [];
      if (note.kind === "gap") notes.push(note);
      this.gapRows.set(note.parent.path, notes);
    }
    this.isDone = true;
  }

  report(): SurveyReport {
    const { survey, isDone } = this;
    const { problems, problemCount, positioned } = survey;
    return {
      hasFields: this.tree.hasFields,
      isDone,
      fraction: survey.progress,
      problems,
      problemCount,
      unclaimedBytes: isDone ? survey.unclaimed() : 0,
      firstGap: this.gaps?.find(({ start, end }) => end - start >= 8),
      findingCount: problems.length + positioned.length + this.gapsPlaced,
    };
  }

  hasProblemAt(path: string): boolean {
    const { problems } = this.survey;
    for (const problem of problems.slice(this.problemsSeen)) this.problemPaths.add(problem.path);
    this.problemsSeen = problems.length;
    return this.problemPaths.has(path);
  }

  /** The paths of the positioned fields, found so far, that reach into a range. */
  positionedOver({ space, start, end }: BitRange): string[] {
    return this.survey.positioned
      .filter((island) => island.start < end && island.end > start && island.space === space)
      .map(({ path }) => path);
  }
}

/** A pass that ends sooner than this reports nothing on the way, so that the last results do not flicker. */
const QUIET_MS = 250;

export async function survey({ findings, slice, report }: JobContext<SurveyReport>): Promise<SurveyReport> {
  let reportAt = performance.now() + QUIET_MS;
  await slice(
    () => findings.run(),
    () => {
      if (performance.now() < reportAt) return;
      reportAt = performance.now() + QUIET_MS;
      report(findings.report());
    },
  );
  return findings.report();
}
