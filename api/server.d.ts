import { Call } from "@llayer/core";
import { Complete } from "@llayer/core";

export {
    asFetch,
    handler,
    type AsFetchOptions,
    type Handler,
    type HandlerOptions,
};

interface AsFetchOptions extends HandlerOptions {
    readonly metadata?: Call["metadata"];
}

type Handler = (request: Request, call?: Call) => Promise<Response>;

interface HandlerOptions {
    readonly models?: readonly string[] | ((call: Call) => readonly string[] | Promise<readonly string[]>);
    readonly maxBodyBytes?: number;
    readonly bodyTimeoutMs?: number;
    readonly onError?: (error: unknown, call: Call) => void;
}

declare function asFetch(complete: Complete, options?: AsFetchOptions): (input: string | URL | Request, init?: RequestInit) => Promise<Response>;

declare function handler(complete: Complete, options?: HandlerOptions): Handler;
