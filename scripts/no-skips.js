/** A reporter for Vitest and for Playwright. With `NO_SKIPS` set, it fails a run in which a test was skipped. */
export default class NoSkips {
  #skipped = [];

  // Vitest

  onTestRunEnd(modules) {
    for (const test of modules.flatMap((module) => [...module.children.allTests("skipped")]))
      this.#skipped.push(`${test.module.relativeModuleId} > ${test.fullName} ${test.result().note ?? ""}`);
    if (this.#reportsFailure()) process.exitCode = 1;
  }

  // Playwright

  onTestEnd(test, { status }) {
    if (status === "skipped") this.#skipped.push(test.titlePath().join(" ").trim());
  }

  onEnd() {
    return this.#reportsFailure() ? { status: "failed" } : undefined;
  }

  #reportsFailure() {
    if (!process.env.NO_SKIPS) return false;
    for (const name of this.#skipped) console.error(`Skipped, which NO_SKIPS forbids: ${name}`);
    return this.#skipped.length > 0;
  }
}
