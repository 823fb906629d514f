// CI accepts two skips: third-party data cannot ship with the repository, and llama.cpp's server needs micromamba.
// Where there is micromamba, `.ci/run` fails if it cannot install the server.
const acceptedSkip = /\(needs( \.\.\/shared\/\w+|: npm run install:llama|: brew install llama\.cpp)\)$/;

/**
 * Counts a vitest JSON report.
 * @param {{ testResults: { status: string, assertionResults: { status: string, fullName: string }[] }[] }} report
 * @param {{ isCi: boolean, exitedCleanly: boolean }} run
 */
export function tally(report, { isCi, exitedCleanly }) {
  const tests = report.testResults.flatMap((file) => file.assertionResults);
  /** @param {string} status */
  const count = (status) => tests.filter((test) => test.status === status).length;
  const skips = tests.filter((test) => !["passed", "failed"].includes(test.status)).map((test) => test.fullName.trim());
  const forbiddenSkips = isCi ? skips.filter((name) => !acceptedSkip.test(name)) : [];
  const filesBrokenOutsideTests = report.testResults.filter(
    (file) => file.status === "failed" && !file.assertionResults.some((test) => test.status === "failed"),
  );
  const failed = count("failed") + forbiddenSkips.length + filesBrokenOutsideTests.length;
  return {
    passed: count("passed"),
    // An unhandled rejection fails the run without failing any test.
    failed: failed === 0 && !exitedCleanly ? 1 : failed,
    skipped: skips.length - forbiddenSkips.length,
    messages: skips.map(
      (name) => `${forbiddenSkips.includes(name) ? "A skip fails under CI=true" : "Skipped"}: ${name}`,
    ),
  };
}
