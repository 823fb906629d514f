import { Call } from "@llayer/core";
import { ChatRequest } from "@llayer/core";
import { Classification } from "@llayer/core";
import { Complete } from "@llayer/core";
import { Completion } from "@llayer/core";
import { ErrorKind } from "@llayer/core";
import { Failure as Failure$1 } from "@llayer/core/kit";
import { FinishReason } from "@llayer/core";
import { MediaPart } from "@llayer/core";
import { Native } from "@llayer/core";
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
    type NativeRoute,
    type OpenAIStreamOptions,
    type Outgoing,
    type PartKey,
    type ProviderOptions,
    type ReplyReader,
    type ReplyWriter,
    type Source,
    type ToolCallIds,
    withinCeiling,
};

interface Adapter extends HttpService {
    readonly decoder: Decoder;
    readonly toolCallIds?: ToolCallIds;
    toolCallIdsFor?(model: string): ToolCallIds | undefined;
    encode(request: CheckedRequest, context: EncodeContext): Encoded;
    speaks?(request: CheckedRequest, context: EncodeContext): NativeRoute | undefined;
    marks?(request: CheckedRequest, context: EncodeContext): string;
}

type CheckedRequest = ChatRequest & {
    readonly model: string;
};

interface Client {
    translate(result: Completion): object;
    translateStream(reply: Reply<Completion>, failureOf: (error: unknown) => Failure): ReadableStream<Uint8Array>;
    showReply?(body: Fields): Fields;
    showFrame?(data: Fields): Fields | undefined;
}

interface Decoder {
    readonly provider: string;
    read(reply: ReplyWriter): ReplyReader;
    readError?(failure: Failure$1, common: Classification & {
        message: string;
    }): Partial<Classification> | undefined;
    framing?(onChunk: (data: unknown, name?: string) => void): Framer;
    readonly sentinel?: string;
    isLastChunk?(data: unknown): boolean;
}

interface EncodeContext {
    readonly stream: boolean;
    readonly baseUrl: string;
    readonly format?: string;
    omit(setting: string, reason: string): void;
    adjust(setting: string, reason: string): void;
    refuse(reason: string): never;
}

interface Encoded extends HttpRequest {
    readonly decoder?: Decoder;
    readonly extra?: object;
}

type Endpoint = (request: HttpRequest & Pick<ChatRequest, "providerOptions">, call?: Call) => Promise<unknown>;

interface Failure {
    readonly status: number;
    readonly kind: ErrorKind;
    readonly message: string;
    readonly code: string;
    readonly param?: string;
    readonly retryAfterMs?: number;
}

type Fields = Readonly<Record<string, unknown>>;

interface FilledSlot extends Slot {
    readonly text: string;
    readonly name?: string;
    readonly channel?: "text" | "reasoning" | "data" | "json";
    readonly isLast?: boolean;
}

interface Frame {
    readonly name?: string;
    readonly data: Fields | string;
    readonly isBare?: boolean;
}

interface FrameReader {
    read(data: Fields): readonly FrameReading[];
    end?(): readonly FrameReading[];
    body(): Fields;
    goesOn?(): boolean;
}

interface FrameReading extends Layout {
    readonly data: Fields;
    readonly name?: string;
    readonly slots?: readonly FilledSlot[];
    readonly isOutput?: boolean;
    readonly isEnvelope?: boolean;
}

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
    headers?(): Readonly<Record<string, string>>;
    sign?(request: Outgoing, signal?: AbortSignal): Promise<{
        headers: Record<string, string>;
        secrets: readonly string[];
    }>;
}

