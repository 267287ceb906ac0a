import { useEffect, useMemo, useState } from "react";
import { useFile } from "../../store/file";
import { messageOf } from "../../store/notices";
import { useShown } from "../../store/shown";
import { textSource, useText } from "../../store/text";
import type { PassOptions, TextSource } from "../../text/chunks";

/** The shown bytes as text. It is a new object whenever the bytes or their encoding change. */
export function useTextSource(): TextSource {
  const revision = useFile((state) => state.revision);
  const { space, size } = useShown();
  const encoding = useText((state) => state.encoding);
  const unitShift = useText((state) => state.unitShift);
  // eslint-disable-next-line react-hooks/exhaustive-deps -- These are what `textSource` reads from the stores.
  return useMemo(() => textSource(), [revision, space, size, encoding, unitShift]);
}

export type Pass<Result> = (options: PassOptions) => Promise<Result>;

interface Outcome<Result> {
  readonly result?: Result;
  readonly error?: string;
  readonly fraction?: number;
}

/** Runs a pass, and stops it when another takes its place. `earlier` is the last result, of whichever pass. */
export function usePass<Result>(pass: Pass<Result> | undefined): Outcome<Result> & { readonly earlier?: Result } {
  const [state, setState] = useState<Outcome<Result> & { pass?: Pass<Result>; earlier?: Result }>({});
  useEffect(() => {
    const controller = new AbortController();
    const report = (outcome: Outcome<Result>) => {
      if (controller.signal.aborted) return;
      setState(({ earlier }) => ({ ...outcome, pass, earlier: "result" in outcome ? outcome.result : earlier }));
    };
    pass?.({ signal: controller.signal, onProgress: (fraction) => report({ fraction }) }).then(
      (result) => report({ result }),
      (error) => report({ error: messageOf(error) }),
    );
    return () => controller.abort();
  }, [pass]);
  return state.pass === pass ? state : { earlier: state.earlier };
}
