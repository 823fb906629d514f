import type { ChatRequest, Note } from "@llayer/core";
import { concurrency } from "@llayer/rate-limit";
import { type Command, readArguments, UsageError } from "../command.js";
import { progress } from "../progress.js";
import { checkReportPath } from "../replaceable.js";
import { writeReport } from "../report/index.js";
import { isSimulated, modelNames, openSession, sessionFlags, sessionHelp } from "../session.js";
import { printable } from "../terminal.js";
import { type Run, runLoad } from "./engine.js";
import { loadFlags, maxTokensFrom, planFrom, simulationFrom, thresholdsFrom } from "./flags.js";
import { reportOf } from "./report.js";
import { type Outcome, summaryOf } from "./summary.js";
import { failuresOf, warningsOf } from "./verdict.js";

const defaultPrompt = "Tell a long story about a lighthouse.";

export const command: Command = {
  help: `Usage: llayer load [--concurrency N | --rate N | --ramp N] [options]

Streams one prompt many times, with no retries, breaker or cache, and reports latency, throughput, errors and cost.

  --concurrency N     N callers, each sending again when its reply ends. Default: 4. At most 1000.
  --rate N            N calls a second, timed from when each was due, so a stall shows. At most 1000.
  --ramp N            Doubles the concurrency from 1 up to N, to find where throughput stops growing. At most 1000.

  --calls N           The most calls to make. Default: 100. At most 100000.
  --seconds N         How long to send for; calls in flight then finish. Default: 30. At most 3600.
  --warmup N          Calls left out of the figures, but within both bounds. Default: 2.
  --timeout-ms N      For each call. Default: 30000. At most 600000.
  --max-in-flight N   With --rate, a call past this is dropped and counted. Default: 100. At most 1000.
  --prompt TEXT       Default: "${defaultPrompt}"
  --report FILE       Write one HTML file with charts.
  --max-p95-ms N, --max-p99-ms N, --max-error-rate SHARE
                      Fail if latency, or the share (0 to 1) of failed and dropped calls, is higher.
  --sim-latency-ms N, --sim-tokens-per-second N, --sim-capacity N
                      The simulator's time to first token (100), pace (200) and calls served at once (no limit).
${sessionHelp.replace(/The longest reply.*/, "The longest reply. Default: 32. At most 100000.")}

Exit code: 1 if no call succeeded or a threshold is passed; 2 for a wrong flag; 130 on Ctrl-C, after a partial report.

Example: llayer load --rate 20 --calls 60 --max-error-rate 0.01`,

  async run(args, signal) {
    const { values, positionals } = readArguments(args, { ...sessionFlags, ...loadFlags });
    if (positionals.length > 0) throw new UsageError(`Unexpected "${positionals[0]}". Give a prompt with --prompt.`);
    const plan = planFrom(values);
    const thresholds = thresholdsFrom(values);
    const { capacity, ...pace } = simulationFrom(values, isSimulated(modelNames(values)[0]));
    const { prompt = defaultPrompt, report } = values;
    if (prompt.trim() === "") throw new UsageError("--prompt is empty.");
    if (report === "") throw new UsageError("--report needs a file name.");
    const maxTokens = maxTokensFrom(values);
    const request: ChatRequest = { messages: [{ role: "user", content: prompt }], maxTokens };

    await checkReportPath(values.report);
    const session = await openSession(values, {
      retry: false,
      circuitBreaker: false,
      timeout: false,
      // A wait would be measured as the model's latency.
      waitsForCap: false,
      simulator: { ...pace, reply: "tok ".repeat(maxTokens), maxLogged: 0 },
    });
    const complete = capacity ? concurrency({ max: capacity })(session.complete) : session.complete;
    let isPriced = true;
    const onNote = (note: Note): void => {
      if (note.type === "cost" && note.usd === undefined) isPriced = false;
    };
    const bar = progress("Calls", plan.calls);
    let done = 0;
    let run: Run;
    try {
      run = await runLoad(
        (call) => complete(request, { ...call, onNote }),
        plan,
        signal,
        () => bar.update(++done),
      );
    } finally {
      bar.close();
      await session.close();
    }
    // Aborted calls are charged as they unwind.
    await new Promise((resolve) => setImmediate(resolve));

    const outcome: Outcome = {
      version: 1,
      model: session.name,
      simulated: session.isSimulated,
      plan,
      ...run,
      costUsd: isPriced ? session.spentUsd() : null,
      warnings: warningsOf(run, plan),
      failures: failuresOf(run, thresholds),
    };
    // Printed first, so that a report that cannot be written loses nothing.
    console.log(values.json ? JSON.stringify({ ...outcome, samples: undefined }, null, 2) : summaryOf(outcome));
    for (const warning of outcome.warnings) console.error(`Warning: ${warning}`);
    for (const failure of outcome.failures) console.error(printable(`Failed: ${failure}`));
    if (report !== undefined) await writeReport(report, reportOf(outcome));
    if (run.stoppedBy === "interrupt") return 130;
    return outcome.failures.length > 0 ? 1 : 0;
  },
};
