import { AnyLayer } from "@llayer/core";
import { Call } from "@llayer/core";
import { ChatRequest } from "@llayer/core";

export {
    timeout,
    type TimeLimit,
    type TimeoutOptions,
};

type TimeLimit<Req = ChatRequest> = number | ((request: Req, call: Call | undefined) => number | undefined);

interface TimeoutOptions<Req = ChatRequest> {
    readonly totalMs?: TimeLimit<Req>;
    readonly firstTokenMs?: TimeLimit<Req>;
    readonly idleMs?: TimeLimit<Req>;
}

declare function timeout<Req = ChatRequest>(options: TimeoutOptions<Req>): AnyLayer;
