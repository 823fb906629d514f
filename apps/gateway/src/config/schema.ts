import { checkConfig as check, stackSchema } from "@llayer/stack";
import { z } from "zod";
import { isAddressRange } from "../api/addresses.js";
import { ConfigError } from "./error.js";
import { withTypedText } from "./typed-text.js";

const credential = z.string().regex(/^[!-~]{24,}$/, "must be at least 24 ASCII characters, with no spaces");
const hourMs = 3_600_000;

const schema = z.strictObject({
  host: z.string().min(1).default("127.0.0.1"),
  port: z.int().min(0).max(65_535).default(8787),
  database: z.string().min(1).default(".llayer/gateway.db"),
  redis: z.url({ protocol: /^rediss?$/, error: "must be a redis:// or rediss:// address" }).optional(),
  redisPrefix: z
    .string()
    .regex(/^[^{}]+$/, "must be text with no { or }")
    .default("llayer"),
  adminCredential: credential.optional(),
  metricsCredential: credential.optional(),
  trustedProxies: z.array(z.string().refine(isAddressRange, "must be an IP address or a CIDR range")).default([]),
  maxBodyBytes: z
    .int()
    .min(1)
    .max(2 ** 28)
    .default(20 * 2 ** 20),
  bodyTimeoutMs: z.int().min(1).max(hourMs).default(30_000),
  shutdownGraceMs: z.int().min(0).max(hourMs).default(25_000),
  retentionDays: z.int().min(1).max(36_500).optional(),
  storeText: z.boolean().default(false),
  audit: z.union([z.boolean(), z.strictObject({ key: z.string().min(16) })]).default(false),
  webhook: z
    .strictObject({
      url: z.url({ protocol: /^https?$/, error: "must be an http:// or https:// address" }),
      headers: z.record(z.string(), z.string()).optional(),
      attempts: z.int().min(1).max(8).default(3),
      timeoutMs: z.int().min(1).max(60_000).default(5_000),
    })
    .optional(),
  logLevel: z.enum(["info", "warn", "error", "silent"]).default("info"),
  // Without it, the simulator answers.
  stack: stackSchema.omit({ stores: true, layers: true }).optional(),
});

export type GatewayConfig = z.output<typeof schema>;
export type GatewaySettings = z.input<typeof schema>;
export type StackSettings = NonNullable<GatewayConfig["stack"]>;

/** `source` begins each line of an error. */
export function checkConfig(settings: unknown, source = "config"): GatewayConfig {
  try {
    return check(schema, withTypedText(schema, settings), source);
  } catch (error) {
    throw error instanceof TypeError ? new ConfigError(error.message) : error;
  }
}
