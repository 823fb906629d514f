import { compose, defaults } from "@llayer/core";
import { budget } from "@llayer/cost";
import { type Command, messageOf, nonNegativeNumber, positiveNumber, readArguments, UsageError } from "../command.js";
import { targetFor } from "../models.js";
import { explainingCap, runCap } from "../run-cap.js";
import { paint, printable } from "../terminal.js";
import { checks } from "./checks.js";

// Room for a reasoning model to think and still answer.
const maxTokens = 2_000;
const checkWithinMs = 120_000;

export const command: Command = {
  help: `Usage: llayer live --model provider/model --max-usd N

Makes five small calls to a real provider (text, a stream, a tool round trip, JSON) and checks the replies.
It spends money, with the key in the provider's usual variable.

  --model          The model to call. LLAYER_MODEL is not read: this command spends only when told to.
  --max-usd        No call is made whose worst case would take the total past this.
  --input-price    Dollars a million input tokens. Default: from the price catalogue.
  --output-price   Dollars a million output tokens.
  --json           Print only JSON on stdout.

Example: llayer live --model anthropic/claude-haiku-4-5 --max-usd 0.05`,

  async run(args, signal) {
    const text = { type: "string" } as const;
    const { values } = readArguments(args, {
      model: text,
      "max-usd": text,
      "input-price": text,
      "output-price": text,
      json: { type: "boolean" },
    });
    if (!values.model) throw new UsageError("--model is required. See --help.");
    const maxUsd = positiveNumber("max-usd", values["max-usd"]);
    const target = await targetFor(values.model);
    const isPriced = values["input-price"] !== undefined || values["output-price"] !== undefined;
    const price = (flag: "input-price" | "output-price"): number => nonNegativeNumber(flag, values[flag]);
    const prices = isPriced
      ? { [target.model]: { input: price("input-price"), output: price("output-price") } }
      : undefined;
    const cap = budget({ ...runCap(maxUsd), prices });
    const complete = explainingCap(compose(defaults({ model: target.model, maxTokens }), cap)(target.complete));

    const say = values.json ? () => {} : console.log;
    const results: { name: string; passed: boolean; error?: string }[] = [];
    for (const [name, check] of Object.entries(checks)) {
      try {
        await check(complete, AbortSignal.any([signal, AbortSignal.timeout(checkWithinMs)]));
        results.push({ name, passed: true });
        say(`${paint("green", "pass")}  ${name}`);
      } catch (error) {
        signal.throwIfAborted();
        results.push({ name, passed: false, error: messageOf(error) });
        say(`${paint("red", "FAIL")}  ${name}: ${printable(messageOf(error))}`);
      }
    }
    const spentUsd = cap.totals().usd;
    say(`Spent $${spentUsd.toFixed(4)} of $${maxUsd}.`);
    if (values.json) console.log(JSON.stringify({ model: values.model, checks: results, spentUsd, maxUsd }));
    return results.every(({ passed }) => passed) ? 0 : 1;
  },
};
