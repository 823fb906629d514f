import { Call } from "@llayer/core";
import { ChatRequest } from "@llayer/core";
import { Classification } from "@llayer/core";
import { Complete } from "@llayer/core";
import { Completion } from "@llayer/core";
import { Failure } from "@llayer/core/kit";
import { FinishReason } from "@llayer/core";
import { MediaPart } from "@llayer/core";
import { Reply } from "@llayer/core";
import { Rule } from "@llayer/core/kit";
import { Usage } from "@llayer/core";

export {
    asList,
    asNumber,
    asRecord,
    asString,
    httpEndpoint,
    httpProvider,
    limits,
    nearestEffort,
    normalize,
    providerOptionRules,
    readMedia,
    toOpenAICompletion,
    toOpenAIStream,
    type Adapter,
    type CheckedRequest,
    type Decoder,
    type EncodeContext,
    type Endpoint,
    type Framer,
    type HttpRequest,
    type HttpService,
    type Media,
    type OpenAIStreamOptions,
    type Outgoing,
    type PartKey,
    type ProviderOptions,
    type ReplyReader,
    type ReplyWriter,
    type Source,
    type ToolCallIds,
};

interface Adapter extends HttpService {
    readonly decoder: Decoder;
    readonly toolCallIds?: ToolCallIds;
    encode(request: CheckedRequest, context: EncodeContext): HttpRequest & {
        readonly decoder?: Decoder;
    };
}

type CheckedRequest = ChatRequest & {
    readonly model: string;
};

interface Decoder {
    readonly provider: string;
    read(reply: ReplyWriter): ReplyReader;
    readError?(failure: Failure, common: Classification & {
        message: string;
    }): Partial<Classification> | undefined;
    framing?(onChunk: (data: unknown, name?: string) => void): Framer;
    readonly sentinel?: string;
    isLastChunk?(data: unknown): boolean;
}

interface EncodeContext {
    readonly stream: boolean;
    readonly baseUrl: string;
    omit(setting: string, reason: string): void;
    adjust(setting: string, reason: string): void;
    refuse(reason: string): never;
}

type Endpoint = (request: HttpRequest & Pick<ChatRequest, "providerOptions">, call?: Call) => Promise<unknown>;

interface Framer {
    feed(bytes: Uint8Array): void;
    close(): void;
}

interface HttpRequest {
    readonly path: string;
    readonly body: object;
    readonly headers?: Readonly<Record<string, string>>;
}

interface HttpService extends Service {
    sign?(request: Outgoing, signal?: AbortSignal): Promise<{
        headers: Record<string, string>;
        secrets: readonly string[];
    }>;
}

type Media = {
    readonly mediaType: string | undefined;
} & ({
    readonly base64: string;
    readonly url?: undefined;
} | {
    readonly base64?: undefined;
    readonly url: string;
});

interface OpenAIStreamOptions {
    readonly model?: string;
    readonly id?: string;
    readonly includeUsage?: boolean;
}

interface Outgoing {
    readonly url: string;
    readonly headers: Readonly<Record<string, string>>;
    readonly body: string;
}

type PartKey = string | number;

interface ProviderOptions {
    readonly apiKey?: string | (() => string | Promise<string>);
    readonly baseUrl?: string;
    readonly fetch?: (url: string, init: RequestInit) => Promise<Response>;
    readonly headers?: Readonly<Record<string, string>>;
}

interface ReplyReader {
    chunk(data: unknown, name?: string): void;
    body(data: unknown): void;
    flush?(): void;
}

interface ReplyWriter {
    text(delta: string, key?: PartKey): void;
    reasoning(delta: string, key?: PartKey): void;
    toolCall(key: PartKey, fragment: {
        id?: string;
        name?: string;
        arguments?: string;
    }): void;
    media(part: Pick<MediaPart, "type" | "url" | "mediaType">): void;
    opaque(type: "text" | "reasoning" | "tool-call", key: PartKey | undefined, data: Record<string, unknown>): void;
    usage(usage: Usage): void;
    identify(fields: {
        id?: string;
        model?: string;
    }): void;
    providerData(name: string, value: unknown): void;
    finish(reason: FinishReason, raw?: string): void;
    end(): void;
    fail(body: unknown, known?: Partial<Classification>): never;
}

interface Service {
    readonly name: string;
    readonly baseUrl: {
        readonly env?: readonly string[];
        readonly default?: string | (() => string);
        expand?(base: string): string;
    };
    readonly apiKey: {
        readonly env?: readonly string[];
        readonly optional?: boolean;
        headers?(key: string): Record<string, string>;
    };
}

type Source = Response | ReadableStream<unknown> | AsyncIterable<unknown> | Iterable<unknown>;

interface ToolCallIds {
    readonly pattern: RegExp;
    readonly length: number;
}

declare function asList(value: unknown): readonly unknown[];

declare function asNumber(value: unknown): number | undefined;

declare function asRecord(value: unknown): Readonly<Record<string, unknown>>;

declare function asString(value: unknown): string | undefined;

declare function httpEndpoint(service: HttpService & Pick<Decoder, "readError">, options?: ProviderOptions): Endpoint;

declare function httpProvider(adapter: Adapter, options?: ProviderOptions): Complete;

declare const limits: Readonly<{
    eventBytes: number;
    replyCharacters: number;
    streamBytes: number;
    parts: 100000;
}>;

declare function nearestEffort<Effort extends string>(asked: string, offered: readonly Effort[]): Effort | undefined;

declare function normalize(decoder: Decoder, source: Source, call?: Call): Promise<Completion>;

declare const providerOptionRules: Readonly<Record<keyof ProviderOptions, Rule>>;

declare function readMedia({ url, mediaType }: MediaPart): Media;

declare function toOpenAICompletion(completion: Completion): object;

declare function toOpenAIStream(reply: Reply<Completion>, options?: OpenAIStreamOptions): ReadableStream<Uint8Array>;
