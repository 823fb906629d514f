import assert from "node:assert/strict";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import OpenAI from "openai";
import { median } from "../race.js";
import type { Row } from "../row.js";
import { answer, apiKey, completionBody, model, question } from "../upstream.js";
import { type Contender, ledgerRows, type Setting, startOurs, startPortkey } from "./contenders.js";
import { load } from "./load.js";
import { startProvider } from "./provider.js";
import { loopback } from "./server-process.js";

interface Turn {
  readonly calls: number;
  readonly perSecond: number;
  readonly cpuEach: number;
}

const connections = 32;
const warmUpMs = 7_000;
const roundMs = 2_500;
const rounds = 5;
// Longer than the ledger waits to write, so that its last batch is charged to its own turn.
const settleMs = 300;
const request = { model, messages: [{ role: "user" as const, content: question() }] };

export async function gatewayRows(): Promise<Row[]> {
  const folder = await mkdtemp(join(tmpdir(), "llayer-bench-"));
  const undos: (() => unknown)[] = [() => rm(folder, { recursive: true, force: true })];
  try {
    return await compare(folder, (undo) => undos.unshift(undo));
  } finally {
    for (const undo of undos) await undo();
  }
}

async function compare(folder: string, defer: Setting["defer"]): Promise<Row[]> {
  const provider = await startProvider();
  defer(provider.stop);
  const setting = { folder, baseUrl: provider.baseUrl, defer };
  const ours = { ...(await startOurs(setting)), turns: [] as Turn[] };
  const theirs = { ...(await startPortkey(setting)), turns: [] as Turn[] };

  for (const contender of [ours, theirs]) {
    await checkOutput(contender);
    contender.turns.push(await takeTurn(contender, warmUpMs));
  }
  for (let round = 0; round < rounds; round++) {
    for (const contender of round % 2 ? [ours, theirs] : [theirs, ours]) {
      contender.turns.push(await takeTurn(contender, roundMs));
    }
  }

  await ours.server.stop();
  // The 1 is the call that checked the output.
  const callsOf = ({ turns }: typeof ours): number => turns.reduce((sum, { calls }) => sum + calls, 1);
  assert.equal(ledgerRows(folder), callsOf(ours), "The ledger must have one priced row for each call.");
  assert.equal(provider.calls(), callsOf(ours) + callsOf(theirs), "Each call must reach the upstream once.");

  const figures = (name: keyof Turn): Pick<Row, "ours" | "theirs"> => {
    const afterWarmUp = ({ turns }: typeof ours): number => median(turns.slice(1).map((turn) => turn[name]));
    return { ours: afterWarmUp(ours), theirs: afterWarmUp(theirs) };
  };
  const against = "Portkey, doing nothing";
  const work = "The gateway with keys, limits, budget and ledger";
  return [
    { work, against, ...figures("perSecond"), unit: "requests/s", goal: { atLeast: 2.5 } },
    { work: "The same, processor time for a request", against, ...figures("cpuEach"), unit: "µs" },
  ];
}

/** As the official SDK reads it, the reply says what the upstream said. */
async function checkOutput({ server, headers }: Contender): Promise<void> {
  const baseURL = `http://${loopback}:${server.port}/v1`;
  const client = new OpenAI({ apiKey, baseURL, defaultHeaders: headers, maxRetries: 0, timeout: 10_000 });
  assert.deepEqual(gistOf(await client.chat.completions.create(request)), gistOf(JSON.parse(completionBody)));
}

function gistOf({ model, choices, usage }: OpenAI.ChatCompletion): unknown[] {
  const said = choices.map(({ message, finish_reason }) => [message.role, message.content, finish_reason]);
  return [model, said, usage?.prompt_tokens, usage?.completion_tokens, usage?.total_tokens];
}

async function takeTurn({ server, headers }: Contender, ms: number): Promise<Turn> {
  const target = {
    port: server.port,
    path: "/v1/chat/completions",
    headers: { ...headers, "content-type": "application/json" },
    body: JSON.stringify(request),
    expected: answer,
  };
  const cpuBefore = await server.cpuTime();
  const { calls, seconds } = await load(target, connections, ms);
  await sleep(settleMs);
  return { calls, perSecond: calls / seconds, cpuEach: ((await server.cpuTime()) - cpuBefore) / calls };
}
