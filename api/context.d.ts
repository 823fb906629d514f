import { By } from "@llayer/core";
import { Call } from "@llayer/core";
import { ChatRequest } from "@llayer/core";
import { Complete } from "@llayer/core";
import { Completion } from "@llayer/core";
import { ConversationStore } from "@llayer/core";
import { Layer } from "@llayer/core";
import { Message } from "@llayer/core";

export {
    chunk,
    conversation,
    countTokens,
    fitContext,
    memoryConversationStore,
    type Chunk,
    type ChunkOptions,
    type ConversationLayer,
    type ConversationOptions,
    type ConversationOwner,
    type CountTokensOptions,
    type FitContextOptions,
    type MemoryConversationStoreOptions,
    type Summarize,
};

interface Chunk {
    readonly text: string;
    readonly start: number;
    readonly end: number;
    readonly tokens: number;
}

interface ChunkOptions {
    readonly maxTokens: number;
    readonly overlap?: number;
    readonly model?: string;
}

interface ConversationArchive {
    history(id: string, scope?: ConversationScope): Promise<Message[]>;
    forget(id: string, scope?: ConversationScope): Promise<void>;
    export(owner: ConversationOwner): Promise<{
        id: string;
        messages: Message[];
    }[]>;
    erase(owner: ConversationOwner): Promise<number>;
}

interface ConversationLayer extends ConversationArchive {
    <Res extends Completion = Completion>(next: Complete<ChatRequest, Res>): Complete<ChatRequest, Res>;
    regenerate(call: Call): Call;
}

interface ConversationOptions {
    readonly by?: By;
    readonly ttlMs?: number;
    readonly maxTurns?: number;
    readonly maxTokens?: number;
    readonly summarize?: Summarize;
    readonly perUser?: boolean;
    readonly keepToolResults?: boolean;
    readonly name?: string;
    readonly store?: ConversationStore;
}

type ConversationOwner = {
    readonly tenant: string;
    readonly user?: string;
} | {
    readonly tenant?: string;
    readonly user: string;
};

interface ConversationScope {
    readonly tenant?: string;
    readonly user?: string;
}

interface CountTokensOptions {
    readonly model?: string;
}

interface FitContextOptions {
    readonly contextWindow?: number | ((model: string | undefined) => number | undefined);
    readonly answerTokens?: number;
    readonly trimAt?: number;
    readonly summarize?: Summarize;
}

interface MemoryConversationStoreOptions {
    readonly maxKeys?: number;
    readonly maxCharacters?: number;
}

type Summarize = (messages: readonly Message[], call: Call) => string | PromiseLike<string>;

declare function chunk(text: string, options: ChunkOptions): Promise<Chunk[]>;

declare function conversation(options?: ConversationOptions): ConversationLayer;

declare function countTokens(input: string | ChatRequest, options?: CountTokensOptions): Promise<number>;

declare function fitContext(options?: FitContextOptions): Layer;

declare function memoryConversationStore(options?: MemoryConversationStoreOptions): ConversationStore;
