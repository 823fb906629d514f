import type { AdminError, AdminRoutes, ReplyOf } from "../admin/contract.js";
import { saveFile } from "./dom.js";

type Route = keyof AdminRoutes;

interface Input<Chosen extends Route> {
  readonly id?: string;
  readonly query?: object;
  readonly body?: AdminRoutes[Chosen] extends { body: infer Body } ? Body : never;
}

const storageKey = "llayer.admin.1";

/** Sends "change" when the credential is set or dropped. It is kept for the life of the tab only. */
export const credentialEvents = new EventTarget();

export function isSignedIn(): boolean {
  return sessionStorage.getItem(storageKey) !== null;
}

export async function signIn(credential: string): Promise<void> {
  // `fetch` would refuse such a header with a message about code points.
  if (/[^ -~]/.test(credential)) throw new Error("That holds characters that no credential has. Copy it again.");
  await send("GET /keys", {}, credential);
  sessionStorage.setItem(storageKey, credential);
  credentialEvents.dispatchEvent(new Event("change"));
}

export function signOut(): void {
  if (!isSignedIn()) return;
  sessionStorage.removeItem(storageKey);
  credentialEvents.dispatchEvent(new Event("change"));
}

export async function api<Chosen extends Route>(route: Chosen, input: Input<Chosen> = {}): Promise<ReplyOf<Chosen>> {
  return (await send(route, input)).json();
}

/** A link cannot carry the credential, so the file is fetched and then saved. */
export async function download(name: string, route: Route, query?: object): Promise<void> {
  saveFile(name, await (await send(route, { query })).blob());
}

async function send<Chosen extends Route>(
  route: Chosen,
  { id = "", query = {}, body }: Input<Chosen>,
  credential = sessionStorage.getItem(storageKey),
): Promise<Response> {
  const [method, path = ""] = route.split(" ");
  const search = new URLSearchParams(Object.entries(query).filter(([, value]) => value !== undefined));
  const response = await fetch(`/admin/api${path.replace(":id", encodeURIComponent(id))}?${search}`, {
    method,
    headers: { authorization: `Bearer ${credential}`, ...(body && { "content-type": "application/json" }) },
    body: body && JSON.stringify(body),
  }).catch((cause: unknown) => {
    throw new Error("The gateway did not answer. Check that it is running.", { cause });
  });
  if (response.ok) return response;
  if (response.status === 401) {
    signOut();
    throw new Error("That is not the admin credential. An API key does not work here.");
  }
  // A proxy in front of the gateway may answer with something else.
  const failure: Partial<AdminError> | undefined = await response.json().catch(() => undefined);
  throw new Error(failure?.error?.message ?? `The gateway answered with status ${response.status}.`);
}
