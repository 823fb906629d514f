import type { Call, Complete } from "@llayer/core";
import { isOutput, type JudgedAttempts, judgeAttempts } from "@llayer/core/kit";

/** Where no second reply can follow there is nothing to take back, so events go out live even with no `reset`. */
export function judgeOnlyAttempt(call: Call | undefined): JudgedAttempts {
  const send = call?.onEvent;
  if (!send || call.restartable) return judgeAttempts(call);
  let hasOutput = false;
  const attempts = judgeAttempts({
    ...call,
    restartable: true,
    onEvent(event) {
      hasOutput ||= isOutput(event);
      return event.type === "reset" ? undefined : send(event);
    },
  });
  const unrestartable =
    <Req, Res>(next: Complete<Req, Res>): Complete<Req, Res> =>
    (request, inner) =>
      next(request, { ...inner, restartable: call.restartable });
  return {
    ...attempts,
    canRepeat: () => !hasOutput,
    judge: (next, request, accept) => attempts.judge(unrestartable(next), request, accept),
  };
}