interface Layout {
    readonly stage?: "opening" | "closing" | "ending";
    readonly repeats?: readonly {
        readonly key: string;
        readonly path: Path;
    }[];
    readonly replyPath?: Path;
    readonly isSpare?: boolean;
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

type Name = "maxTokens" | "temperature" | "topP" | "stop" | "seed" | "toolChoice" | "responseFormat" | "reasoning";

interface NativeRoute extends Omit<Encoded, "body"> {
    readonly format: WireFormat;
    readonly givesUsage?: boolean;
    readonly needsCorrections?: boolean;
}

interface OpenAIStreamOptions {
    readonly model?: string;
    readonly id?: string;
    readonly includeUsage?: boolean;
}

interface OperatorBody {
    readonly body: Fields;
    readonly labels?: {
        readonly user?: string;
        readonly feature?: string;
    };
    readonly omitted?: readonly string[];
    readonly premium?: string;
    readonly providerOptions?: ChatRequest["providerOptions"];
}

interface Outgoing {
    readonly url: string;
    readonly headers: Readonly<Record<string, string>>;
    readonly body: string;
}

type PartKey = string | number;

type Path = readonly (string | number)[];

interface ProviderOptions {
    readonly apiKey?: string | (() => string | Promise<string>);
    readonly baseUrl?: string;
    readonly fetch?: (url: string, init: RequestInit) => Promise<Response>;
    readonly headers?: Readonly<Record<string, string>>;
}

interface ReplyContent extends Pick<Completion, "parts" | "choices"> {
    readonly native: Native;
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
    remainder?(type: "text" | "reasoning" | "tool-call", key: PartKey, format: string, fields: Record<string, unknown>): void;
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

interface RequestTable {
    readonly settings: {
        readonly [Field in Name]?: Setting<NonNullable<ChatRequest[Field]>>;
    };
    readonly defaults?: Readonly<Record<string, readonly unknown[]>>;
    readonly texts?: readonly string[];
    readonly needs?: readonly string[];
    readonly stored?: readonly string[];
}

interface Route {
    readonly purpose?: ChatRequest["purpose"];
    readonly model?: string;
    readonly isStreamed?: boolean;
    readonly isList?: boolean;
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
        readonly optionalLocally?: boolean;
        headers?(key: string): Record<string, string>;
    };
}

interface Setting<Value> {
    readonly paths: readonly string[];
    read(body: Fields): Value | undefined;
    write(value: Value, before: Fields, request: ChatRequest): Fields;
}

interface Slot {
    readonly kind: "text" | "reasoning" | "call" | "side";
    readonly key: string;
    readonly paths: readonly Path[];
    readonly as?: "object" | "input";
    readonly isWhole?: boolean;
    readonly namePath?: Path;
    readonly ownerPath?: Path;
}

type Source = Response | ReadableStream<unknown> | AsyncIterable<unknown> | Iterable<unknown>;

interface StreamRules {
    reader(): FrameReader;
    frames(body: Fields): {
        opening: Frame[];
        content: Frame[];
        ending: Frame[];
    };
    closing?(block: readonly Fields[], text: string): Frame[];
    readonly addressKeys: ReadonlySet<string>;
    readonly blockKey?: string;
    readonly sequenceKey?: string;
}

interface ToolCallIds {
    readonly pattern: RegExp;
    readonly length: number;
    readonly own?: RegExp;
}

interface View {
    readonly isStateless: boolean;
    hasUnaskedUsage(): boolean;
}

interface WireFormat {
    readonly name: string;
    readonly decoder: Decoder;
    readonly table: RequestTable;
    route(url: URL): Route | undefined;
    readRequest(body: Fields, route: Route): ChatRequest;
    writeRequest(request: ChatRequest): Fields;
    address(url: URL, body: Fields, request: ChatRequest, isStreamed: boolean): {
        url: URL;
        body: Fields;
    };
    readReply(body: Fields): ReplyContent;
    writeReply(result: Completion): Fields;
    readonly stream: StreamRules;
    client(body: Fields, request: ChatRequest, view: View): Client;
    forOperator(body: Fields, view: {
        readonly providerState: boolean;
    }): OperatorBody;
    errorBody(failure: Failure): object;
    errorFrames(failure: Failure, own?: Frame): Frame[];
    askUsage?(body: Fields): Fields;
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

declare function withinCeiling(maxTokens: number | undefined, ceiling: number | undefined, context: EncodeContext): number | undefined;
