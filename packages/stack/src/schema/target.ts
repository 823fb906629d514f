import { z } from "zod";
import { type ConnectionOptions, openaiHosts, providerNames } from "../adapters.js";
import type { ProviderTarget } from "../config.js";
import { nearest } from "../nearest.js";
import { attemptFields, limitFields } from "./layers.js";
import * as is from "./values.js";

const credentials = is.options(
  { accessKeyId: is.text, secretAccessKey: is.text, sessionToken: is.text },
  "accessKeyId",
  "secretAccessKey",
);

// Adapters load late, so their options are checked here, where a mistake still stops the program from starting.
export const connectionFields = {
  apiKey: is.orFunction(is.text),
  baseUrl: z.url({ protocol: /^https?$/, error: "must be an http or https URL" }),
  fetch: is.callback,
  headers: z.record(z.string(), z.string()),
  api: z.enum(["chat", "responses"]),
  resource: is.text,
  auth: z.enum(["key", "entra"]),
  region: is.text,
  credentials: is.orFunction(credentials),
  baseModel: is.text,
  project: is.text,
  location: is.text,
} satisfies Record<keyof ConnectionOptions, z.ZodType>;

const takenOnlyBy: Readonly<Record<string, readonly string[]>> = {
  api: openaiHosts,
  resource: ["azure"],
  auth: ["azure"],
  region: ["bedrock"],
  credentials: ["bedrock"],
  baseModel: ["bedrock"],
  project: ["vertex"],
  location: ["vertex"],
};

const shortForm = z.string().superRefine((written, context) => {
  const [name = "", ...model] = written.trim().split("/");
  const isKnown = providerNames.some((known) => known === name);
  if (name === "compatible")
    return context.addIssue(
      `needs an address: write { provider: "compatible", baseUrl, model }, or use openai/MODEL with OPENAI_BASE_URL.`,
    );
  if (isKnown && model.join("/") !== "") return;
  const guess = isKnown || model.length === 0 ? "" : ` Did you mean "${nearest(name, providerNames)}"?`;
  context.addIssue(
    `is not provider/model, as in openai/gpt-6-luna.${guess} The providers are ${providerNames.join(", ")}.`,
  );
});

const longForm = is
  .options<ProviderTarget>({
    provider: z.enum(providerNames),
    complete: is.callback,
    model: is.text,
    name: is.text,
    weight: is.amount,
    price: is.amount,
    contextWindow: is.count,
    allowedModels: is.texts,
    ...connectionFields,
    ...attemptFields,
    ...limitFields,
  })
  .superRefine((given, context) => {
    if ((given.provider === undefined) === (given.complete === undefined)) {
      return context.addIssue('must have either "provider" or "complete"');
    }
    if (given.provider === "compatible" && given.baseUrl === undefined) {
      context.addIssue({ code: "custom", path: ["baseUrl"], message: 'is required for "compatible"' });
    }
    for (const key of Object.keys(connectionFields)) {
      const takers = takenOnlyBy[key] ?? providerNames;
      if (given[key] === undefined || takers.some((name) => name === given.provider)) continue;
      const message = given.complete ? 'needs "provider", not "complete"' : `is only for ${takers.join(", ")}`;
      context.addIssue({ code: "custom", path: [key], message });
    }
  });

export const target = z.union([shortForm, longForm]);
export const targets = z.union([shortForm, longForm, z.array(target).min(1)]);
