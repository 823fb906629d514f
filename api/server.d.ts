import { Call } from "@llayer/core";
import { Complete } from "@llayer/core";
import { Layer } from "@llayer/core";
import { Note } from "@llayer/core";
import { WireFormat } from "@llayer/stream-normalizer/format";

export {
    asFetch,
    handler,
    type AsFetchOptions,
    type Handler,
    type HandlerOptions,
    type WrapFetchOptions,
    wrapFetch,
};

interface AsFetchOptions extends HandlerOptions {
    readonly metadata?: Call["metadata"];
}

type Fetch = (input: string | URL | Request, init?: RequestInit) => Promise<Response>;

type Handler = (request: Request, call?: Call) => Promise<Response>;

interface HandlerOptions {
    readonly models?: readonly string[] | ((call: Call) => readonly string[] | Promise<readonly string[]>);
    readonly maxBodyBytes?: number;
    readonly bodyTimeoutMs?: number;
    readonly providerState?: boolean;
    readonly formats?: readonly WireFormat[];
    readonly onError?: (error: unknown, call: Call) => void;
}

interface WrapFetchOptions {
    readonly fetch?: (input: string, init: RequestInit) => Promise<Response>;
    readonly metadata?: Call["metadata"] | ((request: Request) => Call["metadata"] | Promise<Call["metadata"]>);
    readonly onNote?: (note: Note) => void;
    readonly otherRequests?: "pass" | "refuse";
    readonly maxBodyBytes?: number;
    readonly formats?: readonly WireFormat[];
}

declare function asFetch(complete: Complete, options?: AsFetchOptions): (input: string | URL | Request, init?: RequestInit) => Promise<Response>;

declare function handler(complete: Complete, options?: HandlerOptions): Handler;

declare function wrapFetch(layer: Layer, options?: WrapFetchOptions): Fetch;
