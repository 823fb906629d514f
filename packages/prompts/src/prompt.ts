import type { Call, ChatRequest, Complete, Message } from "@llayer/core";
import { abortable, accepts, checkOptions, isCompletion, isRecord, notify } from "@llayer/core/kit";
import type { Liquid } from "liquidjs";
import { type Snapshot, snapshotOf, takeSnapshot, withSnapshot } from "./content.js";
import { failureHookOf } from "./failure-hook.js";
import { checkSettings, type PromptSettings } from "./settings.js";
import { refuseDotprompt } from "./template/dotprompt.js";
import { hasFrontMatter } from "./template/front-matter.js";
import { checkTagCount, createEngine, withPlainErrors } from "./template/liquid.js";
import { type Partials, usedPartials } from "./template/partials.js";
import { messageRenderer, type Renderer, slotRenderer } from "./template/render.js";
import { type Section, sectionsOf } from "./template/sections.js";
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
  /** Your own notes, such as an owner or a ticket. Never sent to a provider. */
  readonly metadata?: Values;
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
  /** The SHA-256 of its content, which is all but its name, its version and a Standard Schema. */
  readonly hash?: string | undefined;
  readonly description?: string | undefined;
  readonly metadata?: Values | undefined;
  readonly model?: string | undefined;
  readonly settings: PromptSettings;
  /** Rejects with a `TypeError` that names a missing or wrong variable. */
  render(variables: Variables): Promise<ChatRequest>;
  /** Renders and calls, with the prompt's name and version in the call's notes and metadata, and in `reply.prompt`. */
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
    metadata: accepts.object,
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

/** A prompt's messages, and the partials that they use. */
interface Body {
  readonly sections: readonly (Section | Prompt<never>)[];
  readonly partials: Partials;
}

function bodyOf(owner: string, { template = "", messages, partials = {} }: PromptOptions<unknown>): Body {
  const sources = [template, ...(messages ?? []).map((each) => ("content" in each ? String(each.content) : ""))];
  checkTagCount(owner, [...sources, ...Object.values(partials)]);
  return withPlainErrors(owner, () => {
    if (hasFrontMatter(template, "known"))
      throw new TypeError("the template has front matter. Read it with parsePrompt");
    for (const source of sources) refuseDotprompt(source);
    const sections = messages ?? sectionsOf(template);
    if (sections.length === 0) throw new TypeError("the template is empty");
    return { sections, partials: usedPartials(sources, partials) };
  });
}

function compile(owner: string, { sections, partials }: Body, { variables }: PromptOptions<unknown>): Renderer[] {
  const engine = createEngine(partials, variables !== undefined);
  const declared = isSchema(variables) ? undefined : variables;
  const renderers = sections.map((each, at) => rendererOf(`${owner}, message ${at + 1}`, engine, each, declared ?? {}));
  const stray = declared && renderers.flatMap((each) => each.reads).find((name) => !Object.hasOwn(declared, name));
  if (stray) throw new TypeError(`${owner}: the template reads "${stray}", which is not in "variables".`);
  return renderers;
}

function snapshotFor({ sections, partials }: Body, options: PromptOptions<unknown>): Snapshot {
  const { description, metadata, model, settings = {}, variables } = options;
  const declared = isSchema(variables) ? undefined : variables;
  let unstorable =
    declared === variables ? undefined : "a Standard Schema is code. Declare each variable's type instead";
  const messages = sections.map((each) => {
    if (!("render" in each)) return each;
    const included = snapshotOf(each);
    unstorable ??= included.unstorable && `it includes "${each.name}", and ${included.unstorable}`;
    return { name: each.name, version: each.version, content: included.content };
  });
  return takeSnapshot({ description, metadata, model, settings, variables: declared, messages, partials }, unstorable);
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
  const { name, version = "1", description, metadata, model, settings = {} } = options;
  const check = variablesChecker(owner, options.variables);
  const body = bodyOf(owner, options);
  const renderers = compile(owner, body, options);
  const snapshot = snapshotFor(body, options);
  const { hash } = snapshot;

  async function render(variables: Variables): Promise<ChatRequest> {
    const checked = await check(variables);
    const given = variables as Values; // `check` refuses anything else
    const groups: (readonly Message[])[] = [];
    for (const renderer of renderers) groups.push(await renderer.render(checked, given));
    return { ...(model && { model }), ...settings, messages: groups.flat() };
  }

  async function run<Res>(complete: Complete<ChatRequest, Res>, variables: Variables, call?: Call): Promise<Res> {
    const named = { ...call, metadata: { ...call?.metadata, prompt: name, promptVersion: version } };
    let request: ChatRequest;
    try {
      request = await render(variables);
      call?.signal?.throwIfAborted();
      if (request.messages.length === 0) throw new TypeError(`${owner}: every message came out blank.`);
    } catch (error) {
      if (!call?.signal?.aborted) await abortable(failureHookOf(complete)?.(named), call?.signal);
      throw error;
    }
    notify(call?.onNote, { layer: "prompts", type: "rendered", name, version });
    const result = await complete(request, named);
    return isCompletion(result) ? { ...result, prompt: { name, version, hash } } : result;
  }

  return withSnapshot({ name, version, hash, description, metadata, model, settings, render, run }, snapshot);
}
