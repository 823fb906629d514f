import type { ServerResponse } from "node:http";
import { abortable, sleep } from "@llayer/core/kit";
import type { Entry } from "./request.js";

/** The way back to one client. Every wait rejects once the connection has gone. */
export interface Line {
  readonly signal: AbortSignal;
  /** Waits until this long after the request arrived. Late timers therefore never add up. */
  until(offsetMs: number): Promise<void>;
  elapsedMs(): number;
  open(status: number, contentType: string, headers?: Record<string, string>): void;
  /** Settles when the socket can take more. */
  write(text: string): Promise<void>;
  end(text?: string): void;
  /** Closes the connection once what was written has left. */
  hangUp(): void;
  reset(): void;
}

export function lineTo(response: ServerResponse, entry: Entry): Line {
  const arrivedAt = performance.now();
  const elapsedMs = (): number => performance.now() - arrivedAt;
  const gone = new AbortController();
  const { signal } = gone;
  response.once("close", () => gone.abort("gone"));
  return {
    signal,
    elapsedMs,
    async until(offsetMs) {
      while (elapsedMs() < offsetMs) await sleep(Math.ceil(offsetMs - elapsedMs()), signal);
      signal.throwIfAborted();
    },
    open(status, contentType, headers) {
      entry.status = status;
      response.writeHead(status, { "content-type": contentType, ...headers });
    },
    async write(text) {
      signal.throwIfAborted();
      if (!response.write(text)) await abortable(new Promise((drained) => response.once("drain", drained)), signal);
    },
    end: (text) => void response.end(text),
    hangUp() {
      entry.outcome = "dropped";
      response.socket?.destroySoon();
    },
    reset() {
      entry.outcome = "dropped";
      response.socket?.resetAndDestroy();
    },
  };
}
