/**
 * Tells an observer something. Whether it throws or rejects, the call goes on.
 *
 * @example
 * notify(call?.onNote, { layer: "retry", type: "retry", attempt: 2 });
 */
export function notify<T>(observer: ((value: T) => unknown) | undefined, value: NoInfer<T>): void {
  if (!observer) return;
  try {
    const returned = observer(value);
    if (returned) Promise.resolve(returned).catch(() => {});
  } catch {
    // An observer's fault is not the call's.
  }
}
