import { type Gate, isNext, type Line, type QueueLimits, waitInLine } from "./line.js";

function admitWaiters(line: Line): void {
  for (let first = line.queue?.first(); first && line.running < first.max; first = line.queue?.first()) first.admit();
}

/** Slots that are only a count in this process. */
export function localGate(limits: QueueLimits): Gate {
  return {
    async run(line, ticket, work) {
      if (line.running < ticket.max && isNext(line, ticket)) line.running++;
      else await waitInLine(line, ticket, limits, admitWaiters);
      try {
        return await work();
      } finally {
        line.running--;
        admitWaiters(line);
      }
    },
  };
}
