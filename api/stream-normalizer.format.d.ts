import { Call } from "@llayer/core";
import { ChatRequest } from "@llayer/core";
import { Completion } from "@llayer/core";
import { Decoder } from "@llayer/stream-normalizer";
import { ErrorKind } from "@llayer/core";
import { JsonSchema } from "@llayer/core";
import { LlmError } from "@llayer/core";
import { MediaPart } from "@llayer/core";
import { Message } from "@llayer/core";
import { Native } from "@llayer/core";
import { Part } from "@llayer/core";
import { Reply } from "@llayer/core";
import { StreamEvent } from "@llayer/core";
import { Tool } from "@llayer/core";
import { ToolCall } from "@llayer/core";
import { Usage } from "@llayer/core";

export {
    askHost,
    beneathLayers,
    callIds,
    carried,
    contentOf,
    emptySeal,
    eventStream,
    frameText,
    frameWriter,
    freeFormArguments,
    freeFormInput,
    freeFormNames,
    freeFormParameters,
    given,
    inlineOf,
    interleave,
    isCount,
    isEmpty,
    isMediaType,
    isMediaUrl,
    isPlainText,
    isRefusal,
    isSameJson,
    isSeal,
    isSpelling,
    marksOf,
    merge,
    newId,
    noParameters,
    noUsage,
    numberSetting,
    only,
    parseExact,
    parseIfJson,
    proseOf,
    readEmbedding,
    readSeal,
    readSettings,
    readTools,
    refuse,
    refuseRequest,
    requireTypes,
    sealOf,
    splitReply,
    stopSetting,
    storedNames,
    streamKeys,
    streamSegments,
    stringifyExact,
    survey,
    type Client,
    type Failure,
    type Fields,
    type FilledSlot,
    type Frame,
    type FrameReader,
    type FrameReading,
    type Marks,
    type OperatorBody,
    type Origin,
    type Path,
    type Refusal,
    type ReplyContent,
    type RequestTable,
    type Route,
    type SegmentWriter,
    type StreamRules,
    type WireFormat,
    typeName,
    typedFrame,
    unseal,
    valueAt,
    withStreamFlag,
    withValue,
    without,
    writeEmbedding,
    writeEnvelope,
    writeSettings,
};

interface Client {
    translate(result: Completion): object;
    translateStream(reply: Reply<Completion>, failureOf: (error: unknown) => Failure): ReadableStream<Uint8Array>;
    showReply?(body: Fields): Fields;
    showFrame?(data: Fields): Fields | undefined;
}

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

