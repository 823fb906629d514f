import { connect, type Socket } from "node:net";
import { loopback } from "./server-process.js";

interface Target {
  readonly port: number;
  readonly path: string;
  readonly headers: Readonly<Record<string, string>>;
  readonly body: string;
  /** What the body of every reply must hold. */
  readonly expected: string;
}

interface Load {
  readonly calls: number;
  readonly seconds: number;
}

const lastReplyMs = 10_000;

/**
 * Keeps one request under way on each connection for `ms`, then waits for the last replies. Any reply but the expected
 * 200 fails it. It writes to bare sockets, because an HTTP client would take much of the processor from the server.
 */
export async function load(target: Target, connections: number, ms: number): Promise<Load> {
  const { port, path, headers, body, expected } = target;
  const fields = { ...headers, host: `${loopback}:${port}`, "content-length": Buffer.byteLength(body) };
  const lines = Object.entries(fields).map(([name, value]) => `${name}: ${value}\r\n`);
  const request = Buffer.from(`POST ${path} HTTP/1.1\r\n${lines.join("")}\r\n${body}`);
  const start = performance.now();
  let calls = 0;

  const drive = (socket: Socket): Promise<void> =>
    new Promise((resolve, reject) => {
      let reply = "";
      socket.setTimeout(lastReplyMs, () => reject(new Error(`A reply took more than ${lastReplyMs} ms.`)));
      socket.on("error", reject).on("close", () => reject(new Error("The server closed a connection.")));
      socket.on("data", (bytes: Buffer) => {
        reply += bytes.toString("latin1");
        if (!isWhole(reply)) return;
        if (!reply.startsWith("HTTP/1.1 200 ") || !reply.includes(expected)) {
          return reject(new Error(`A reply was not the expected one:\n${reply}`));
        }
        calls++;
        reply = "";
        if (performance.now() - start < ms) socket.write(request);
        else resolve();
      });
      socket.write(request);
    });

  const sockets = Array.from({ length: connections }, () => connect({ host: loopback, port, noDelay: true }));
  try {
    await Promise.all(sockets.map(drive));
    return { calls, seconds: (performance.now() - start) / 1_000 };
  } finally {
    for (const socket of sockets) socket.destroy();
  }
}

function isWhole(reply: string): boolean {
  const headEnd = reply.indexOf("\r\n\r\n");
  if (headEnd < 0) return false;
  const length = /\r\ncontent-length: *(\d+)/i.exec(reply)?.[1];
  return length === undefined ? reply.endsWith("\r\n0\r\n\r\n") : reply.length >= headEnd + 4 + Number(length);
}
