import type { Call } from "../call.js";
import { extend } from "./extend.js";

const admitField = Symbol.for("llayer.admit");
type Admitting = Call & { readonly [admitField]?: () => Promise<void> };

/** For a layer that counts requests: `admit` is awaited before a layer beneath sends a second one, and may refuse it. */
export function admittingExtraRequests(call: Call | undefined, admit: () => unknown): Call {
  return extend(call, {
    async [admitField]() {
      await admitExtraRequest(call);
      await admit();
    },
  });
}

/** Has the request limits above count one more request of this call. It throws where one of them has no room. */
export async function admitExtraRequest(call: Admitting | undefined): Promise<void> {
  await call?.[admitField]?.();
}
