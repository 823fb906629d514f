import type { ChatRequest, Native } from "@llayer/core";
import { asRecord } from "../reply/fields.js";
import { type Fields, given, isEmpty, isSameJson, merge, only, valueAt, without, withValue } from "./paths.js";
import { hintNames } from "./remainder.js";

type Name = "maxTokens" | "temperature" | "topP" | "stop" | "seed" | "toolChoice" | "responseFormat" | "reasoning";

/** How one common setting is spelt in a format. */
export interface Setting<Value> {
  /** The dotted paths that spell it. */
  readonly paths: readonly string[];
  /** `undefined` where the body does not give it, or gives it in a way that has no common form. */
  read(body: Fields): Value | undefined;
  /** `before` is how the client spelt it, where a layer has since changed it. */
  write(value: Value, before: Fields, request: ChatRequest): Fields;
}

/** All that a format knows about the top of a request. Any field that it does not name is a hint. */
export interface RequestTable {
  readonly settings: { readonly [Field in Name]?: Setting<NonNullable<ChatRequest[Field]>> };
  /** Values that ask for nothing, by dotted path. */
  readonly defaults?: Readonly<Record<string, readonly unknown[]>>;
  /** Fields that hold prompt text, which layers must read. */
  readonly texts?: readonly string[];
  /** Fields that are part of the question. */
  readonly needs?: readonly string[];
  /** Fields that name what is kept at the provider. */
  readonly stored?: readonly string[];
}

/** A setting that is one number, under the first of these paths that is there. */
export function numberSetting(
  paths: readonly string[],
  isValid: (value: number) => boolean = Number.isFinite,
): Setting<number> {
  const pathIn = (body: Fields): string | undefined => paths.find((path) => at(body, path) != null);
  return {
    paths,
    read(body) {
      const value = at(body, pathIn(body) ?? "");
      return typeof value === "number" && isValid(value) ? value : undefined;
    },
    write: (value, before) => put(pathIn(before) ?? paths[0] ?? "", value),
  };
}

export function isCount(value: number): boolean {
  return Number.isSafeInteger(value) && value > 0;
}

export function stopSetting(path: string): Setting<readonly string[]> {
  return {
    paths: [path],
    read(body) {
      const list = [at(body, path)].flat();
      return list.length > 0 && list.every((text) => typeof text === "string") ? list : undefined;
    },
    write: (value) => put(path, value),
  };
}

function at(body: Fields, path: string): unknown {
  return valueAt(body, path.split("."));
}

function put(path: string, value: unknown): Fields {
  return asRecord(withValue({}, path.split("."), value));
}

function entriesOf({ settings }: RequestTable): [Name, Setting<unknown>][] {
  return Object.entries(settings) as [Name, Setting<unknown>][]; // each is given only its own field's value
}

/** Reads a body, from which the model, the messages and the tools have been taken, into settings and a mark. */
export function readSettings(
  table: RequestTable,
  body: Fields,
  model: string | undefined,
): { common: Pick<ChatRequest, Name>; mark: Omit<Native, "format"> } {
  const common: Record<string, unknown> = {};
  const spelt: Record<string, Fields> = {};
  const taken: string[] = [];
  const idle = Object.entries(table.defaults ?? {})
    .filter(([path, values]) => values.some((value) => isSameJson(at(body, path), value)))
    .map(([path]) => path);
  const asked = without(body, idle);
  const needs = [...(table.needs ?? [])];
  for (const [name, setting] of entriesOf(table)) {
    const value = setting.read(asked);
    if (value === undefined) {
      if (name !== "reasoning") needs.push(...setting.paths);
      continue;
    }
    common[name] = value;
    taken.push(...setting.paths);
    const before = only(asked, setting.paths);
    if (!isSameJson(before, setting.write(value, {}, { model, messages: [] }))) spelt[name] = before;
  }

  const left = without(asked, taken);
  const empty = Object.keys(left).filter((name) => isEmpty(left[name]) && !isRequested(left[name], name, table));
  const rest = without(left, empty);
  const present = (paths: readonly string[] = []): string[] => paths.filter((path) => at(rest, path) != null);
  const [needed, stored] = [present(needs), present(table.stored)];
  const shared = [...entriesOf(table).flatMap(([, { paths }]) => paths), ...Object.keys(table.defaults ?? {})];
  return {
    common,
    mark: given({
      fields: only(rest, table.texts ?? []),
      settings: without(rest, table.texts ?? []),
      spelling: given({ model, spelt, also: merge(only(body, idle), only(left, empty)) }),
      hints: hintNames(without(rest, [...needed, ...stored]), "", shared),
      needs: needed,
      stored,
    }),
  };
}

/** `web_search_options: {}` turns a search on. */
function isRequested(value: unknown, name: string, table: RequestTable): boolean {
  return value !== null && !Array.isArray(value) && (table.needs ?? []).includes(name);
}

/** The top of a body: the remainder, and each setting as the client spelt it unless a layer has changed it. */
export function writeSettings(table: RequestTable, request: ChatRequest, mark: Native | undefined): Fields {
  const written = entriesOf(table).map(([name, setting]) => {
    const value = request[name];
    if (value === undefined) return undefined;
    const before = asRecord(asRecord(mark?.spelling?.spelt)[name]);
    return isSameJson(setting.read(before), value) ? before : setting.write(value, before, request);
  });
  return merge(mark?.spelling?.also, mark?.settings, mark?.fields, ...written);
}

/** The paths of the settings that an adapter corrects for each model. */
export function correctedPaths(table: RequestTable): string[] {
  return entriesOf(table).flatMap(([name, { paths }]) =>
    name === "toolChoice" || name === "responseFormat" ? [] : paths,
  );
}
