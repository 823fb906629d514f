import { type Client, connectionOf, type Pending } from "./connection.js";
import { deadlines } from "./deadlines.js";
import { armedFuse, evaluate } from "./evaluate.js";
import type { Run } from "./script.js";

/** Past this many unanswered commands, a frozen server is not even sent the ends of leases. */
const maxOverdue = 10_000;

/** Runs operations within a deadline, and hands none to a client that could only queue it. */
export function runner(client: Client, timeoutMs: number): Run {
  const connection = connectionOf(client);
  const startDeadline = deadlines(timeoutMs);

  return (operation) =>
    new Promise((resolve, reject) => {
      const fuse = armedFuse();
      const pending: Pending = { disarm: fuse.disarm, fail };
      let server: string | undefined;

      const cancelDeadline = startDeadline(() => {
        if (server === undefined) connection.isStarting = false;
        else markOverdue(server);
        fail(`there was no ${server === undefined ? "connection" : "answer"} within timeoutMs (${timeoutMs} ms)`);
      });

      function finish(): void {
        cancelDeadline();
        connection.pending.delete(pending);
        connection.waiting.delete(send);
      }

      // The client's own error is left out: it holds the command's arguments, which may be a model's reply.
      function fail(reason: string): void {
        fuse.disarm();
        finish();
        reject(new Error(`Redis could not ${operation.name}: ${reason}.`));
      }

      function markOverdue(at: string): void {
        connection.overdue.set(at, (connection.overdue.get(at) ?? new Set<Pending>()).add(pending));
        connection.recheck(at);
      }

      function send(): void {
        connection.waiting.delete(send);
        const at = connection.serverOf(operation.keys[0]);
        server = at;
        const backlog = connection.overdue.get(at)?.size ?? 0;
        if (backlog === 0 || (operation.endsLease && backlog < maxOverdue)) {
          evaluate(client, operation, fuse).then(
            (reply) => {
              connection.overdue.get(at)?.delete(pending);
              finish();
              resolve(reply);
            },
            (error: unknown) => {
              connection.overdue.get(at)?.delete(pending);
              fail(error instanceof Error ? error.message.replace(/\.$/, "") : String(error));
            },
          );
          if (backlog > 0) markOverdue(at);
        }
        if (backlog === 0) return;
        connection.seekFailover();
        fail("the server has stopped answering");
      }

      connection.pending.add(pending);
      if (client.status === "ready") send();
      else if (connection.isStarting && client.status !== "end") {
        connection.waiting.add(send);
        if (client.status === "wait") client.connect().catch(() => fail("the first connection failed"));
      } else {
        // It has reached a server, which may have frozen before the two could greet each other.
        if (client.status === "connect") connection.seekFailover();
        fail(`the client is not connected (its status is "${client.status}")`);
      }
    });
}
