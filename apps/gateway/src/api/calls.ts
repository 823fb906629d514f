import type { IncomingMessage, ServerResponse } from "node:http";
import type { Socket } from "node:net";
import { LlmError } from "@llayer/core";
import { handler } from "@llayer/server";
import type { GatewayConfig } from "../config/schema.js";
import type { Ledger } from "../db/index.js";
import { newCallId } from "../db/index.js";
import { addressTest, clientAddress } from "./addresses.js";
import { refusalOf, refusals, secretOf } from "./admission.js";
import type { KeyLookup, Keyring } from "./keyring.js";
import { isLabel, metadataOf } from "./labels.js";
import type { Pipeline } from "./pipeline.js";
import { refusalResponse } from "./refusal.js";

export interface Calls {
  /** Answers a request under /v1. */
  serve(request: Request, incoming: IncomingMessage, outgoing: ServerResponse): Promise<Response>;
  /** Fails the calls under way, so that their callers are told and their rows are written. */
  cutShort(): void;
}

interface CallsDependencies {
  readonly config: Pick<GatewayConfig, "trustedProxies" | "maxBodyBytes" | "bodyTimeoutMs">;
  readonly keyring: Keyring;
  readonly pipeline: Pipeline;
  readonly ledger: Ledger;
  readonly onError: (error: unknown, requestId?: string) => void;
}

/** The /v1 routes: the key is checked before any of the body is read. */
export function calls({ config, keyring, pipeline, ledger, onError }: CallsDependencies): Calls {
  const isProxy = addressTest(config.trustedProxies);
  const running = new Map<ServerResponse, AbortController>();
  // A caller leaves by closing its connection, so one controller, which is costly to make, serves all its requests.
  const controllers = new WeakMap<Socket, AbortController>();
  // Requests that have not reached the pipeline, which writes the rows of those that do.
  const unrecorded = new Set<string | undefined>();

  const answer = handler(
    (request, call) => {
      // A request that was already given up has its row.
      call?.signal?.throwIfAborted();
      unrecorded.delete(call?.metadata?.requestId);
      return pipeline.complete(request, call);
    },
    {
      models: pipeline.modelsFor,
      maxBodyBytes: config.maxBodyBytes,
      bodyTimeoutMs: config.bodyTimeoutMs,
      onError: (error, call) => onError(error, call.metadata?.requestId),
    },
  );

  function signalOf(socket: Socket, outgoing: ServerResponse): AbortSignal {
    if (outgoing.destroyed) return AbortSignal.abort();
    const controller = controllers.get(socket) ?? new AbortController();
    controllers.set(socket, controller);
    running.set(outgoing, controller);
    outgoing.on("close", () => {
      running.delete(outgoing);
      if (!outgoing.writableFinished) controller.abort();
    });
    return controller.signal;
  }

  return {
    async serve(request, incoming, outgoing) {
      const { headers, socket } = incoming;
      const at = Date.now();
      const id = newCallId();
      outgoing.setHeader("x-request-id", id);
      const secret = secretOf(headers);
      if (!secret) return refusalResponse(request, refusals.missing);
      const address = clientAddress(socket.remoteAddress, headers["x-forwarded-for"]?.toString(), isProxy);
      let found: KeyLookup;
      try {
        found = await keyring.find(secret, address);
      } catch (error) {
        onError(error, id);
        return refusalResponse(request, refusals.unchecked);
      }
      if (typeof found === "string") return refusalResponse(request, refusals[found]);

      const { key } = found;
      const metadata = metadataOf(key, headers, id, address);
      const refusal = refusalOf(found, address);
      if (!refusal) pipeline.admit(key);
      unrecorded.add(id);
      const response = refusal
        ? refusalResponse(request, refusal)
        : await answer(request, { metadata, signal: signalOf(socket, outgoing) });
      if (unrecorded.delete(id) && incoming.method === "POST") {
        // A refused key speaks for no one: its user may have been erased.
        const [user, feature] = refusal ? [key.user] : [metadata.user, metadata.feature].map(labelOf);
        const outcome = refusal ? "key-refused" : response.status === 499 ? "aborted" : "bad-request";
        const unspent = { costNanos: 0, attempts: 0, cached: false, latencyMs: Date.now() - at };
        ledger.add({ id, at, keyId: key.id, tenant: key.tenant, user, feature, outcome, ...unspent });
      }
      // The call was cut short by us, and its caller is still listening.
      return response.status === 499 ? refusalResponse(request, refusals.stopping) : response;
    },
    cutShort() {
      for (const controller of running.values()) controller.abort(new LlmError("disabled", refusals.stopping.message));
    },
  };
}

function labelOf(text: string | undefined): string | undefined {
  return isLabel(text) ? text : undefined;
}
