import { type Complete, type Embed, LlmError } from "@llayer/core";
import { cassette, simulator } from "@llayer/testing";
import { UsageError } from "../command.js";
import { giveUp } from "../give-up.js";
import { isSimulated, modelNames, type OpenModel, openSession, type SessionOptions } from "../session.js";
import { pricesOf, type TrialValues } from "./flags.js";
import { checkReady } from "./rehearsal.js";
import type { Graders } from "./scorers.js";
import { keywordModel, simulatedReply } from "./simulated.js";

/** The models under test, and those that grade them. */
interface Lineup extends Graders {
  readonly models: readonly OpenModel[];
  /** Why figures from these models may not be what they seem. */
  readonly caveats: readonly string[];
  close(): Promise<void>;
}

type Connection = Pick<SessionOptions, "fetch" | "apiKey">;

// With none, a benchmark of simulated models would compare only this machine's jitter.
const madeUpLatencyMs = 40;

/** The judge shares the session, so one cap covers it too. */
export async function openLineup(values: TrialValues): Promise<Lineup> {
  const tested = modelNames(values);
  const judgeName = values["judge-model"]?.trim();
  const names = judgeName === undefined || tested.includes(judgeName) ? tested : [...tested, judgeName];
  const connection = connectionOf(values);
  const options: SessionOptions = {
    ...connection,
    several: true,
    lowerMaxTokens: true,
    // An open circuit would fail cases that were never tried.
    circuitBreaker: false,
    prices: pricesOf(values.price ?? [], names),
    simulator: { reply: simulatedReply, latencyMs: tested.length > 1 ? madeUpLatencyMs : 0 },
  };
  await checkReady(values, names, options);
  const session = await openSession({ ...values, model: names }, options);
  try {
    const embedder = await openEmbedder(values["embed-model"], connection);
    const judge = session.models.find(({ name }) => name === judgeName)?.complete;
    const [judging, embedding] = [giveUp(), giveUp()];
    // An answer that cannot be graded is not worth paying for.
    const guarded = (model: OpenModel): OpenModel => ({
      ...model,
      complete: judging.depending(embedding.depending(giveUp().watching(uncutByCap(model.complete)))),
    });
    return {
      models: session.models.slice(0, tested.length).map(guarded),
      judge: judge && judging.watching(judge),
      embed: embedder.embed && embedding.watching(embedder.embed),
      caveats: caveatsOf(values, tested),
      close: async () => void (await Promise.all([session.close(), embedder.close?.()])),
    };
  } catch (error) {
    await session.close();
    throw error;
  }
}

/** A reply that the cap cut short would be scored as the model's mistake. */
function uncutByCap(next: Complete): Complete {
  return async (request, call) => {
    const reply = await next(request, call);
    if (reply.degraded) throw new LlmError("budget", "The reply was cut short to stay within --max-usd. Raise it.");
    return reply;
  };
}

/** Whether no call can cost anything: every model is simulated, or replayed. */
export function isFree(values: TrialValues): boolean {
  const graders = [values["judge-model"], values["embed-model"]].filter((name) => name !== undefined);
  return (values.cassette !== undefined && !values.record) || [...modelNames(values), ...graders].every(isSimulated);
}

function connectionOf({ cassette: path, record }: TrialValues): Connection {
  if (path === undefined) {
    if (record) throw new UsageError("--record needs --cassette.");
    return {};
  }
  return record ? { fetch: cassette(path, { mode: "record" }) } : { fetch: cassette(path), apiKey: "replay" };
}

async function openEmbedder(
  name: string | undefined,
  connection: Connection,
): Promise<{ embed?: Embed; close?(): Promise<void> }> {
  if (name === undefined) return {};
  const model = isSimulated(name) ? name : /^openai\/(.+)/.exec(name)?.[1];
  if (!model) throw new UsageError(`--embed-model must be openai/MODEL or simulator, not "${name}".`);
  const [{ openaiEmbeddings }, { retry }, { timeout }] = await Promise.all([
    import("@llayer/providers-openai"),
    import("@llayer/retry"),
    import("@llayer/timeout"),
  ]);
  const server = isSimulated(name) ? await simulator() : undefined;
  const bare = openaiEmbeddings({ ...connection, ...(server && { baseUrl: server.baseUrl, apiKey: "made-up" }) });
  const embed = retry()(timeout({ totalMs: 60_000 })(bare));
  return { embed: (request, call) => embed({ ...request, model }, call), close: async () => server?.close() };
}

function caveatsOf(values: TrialValues, tested: readonly string[]): string[] {
  const simulated = tested.filter(isSimulated);
  const skill = tested.includes(keywordModel)
    ? "matches keywords or quotes what it is asked"
    : "quotes what it is asked";
  return [
    simulated.length > 0 &&
      `Simulated: ${simulated.join(", ")}. The simulator only ${skill}, so its scores are meaningless, and its latency and prices are no model's.`,
    isSimulated(values["judge-model"] ?? "") &&
      "The judge is simulated: it always gives the middle grade or a tie, so its scores are meaningless.",
    isSimulated(values["embed-model"] ?? "") && "The embeddings are simulated, so similarity is meaningless.",
    values.cassette !== undefined &&
      !values.record &&
      "Replayed from a cassette: nothing was spent, cost is that of the recorded usage, and latency is not the model's.",
  ].filter((caveat) => caveat !== false);
}
