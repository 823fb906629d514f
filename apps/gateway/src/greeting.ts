import type { Gateway } from "./gateway.js";

/** What the operator reads at the start. */
export function greeting({ url, models, isSimulated, issued }: Gateway): string {
  const lines = [`llayer gateway is listening on ${url}`, `Dashboard: ${url}/admin`];
  if (isSimulated) {
    lines.push("", "No models are configured, so a simulator answers: no provider is called and nothing is spent.");
    lines.push("To use real models, pass --config with a file like apps/gateway/gateway.example.yaml.");
  }
  if (issued.adminCredential || issued.key)
    lines.push("", "Keep these. Only their hashes are stored, so they are shown once.");
  if (issued.adminCredential) lines.push(`  Admin credential: ${issued.adminCredential}`);
  if (issued.key) {
    const body = JSON.stringify({ model: models[0], messages: [{ role: "user", content: "Hello" }] });
    const headers = `-H "Authorization: Bearer ${issued.key}" -H "Content-Type: application/json"`;
    lines.push(`  First key:        ${issued.key}`, "");
    lines.push(`curl ${url}/v1/chat/completions ${headers} -d '${body.replaceAll("'", "\\u0027")}'`);
  } else lines.push("", "Make keys in the dashboard. If the admin credential is lost, run with --reset-admin.");
  return `${lines.join("\n")}\n`;
}
