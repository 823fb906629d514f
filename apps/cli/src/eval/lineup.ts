import type { Embed } from "@llayer/core";
import { cassette, type SimulatorRequest, simulator } from "@llayer/testing";
import { UsageError } from "../command.js";
import { isSimulated, modelNames, type OpenModel, openSession, type SessionOptions } from "../session.js";
import { pricesOf, type TrialValues } from "./flags.js";
import type { Graders } from "./scorers.js";

/** The models under test, and those that grade them. */
interface Lineup extends Graders {
  readonly models: readonly OpenModel[];
  /** Why figures from these models may not be what they seem. */
  readonly caveats: readonly string[];
  close(): Promise<void>;
}

type Connection = Pick<SessionOptions, "fetch" | "apiKey">;

/** The judge shares the session, so one cap covers it too. */
export async function openLineup(values: TrialValues): Promise<Lineup> {
  const tested = modelNames(values);
  const judgeName = values["judge-model"]?.trim();
  const names = judgeName === undefined || tested.includes(judgeName) ? tested : [...tested, judgeName];
  const connection = connectionOf(values);
  const session = await openSession(
    { ...values, model: names },
    {
      ...connection,
      several: true,
      // An open circuit would fail cases that were never tried.
      circuitBreaker: false,
      prices: pricesOf(values.price ?? [], names),
      simulator: { reply: neutralVerdict },
    },
  );
  try {
    const embedder = await openEmbedder(values["embed-model"], connection);
    return {
      models: session.models.slice(0, tested.length),
      judge: session.models.find(({ name }) => name === judgeName)?.complete,
      embed: embedder.embed,
      caveats: caveatsOf(values, tested),
      close: async () => void (await Promise.all([session.close(), embedder.close?.()])),
    };
  } catch (error) {
    await session.close();
    throw error;
  }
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

/** A quote of the prompt is no verdict, so a simulated judge sits on the fence. */
function neutralVerdict({ body }: SimulatorRequest): string | undefined {
  const choices = /verdict\\": <one of ([^>]+)>/.exec(JSON.stringify(body.messages ?? ""))?.[1];
  if (choices === undefined) return undefined;
  return JSON.stringify({ reason: "A simulated verdict.", verdict: choices.includes("tie") ? "tie" : 3 });
}

function caveatsOf(values: TrialValues, tested: readonly string[]): string[] {
  const simulated = tested.filter(isSimulated);
  return [
    simulated.length > 0 &&
      `Simulated: ${simulated.join(", ")}. The simulator only quotes what it is asked, so its scores are meaningless, and its latency and prices are no model's.`,
    isSimulated(values["judge-model"] ?? "") &&
      "The judge is simulated: it always gives the middle grade or a tie, so its scores are meaningless.",
    isSimulated(values["embed-model"] ?? "") && "The embeddings are simulated, so similarity is meaningless.",
    values.cassette !== undefined &&
      !values.record &&
      "Replayed from a cassette: nothing was spent, cost is that of the recorded usage, and latency is not the model's.",
  ].filter((caveat) => caveat !== false);
}
