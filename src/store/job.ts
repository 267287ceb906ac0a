import { useCallback, useEffect, useReducer, useRef, useState } from "react";
import type { JobInput, JobName, JobProgress, JobResult } from "../worker/decode/jobs";
import { runJob, useDecoder } from "./decoder";
import { useFile } from "./file";
import { messageOf } from "./notices";

export interface JobState<Name extends JobName> {
  /** The latest result for this file. It stays while the job runs again. */
  readonly value?: JobResult<Name>;
  /** The latest report, until a result takes its place. */
  readonly progress?: JobProgress<Name>;
  readonly error?: string;
  readonly isRunning: boolean;
  /** The user has stopped this run, so `progress` or an older `value` is all there is. */
  readonly isCancelled: boolean;
  readonly cancel: () => void;
  readonly runAgain: () => void;
}

type Outcome<Name extends JobName> = Pick<JobState<Name>, "value" | "progress" | "error"> & {
  readonly fileId?: number;
  /** The run that has ended. */
  readonly ended?: string;
  readonly cancelled?: string;
};

/**
 * Runs a job in the decode worker, and again whenever its input (compared as JSON), the document, the layout or
 * `refresh` changes. Without an input, nothing runs.
 */
export function useJob<Name extends JobName>(
  name: Name,
  input: JobInput<Name> | undefined,
  refresh?: number,
): JobState<Name> {
  const version = useDecoder((state) => (state.hasLayout ? state.version : undefined));
  const fileId = useFile((state) => state.file?.id);
  const [attempt, runAgain] = useReducer((count: number) => count + 1, 0);
  const isWanted = input !== undefined && version !== undefined && fileId !== undefined;
  const run = isWanted
    ? JSON.stringify([name, input, version, refresh, attempt], (_, part: unknown) =>
        typeof part === "bigint" ? `${part}` : part,
      )
    : undefined;

  const [outcome, setOutcome] = useState<Outcome<Name>>({});
  const running = useRef<AbortController>(undefined);
  const latestInput = useRef(input);
  useEffect(() => {
    latestInput.current = input;
  });

  useEffect(() => {
    if (run === undefined || latestInput.current === undefined) return;
    const controller = (running.current = new AbortController());
    const { signal } = controller;
    const update = (patch: Outcome<Name>) => {
      if (!signal.aborted) setOutcome((last) => ({ ...(last.fileId === fileId && last), fileId, ...patch }));
    };
    const onProgress = (progress: JobProgress<Name>) =>
      update({ progress, error: undefined, ended: undefined, cancelled: undefined });
    runJob(name, latestInput.current, { signal, onProgress }).then(
      (value) =>
        value !== undefined &&
        update({ value, progress: undefined, error: undefined, ended: run, cancelled: undefined }),
      (error: unknown) => update({ value: undefined, progress: undefined, error: messageOf(error), ended: run }),
    );
    return () => controller.abort();
  }, [name, run, fileId]);

  const cancel = useCallback(() => {
    running.current?.abort();
    setOutcome((last) => ({ ...(last.fileId === fileId && last), fileId, ended: run, cancelled: run }));
  }, [run, fileId]);

  const { value, progress, error, ended, cancelled }: Outcome<Name> =
    isWanted && outcome.fileId === fileId ? outcome : {};
  return {
    value,
    progress,
    error,
    isRunning: ended !== run,
    isCancelled: isWanted && cancelled === run,
    cancel,
    runAgain,
  };
}
