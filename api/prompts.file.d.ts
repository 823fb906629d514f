import { ParsePromptOptions } from "@llayer/prompts";
import { Prompt } from "@llayer/prompts";

export {
    loadPrompt,
    loadPrompts,
    type LoadPromptOptions,
};

interface LoadPromptOptions<Variables = Values> extends Omit<ParsePromptOptions<Variables>, "name"> {
    readonly encoding?: string;
}

type Values = Readonly<Record<string, unknown>>;

declare function loadPrompt<Variables = Values>(path: string | URL, options?: LoadPromptOptions<Variables>): Promise<Prompt<Variables>>;

declare function loadPrompts(folder: string | URL, options?: Omit<LoadPromptOptions, "variables">): Promise<Prompt[]>;