interface FrameWriter {
    take(event: StreamEvent): string;
    finish(result: Completion, body: () => object): string;
    abandon(): string;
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

interface Marked {
    readonly native?: Native;
}

interface Marks {
    split(wire: Fields, how: Split): Marked;
    join(owner: Marked, usual: Fields, common: Fields): Fields;
    carry(block: unknown, more?: Omit<Native, "format">): {
        type: "text";
        text: "";
        native: Native;
    };
    of(owner: Marked | undefined): Native | undefined;
    spelling(owner: Marked | undefined): Fields;
    add<Owner extends Marked>(owner: Owner, more: Omit<Native, "format">): Owner;
}

type Name = "maxTokens" | "temperature" | "topP" | "stop" | "seed" | "toolChoice" | "responseFormat" | "reasoning";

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

interface Origin extends NonNullable<Call["origin"]> {
    readonly hasOwnHost?: boolean;
    readonly streamFields?: Fields;
    respell?(request: ChatRequest): ChatRequest;
    onAsk?(model: string): void;
    onRefusal?(error: LlmError, refusal: Refusal, isOwnHost: boolean): void;
}

interface OwnHost {
    readonly format: WireFormat;
    readonly provider: string;
    readonly secrets: readonly string[];
    send(): Promise<Response>;
    onThrow(error: LlmError, thrown: unknown): void;
}

type Path = readonly (string | number)[];

type ProseKind = "text" | "reasoning";

type Refusal = {
    readonly status: number;
    readonly headers: Headers;
    readonly body: string;
} | {
    readonly frame: Frame;
    readonly before: readonly Frame[] | undefined;
};

interface ReplyContent extends Pick<Completion, "parts" | "choices"> {
    readonly native: Native;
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

type SealEntry = Pick<Part, "opaque"> & ({
    type: "reasoning";
    text: string;
} | {
    type: "text";
    length: number;
} | {
    type: "tool-call";
    id: string;
});

interface SegmentWriter {
    start(): string;
    open(kind: ProseKind): string;
    extend(kind: ProseKind, text: string): string;
    close(kind: ProseKind): string;
    call(call: ToolCall): string;
    finish(result: Completion): string;
    fail(failure: Failure): string;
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

interface Split {
    readonly taken?: readonly string[];
    readonly usual?: Fields;
    readonly label?: string;
    readonly spelling?: Fields;
    readonly needs?: readonly string[];
    readonly isSetting?: boolean;
}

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

interface Survey {
    readonly hints: readonly string[];
    readonly needs: readonly string[];
    readonly stored: readonly string[];
    readonly hasRemainder: boolean;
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

declare function askHost(host: OwnHost, request: ChatRequest, call: Call | undefined): Promise<Completion>;

declare const beneathLayers: object;

declare function callIds(): (given: unknown) => string;

declare function carried(mark: Native | undefined): unknown;

declare function contentOf(parts: readonly Part[]): Message["content"];

declare const emptySeal = "llayer.1.";

declare function eventStream(texts: AsyncIterator<string>, onCancel?: () => unknown): ReadableStream<Uint8Array>;

declare function frameText({ name, data, isBare }: Frame): string;

declare function frameWriter(format: WireFormat, client: Client, isClients: (tool: string) => boolean): FrameWriter;

declare function freeFormArguments(input: string): string;

declare function freeFormInput(json: string): string;

declare function freeFormNames(tools: readonly Tool[] | undefined): ReadonlySet<string>;

declare const freeFormParameters: JsonSchema;

declare function given<T extends object>(fields: T): {
    [Name in keyof T]?: NonNullable<T[Name]>;
};

declare function inlineOf({ url, mediaType }: MediaPart): {
    mediaType: string;
    data: string;
} | undefined;

declare function interleave(common: readonly unknown[], others: unknown, places: unknown): unknown[];

declare function isCount(value: number): boolean;

declare function isEmpty(value: unknown): boolean;

declare function isMediaType(type: unknown): type is string;

declare function isMediaUrl(url: unknown): url is string;

declare function isPlainText(part: Part): part is Part & {
    type: "text";
};

declare function isRefusal(error: unknown): error is Error & {
    readonly failure: Failure;
};

declare function isSameJson(one: unknown, other: unknown): boolean;

declare function isSeal(signature: unknown): signature is string;

declare function isSpelling({ format, spelling, ...rest }: Native): boolean;

declare function marksOf(format: string): Marks;

declare function merge(...layers: readonly unknown[]): Fields;

declare function newId(prefix: string): string;

declare const noParameters: JsonSchema;

declare const noUsage: Usage;

declare function numberSetting(paths: readonly string[], isValid?: (value: number) => boolean): Setting<number>;

declare function only(root: Fields, paths: readonly string[]): Fields;

declare function parseExact(text: string): unknown;

declare function parseIfJson(text: string): unknown;

declare function proseOf({ parts }: Completion, showsReasoning: boolean): {
    kind: ProseKind;
    text: string;
}[];

declare function readEmbedding(format: string, body: Fields, model: string | undefined, patterns: readonly string[]): ChatRequest;

declare function readSeal(seal: string, field: string): SealEntry[];

declare function readSettings(table: RequestTable, body: Fields, model: string | undefined): {
    common: Pick<ChatRequest, Name>;
    mark: Omit<Native, "format">;
};

declare function readTools(list: unknown, read: (tool: Fields) => Tool | undefined): {
    tools: Tool[];
    hosted: unknown[];
    places: number[];
};

declare function refuse(field: string, reason: string): never;

declare function refuseRequest(status: number, code: string, message: string, param?: string): never;

declare function requireTypes(body: Fields, types: Readonly<Record<string, "string" | "number" | "boolean">>): void;

declare function sealOf(parts: readonly Part[]): string | undefined;

declare function splitReply(format: string, body: Fields, envelope: readonly string[], taken?: readonly string[]): Native;

declare function stopSetting(path: string): Setting<readonly string[]>;

declare function storedNames(value: unknown, label: string): string[];

declare const streamKeys: readonly string[];

declare function streamSegments(reply: Reply<Completion>, writer: SegmentWriter, showsReasoning: boolean, failureOf: (error: unknown) => Failure): ReadableStream<Uint8Array>;

declare function stringifyExact(value: unknown): string;

declare function survey(request: ChatRequest, except?: string): Survey;

declare function typeName(block: unknown): string;

declare function typedFrame(type: string, fields?: object): Frame & {
    readonly data: Fields;
};

declare function unseal(shown: readonly Part[], entries: readonly SealEntry[]): readonly Part[];

declare function valueAt(root: unknown, path: Path): unknown;

declare function withStreamFlag(body: Fields, isStreamed: boolean): Fields;

declare function withValue(root: unknown, [step, ...rest]: Path, value: unknown): unknown;

declare function without(root: Fields, paths: readonly string[]): Fields;

declare function writeEmbedding({ messages, native }: ChatRequest): Fields;

declare function writeEnvelope(result: Completion, modelKey: string): {
    body: Fields;
    hasOtherEnding: boolean;
};

declare function writeSettings(table: RequestTable, request: ChatRequest, mark: Native | undefined): Fields;
