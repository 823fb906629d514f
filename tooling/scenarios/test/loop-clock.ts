import { vi } from "vitest";

const stepMs = 50;

/**
 * Fakes time, and moves it one step for each turn of the event loop until the returned function is called. A busy
 * machine slows this clock along with the sockets, so a limit of seconds is never reached by a healthy exchange.
 */
export function startLoopClock(): () => void {
  const ticker = setInterval(() => vi.advanceTimersByTime(stepMs), 1);
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout", "Date", "performance"] });
  return () => {
    clearInterval(ticker);
    vi.useRealTimers();
  };
}
