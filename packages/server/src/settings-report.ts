import type { Call, ChatRequest, Note } from "@llayer/core";
import { notify } from "@llayer/core/kit";
import { survey } from "@llayer/stream-normalizer/format";

interface SettingsReport {
  onNote(note: Note): void;
  /** `provider` is the one that answered, where that is known. `isNative`: it spoke the client's format. */
  headers(provider: string | undefined, isNative: boolean): Record<string, string> | undefined;
}

/** Gathers the settings that did not reach the model as they were given, to name them in response headers. */
export function watchSettings(
  request: ChatRequest,
  omitted: readonly string[],
  onNote: Call["onNote"],
): SettingsReport {
  const notes: Note[] = [];
  const named = (type: string, provider?: string): string[] =>
    notes
      .filter((note) => note.type === type && (provider === undefined || note.layer === provider))
      .map((note) => String(note.setting));

  return {
    onNote(note) {
      if (note.type === "setting-omitted" || note.type === "setting-adjusted") notes.push(note);
      notify(onNote, note);
    },
    headers(provider, isNative) {
      const passed = isNative ? undefined : request.providerOptions;
      const isPassed = (name: string): boolean => Object.values(passed ?? {}).some((body) => Object.hasOwn(body, name));
      const hints = isNative ? [] : survey(request).hints.filter((name) => !isPassed(name));
      if (notes.length + omitted.length + hints.length === 0 && !passed) return undefined;
      const forOthers = Object.entries(passed ?? {}).filter(([name]) => name !== provider);
      const arrived = provider === undefined ? undefined : passed?.[provider];
      const unsent = forOthers.flatMap(([, body]) => Object.keys(body)).filter((name) => !(arrived && name in arrived));
      const leftOut = [...omitted, ...hints, ...named("setting-omitted", provider)];
      return {
        ...header("x-llayer-omitted", provider === undefined ? leftOut : [...leftOut, ...unsent]),
        ...header("x-llayer-adjusted", named("setting-adjusted", provider)),
        // A stream's headers leave before it is known who is answering.
        ...header("x-llayer-provider-specific", provider === undefined ? unsent : []),
      };
    },
  };
}

function header(name: string, settings: readonly string[]): Record<string, string> {
  const plain = [...new Set(settings)].slice(0, 32).map((setting) => setting.slice(0, 64).replace(/[^\w.[\]-]/g, "_"));
  return plain.length > 0 ? { [name]: plain.join(", ") } : {};
}
