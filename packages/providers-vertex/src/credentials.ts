import { LlmError } from "@llayer/core";
import type { HttpService } from "@llayer/stream-normalizer";
import type { GoogleAuth } from "google-auth-library";

interface DefaultCredentials {
  project(): Promise<string>;
  readonly sign: NonNullable<HttpService["sign"]>;
}

// In a variable, so that bundlers leave out a library that only some users have, and that runs only on Node.
const libraryName = "google-auth-library";
const scopes = "https://www.googleapis.com/auth/cloud-platform";

/** Google's Application Default Credentials. The library keeps a token, and renews it before it expires. */
export function defaultCredentials(): DefaultCredentials {
  let auth: GoogleAuth | undefined;

  async function ask<Answer>(question: (auth: GoogleAuth) => Promise<Answer>, failure: string): Promise<Answer> {
    if (!auth) {
      const library = await loadLibrary();
      auth ??= new library.GoogleAuth({ scopes });
    }
    try {
      return await question(auth);
    } catch (error) {
      // The library's error holds the token request, with its secrets, so only its code is kept.
      const { code = "" } = Object(error);
      const detail = /^\w{1,40}$/.test(code) ? ` (${code})` : "";
      const isOutage = /^(5\d\d|429|E(CONN|TIMEDOUT|AI_AGAIN|NOTFOUND).*)$/.test(code);
      if (!isOutage) throw noCredentials(`${failure}${detail}`);
      throw new LlmError("network", `vertex: Google's token service did not answer${detail}.`, { provider: "vertex" });
    }
  }

  return {
    project: () => ask((auth) => auth.getProjectId(), "there is no project. Set GOOGLE_CLOUD_PROJECT, or pass project"),
    async sign() {
      const given = await ask(
        (auth) => auth.getRequestHeaders(),
        "Google's default credentials gave no token. Set GOOGLE_APPLICATION_CREDENTIALS, run " +
          "`gcloud auth application-default login`, or pass an access token as apiKey",
      );
      // Version 9 of the library gives a plain object, and later ones give `Headers`.
      const headers = Object.fromEntries(new Headers(given));
      return { headers, secrets: headers.authorization?.split(" ").slice(1) ?? [] };
    },
  };
}

async function loadLibrary(): Promise<{ GoogleAuth: typeof GoogleAuth }> {
  try {
    return await import(/* webpackIgnore: true */ /* @vite-ignore */ libraryName);
  } catch {
    throw noCredentials(
      `install ${libraryName} to use default credentials, or pass project, and an access token as apiKey`,
    );
  }
}

function noCredentials(reason: string): LlmError {
  return new LlmError("auth", `vertex: ${reason}.`, { provider: "vertex", code: "no-credentials" });
}
