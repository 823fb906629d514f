import type { Call, ChatRequest, Complete, Message } from "@llayer/core";
import { accepts, checkOptions, isRecord, notify } from "@llayer/core/kit";
import type { Liquid } from "liquidjs";
import { checkTagCount, createEngine, withPlainErrors } from "./liquid.js";
import { messageRenderer, type Renderer, slotRenderer } from "./render.js";
import { type Section, sectionsOf } from "./sections.js";
import { checkSettings, type PromptSettings } from "./settings.js";
import {
  isSchema,
  type Values,
  type VariableDeclarations,
  type VariablesSchema,
  variablesChecker,
  variablesRule,
} from "./variables.js";

export interface PromptOptions<Variables = Values> {
  /** Reaches logs, traces and the ledger. */
  readonly name: string;
  /** Any text, compared exactly. Default "1". */
  readonly version?: string;
  readonly description?: string;
  /** The model that the prompt was written for. Default: the stack chooses. */
  readonly model?: string;
  /** Copied into each request: `temperature`, `maxTokens`, `tools`... */
  readonly settings?: PromptSettings;
  /** A Standard Schema, or each variable's type. Default: whatever the template reads is required. */
  readonly variables?: VariablesSchema<Variables> | VariableDeclarations;
  /** Liquid, divided by `{% system %}`, `{% user %}`, `{% assistant %}` and `{% messages name %}`. */
  readonly template?: string;
  /** In place of `template`: message templates, slots, and other prompts, whose messages are included. */
  readonly messages?: readonly (Section | Prompt<never>)[];
  /** Templates by name, for `{% render "name" %}`. */
  readonly partials?: Readonly<Record<string, string>>;
}

export interface Prompt<Variables = Values> {
  readonly name: string;
  readonly version: string;
  readonly description?: string | undefined;
  readonly model?: string | undefined;
  readonly settings: PromptSettings;
  /** Rejects with a `TypeError` that names a missing or wrong variable. */
  render(variables: Variables): Promise<ChatRequest>;
  /** Renders and calls, with the prompt's name and version in the call's notes and metadata. */
  run<Res>(complete: Complete<ChatRequest, Res>, variables: Variables, call?: Call): Promise<Res>;
}

export function isPrompt(value: unknown): value is Prompt {
  return isRecord(value) && typeof value.render === "function" && typeof value.run === "function";
}

function checkPrompt(owner: string, options: PromptOptions<unknown>): void {
  checkOptions(owner, options, {
    name: accepts.required(accepts.text),
    version: accepts.text,
    description: accepts.text,
    model: accepts.text,
    settings: accepts.object,
    variables: variablesRule,
    template: { expected: "a string", test: (value) => typeof value === "string" },
    messages: accepts.list(accepts.object, 1),
    partials: {
      expected: "templates by name",
      test: (value) => isRecord(value) && Object.values(value).every((each) => typeof each === "string"),
    },
  });
  if ((options.template === undefined) === (options.messages === undefined)) {
    throw new TypeError(`${owner}: give either "template" or "messages".`);
  }
  checkSettings(owner, options.settings ?? {});
}

function rendererOf(
  owner: string,
  engine: Liquid,
  section: Section | Prompt<never>,
  declared: VariableDeclarations,
): Renderer {
  if ("render" in section) {
    // The included prompt checks the values itself, so it gets them untransformed.
    return { reads: [], render: async (_, given) => (await section.render(given as never)).messages };
  }
  if ("messages" in section) {
    checkOptions(owner, section, { messages: accepts.required(accepts.text) });
    const declaration = declared[section.messages];
    return slotRenderer(owner, section, typeof declaration === "object" && declaration.optional === true);
  }
  checkOptions(owner, section, {
    role: accepts.required(accepts.oneOf("system", "user", "assistant")),
    content: accepts.required(accepts.text),
    cache: accepts.boolean,
  });
  return messageRenderer(owner, engine, section);
}

function compile(owner: string, { template = "", messages, partials, variables }: PromptOptions<unknown>): Renderer[] {
  const contents = (messages ?? []).map((each) => ("content" in each ? String(each.content) : ""));
  checkTagCount(owner, [template, ...contents, ...Object.values(partials ?? {})]);
  const sections = messages ?? withPlainErrors(owner, () => sectionsOf(template));
  if (sections.length === 0) throw new TypeError(`${owner}: the template is empty.`);
  const engine = createEngine(partials, variables !== undefined);
  const declared = isSchema(variables) ? undefined : variables;
  const renderers = sections.map((each, at) => rendererOf(`${owner}, message ${at + 1}`, engine, each, declared ?? {}));
  const stray = declared && renderers.flatMap((each) => each.reads).find((name) => !Object.hasOwn(declared, name));
  if (stray) throw new TypeError(`${owner}: the template reads "${stray}", which is not in "variables".`);
  return renderers;
}

/**
 * A template that renders to a request. Its own structure fixes the roles, and a value is only ever text.
 *
 * @example
 * const translate = prompt({ name: "translate", template: "{% system %}Translate to {{ to }}.{% user %}{{ text }}" });
 * const { text } = await translate.run(complete, { to: "French", text: "Hello" });
 */
export function prompt<Variables = Values>(options: PromptOptions<Variables>): Prompt<Variables> {
  const owner = typeof options?.name === "string" ? `prompt "${options.name}"` : "prompt";
  checkPrompt(owner, options);
  const { name, version = "1", description, model, settings = {} } = options;
  const check = variablesChecker(owner, options.variables);
  const renderers = compile(owner, options);

  async function render(variables: Variables): Promise<ChatRequest> {
    const checked = await check(variables);
    const given = variables as Values; // `check` refuses anything else
    const groups: (readonly Message[])[] = [];
    for (const renderer of renderers) groups.push(await renderer.render(checked, given));
    return { ...(model && { model }), ...settings, messages: groups.flat() };
  }

  return {
    name,
    version,
    description,
    model,
    settings,
    render,
    async run(complete, variables, call) {
      const request = await render(variables);
      call?.signal?.throwIfAborted();
      if (request.messages.length === 0) throw new TypeError(`${owner}: every message came out blank.`);
      notify(call?.onNote, { layer: "prompts", type: "rendered", name, version });
      return complete(request, { ...call, metadata: { ...call?.metadata, prompt: name, promptVersion: version } });
    },
  };
}
