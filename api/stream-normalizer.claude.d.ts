import { ChatRequest } from "@llayer/core";
import { CheckedRequest } from "@llayer/stream-normalizer";
import { Decoder } from "@llayer/stream-normalizer";
import { EncodeContext } from "@llayer/stream-normalizer";
import { JsonSchema } from "@llayer/core";
import { Part } from "@llayer/core";
import { Tool } from "@llayer/core";

export {
    claudeModel,
    jsonCompactor,
    planRequest,
    type CacheTtl,
    type ClaudeModel,
    type Effort,
    type Host,
    type Item,
    type Plan,
    type Thinking,
    type ToolResult,
    type Turn,
};

type CacheTtl = "5m" | "1h";

interface ClaudeModel {
    readonly version: number;
    readonly takesForcedTool: boolean;
    readonly bindsThinking: boolean;
    readonly thinkingOff: "default" | "disabled" | "between_tools" | "impossible";
    readonly outputCeiling: number;
}

type Effort = "low" | "medium" | "high" | "xhigh" | "max";

interface Host {
    readonly decoder: Decoder;
    readonly claude: ClaudeModel | undefined;
    readonly longestCache: CacheTtl | undefined;
    readonly needsToolsForToolBlocks?: boolean;
    readonly enforcesSchemas?: boolean;
    readonly isOpenToOtherMakers?: boolean;
    readonly needsUserFirst?: boolean;
    readonly needsMaxTokens?: boolean;
    readonly samplingRefusal?: string;
    readonly extraPreamble?: unknown;
    readonly hasHostedTools?: boolean;
}

interface Item {
    readonly role: "system" | "user" | "assistant";
    readonly part: Part | ToolResult;
    cache?: CacheTtl;
}

interface Plan extends ThinkingSettings, Sampling {
    readonly system: readonly Item[];
    readonly turns: readonly Turn[];
    readonly tools?: readonly Tool[];
    readonly toolCaches?: readonly (CacheTtl | undefined)[];
    readonly toolChoice?: ChatRequest["toolChoice"];
    readonly schema?: JsonSchema;
    readonly decoder: Decoder;
}

interface Sampling {
    readonly temperature?: number;
    readonly topP?: number;
    readonly stop?: string[];
}

type Thinking = {
    type: "enabled";
    budget_tokens: number;
} | {
    type: "adaptive";
    display: "summarized";
} | {
    type: "disabled";
} | {
    type: "between_tools";
};

interface ThinkingSettings {
    readonly thinking?: Thinking;
    readonly effort?: Effort;
    readonly maxTokens?: number;
}

interface ToolResult {
    readonly type: "tool-result";
    readonly id: string;
    readonly parts: readonly Part[];
    readonly isError: boolean;
}

interface Turn {
    readonly role: "user" | "assistant";
    readonly items: Item[];
}

declare function claudeModel(id: string): ClaudeModel;

declare function jsonCompactor(): (fragment: string) => string;

declare function planRequest(asked: CheckedRequest, host: Host, context: EncodeContext): Plan;
