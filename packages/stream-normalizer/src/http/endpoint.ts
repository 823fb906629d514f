import type { Call, ChatRequest } from "@llayer/core";
import { isRecord } from "@llayer/core/kit";
import type { Decoder } from "../reply/decoder.js";
import { decodingError, refusalError, type Scene, statusError, transportError } from "../reply/errors.js";
import { parseJson } from "../reply/fault.js";
import { limits, tooLarge } from "../reply/limits.js";
import { readText } from "../reply/source.js";
import { connect, type ProviderOptions } from "./connection.js";
import { type HttpRequest, type HttpService, post } from "./post.js";

export type Endpoint = (request: HttpRequest & Pick<ChatRequest, "providerOptions">, call?: Call) => Promise<unknown>;

/** Posts JSON and reads JSON, with the keys and errors of `httpProvider`. For embeddings, moderation and the like. */
export function httpEndpoint(
  service: HttpService & Pick<Decoder, "readError">,
  options: ProviderOptions = {},
): Endpoint {
  const connection = connect(service, options);
  return async (request, call) => {
    const signal = call?.signal;
    signal?.throwIfAborted();
    const address = connection.address();
    const extra = request.providerOptions?.[service.name];
    const prompt = (): string => stringsOf(request.body);
    const { response, hidden } = await post({ service, options, connection, address, request, extra, prompt }, call);
    const scene: Scene = { provider: service.name, readError: service.readError, hidden, headers: response.headers };
    if (!response.ok) throw await statusError(response, scene, signal);

    const text = await readText(response, signal, limits.eventBytes).catch((error: unknown) => {
      signal?.throwIfAborted();
      throw transportError(error, scene);
    });
    let body: unknown;
    try {
      if (text.length > limits.eventBytes) throw tooLarge("the reply", limits.eventBytes);
      body = parseJson(text, "the reply");
    } catch (fault) {
      throw decodingError(fault, scene);
    }
    if (isRecord(body) && body.error) throw refusalError({ body }, scene);
    return body;
  };
}

const settingName = /model|format$|type$|^(role|truncate|detail)$/i;

/** Every string of a body but its settings, which an error may need to name, one to a line. */
function stringsOf(body: object): string {
  const strings: string[] = [];
  JSON.stringify(body, (name, value: unknown) => {
    if (typeof value === "string" && !settingName.test(name)) strings.push(value);
    return value;
  });
  return strings.join("\n");
}
