import { type Complete, LlmError } from "@llayer/core";
import { abortable, checkOptions, defineProvider, type Rule, readEnv } from "@llayer/core/kit";
import { type HttpService, httpProvider, type ProviderOptions, providerOptionRules } from "@llayer/stream-normalizer";
import { defaultCredentials } from "./credentials.js";
import { anthropic, google } from "./publishers.js";

/**
 * `apiKey` is an OAuth access token, or a function that gives one for each call. Without it, `google-auth-library`
 * finds the default credentials. `baseUrl` defaults to `GOOGLE_VERTEX_BASE_URL`, or the location's own address.
 */
export interface VertexOptions extends ProviderOptions {
  /** Default: `GOOGLE_CLOUD_PROJECT`, `ANTHROPIC_VERTEX_PROJECT_ID`, or the project of the default credentials. */
  readonly project?: string;
  /** A region such as "europe-west4", or "us", "eu" or "global". Default: `GOOGLE_CLOUD_LOCATION`, `CLOUD_ML_REGION`, or "global". */
  readonly location?: string;
}

// These become parts of a host name and a path.
const matching = (pattern: RegExp, expected: string): Rule => ({
  expected,
  test: (value) => typeof value === "string" && pattern.test(value),
});
const rules = {
  project: matching(/^[a-z\d][\w.:-]{0,99}$/i, "a project's id or number"),
  location: matching(/^[a-z][a-z\d-]{1,40}$/, 'a location such as "europe-west4" or "global"'),
};

/**
 * Calls Gemini and Claude on Vertex AI. The model's name decides which.
 *
 * @example
 * const complete = vertex({ project: "my-project", location: "europe-west4" });
 * const { text } = await complete({ model: "gemini-3.5-flash", messages });
 */
export function vertex(options: VertexOptions = {}): Complete {
  checkOptions("vertex", options, { ...providerOptionRules, ...rules });
  const { project: givenProject, location: givenLocation, ...connection } = options;
  const credentials = defaultCredentials();
  const hasHeader = Object.keys(options.headers ?? {}).some((name) => name.toLowerCase() === "authorization");
  const hasToken = options.apiKey !== undefined || hasHeader;
  let foundProject: string | undefined;

  const project = (): string | undefined =>
    givenProject ?? readEnv("GOOGLE_CLOUD_PROJECT") ?? readEnv("ANTHROPIC_VERTEX_PROJECT_ID") ?? foundProject;
  const location = (): string =>
    checked("location", givenLocation ?? readEnv("GOOGLE_CLOUD_LOCATION") ?? readEnv("CLOUD_ML_REGION") ?? "global");
  const scope = (): string => `projects/${checked("project", project())}/locations/${location()}`;

  const service: HttpService = {
    name: "vertex",
    baseUrl: {
      env: ["GOOGLE_VERTEX_BASE_URL"],
      default: () => originOf(location()),
      // The two makers' models are served under different versions.
      expand: (base) => base.replace(/\/v1(beta1)?$/, ""),
    },
    apiKey: { optional: true },
    sign: hasToken ? undefined : credentials.sign,
  };
  const gemini = httpProvider({ ...google(scope), ...service }, connection);
  const claude = httpProvider({ ...anthropic(scope), ...service }, connection);

  const complete: Complete = async (request, call) => {
    call?.signal?.throwIfAborted();
    if (!hasToken && project() === undefined) foundProject = await abortable(credentials.project(), call?.signal);
    return (/claude/i.test(request?.model ?? "") ? claude : gemini)(request, call);
  };
  return defineProvider("vertex", complete, options.baseUrl ?? givenLocation);
}

function originOf(location: string): string {
  if (location === "global") return "https://aiplatform.googleapis.com";
  if (location === "us" || location === "eu") return `https://aiplatform.${location}.rep.googleapis.com`;
  return `https://${location}-aiplatform.googleapis.com`;
}

function checked(option: keyof typeof rules, value: string | undefined): string {
  if (value !== undefined && rules[option].test(value)) return value;
  const reason = value === undefined ? `there is no ${option}` : `the ${option} must be ${rules[option].expected}`;
  const remedy = `Set GOOGLE_CLOUD_${option.toUpperCase()}, or pass ${option}`;
  throw new LlmError("not-found", `vertex: ${reason}. ${remedy}.`, { provider: "vertex" });
}
