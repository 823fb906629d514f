import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { scratchFolder } from "@llayer/test-preset";
import { afterAll, describe, expect, it } from "vitest";
import { runCli } from "./run-cli.js";

const folder = scratchFolder();
afterAll(() => folder.remove());
const at = (name) => join(folder.path, name);
function file(name, content) {
  writeFileSync(at(name), content);
  return at(name);
}
async function json(args) {
  const { code, stdout } = await runCli([...args, "--json"]);
  return { code, ...JSON.parse(stdout) };
}

// The simulator quotes its prompt, so three of these four replies hold what is expected.
const csv = "input,expected\nred café,café\nblue sky,sky\n</script><b>sea,sea\ngreen leaf,tree\n";
const cases = file("cases.csv", csv);
const quoting = ["--prompt", file("quoting.prompt", "Say {{ input }}")];
const silent = ["--prompt", file("silent.prompt", "Say nothing")];
const scored = [cases, "--scorer", "contains"];

describe("eval and bench", { timeout: 60_000 }, () => {
  it.each(["eval", "bench"])("%s runs its example, and says that simulated scores mean nothing", async (name) => {
    const example = /Example: llayer (.+)/.exec((await runCli([name, "--help"])).stdout)[1];
    const { code, stdout } = await runCli(example.split(" "));
    expect(stdout).toContain("scores are meaningless");
    expect(stdout).toContain("0.0% to 2");
    expect(stdout).toContain("58.3%");
    expect(code).toBe(0);
  });

  it("compares prompts with every kind of scorer, and reports replies as text", async () => {
    const shape = `schema=${file("shape.json", '{"type":"object"}')}`;
    const scorers = ["exact", "pattern=Say (red|blue)", shape, "similarity=0", "judge", "pairwise"];
    const graders = ["--judge-model", "simulator", "--embed-model", "simulator", "--rubric", "Right."];
    const { code, runs, comparisons, confusion } = await json([
      ...["eval", ...scored, ...silent, ...quoting, ...graders, "--confusion", "--report", at("new/eval.html")],
      ...scorers.flatMap((scorer) => ["--scorer", scorer]),
    ]);
    expect(Object.values(runs[1].scores).map(({ mean }) => mean)).toEqual([0.75, 0, 0.5, 0, 1, 0.5]);
    expect(comparisons[0].scores.contains).toMatchObject({ difference: { mean: 0.75 }, winner: "unclear" });
    expect(comparisons[0].pairwise).toMatchObject({ winRate: { mean: 0.5 }, errors: 0 });
    expect(confusion[1].matrix).toEqual(Array(4).fill([0, 0, 0, 0, 1]));
    expect(code).toBe(0);
    expect(readFileSync(at("new/eval.html"), "utf8")).toContain("Say &#60;/script&#62;&#60;b&#62;sea");
  });

  it("fails on a regression or a low score, and keeps the old baseline", async () => {
    const [save, check] = [
      ["--save-baseline", at("base.json")],
      ["--baseline", at("base.json")],
    ];
    expect((await runCli(["eval", ...scored, ...save, "--min-score", "0.75"])).code).toBe(0);
    const saved = readFileSync(at("base.json"), "utf8");
    const worse = await json(["eval", ...scored, ...silent, ...check, ...save, "--min-score", "0.5"]);
    expect(worse.problems.join()).toMatch(/below the minimum.*fell from 0.750 to 0.000.*not saved/);
    expect(worse.code).toBe(1);
    expect(readFileSync(at("base.json"), "utf8")).toBe(saved);

    const legacy = file("legacy.csv", Buffer.from(csv.replaceAll(",", ";").replaceAll("\n", "\r\n"), "latin1"));
    const same = await runCli(["eval", legacy, "--scorer", "contains", ...check, "--encoding", "windows-1252"]);
    expect(same).toMatchObject({ code: 0, stdout: expect.stringContaining("No regression") });
  });

  it("replays a cassette with no key, shows an unknown cost as unknown, and fails on what was not recorded", async () => {
    const tape = ["--cassette", at("tape.json")];
    await runCli(["eval", ...scored, ...tape, "--record"]);
    const recorded = JSON.parse(readFileSync(at("tape.json"), "utf8"));
    // The same replies, as though a hosted model with no known price had given them.
    const hosted = recorded.exchanges.map(({ request, response }) => ({
      request: {
        ...request,
        url: "https://api.groq.com/openai/v1/chat/completions",
        json: { ...request.json, model: "unpriced" },
      },
      response: JSON.parse(JSON.stringify(response).replaceAll("simulator", "unpriced")),
    }));
    file("tape.json", JSON.stringify({ ...recorded, exchanges: [...recorded.exchanges, ...hosted] }));
    const bench = ["bench", ...scored, ...tape, "--model", "simulator", "--model", "groq/unpriced"];
    const { problems, standings, runs } = await json([...bench, "--price", "simulator=2,10"]);
    expect(problems).toEqual([]);
    const cost = (runs[0].usage.inputTokens * 2 + runs[0].usage.outputTokens * 10) / 1e6;
    expect(standings[0].costPerPoint).toBeCloseTo(cost / 75, 12);
    expect(standings[1]).toMatchObject({ quality: { mean: 0.75 }, cost: null, costPerPoint: null });
    expect((await runCli(bench)).stdout).toMatch(/groq\/unpriced +75.0%.* unknown +unknown/);

    const missing = await runCli(["eval", ...scored, ...tape, ...silent]);
    expect(missing).toMatchObject({ code: 1, stdout: expect.stringContaining("no recording matches") });
  });

  it.each([
    [["--scorer", "vibes"], 2, 'no scorer "vibes"'],
    [["--scorer", "judge"], 2, "--judge-model and --rubric"],
    [["--min-score", "80"], 2, "from 0 to 1"],
    [["--prompt", file("stray.prompt", "{{ city }}")], 1, "city"],
  ])("refuses bad input before any call (%#)", async (flags, code, cause) => {
    const result = await runCli(["eval", cases, ...flags, "--cassette", at("unused.json"), "--record"]);
    expect(result).toMatchObject({ code, stdout: "", stderr: expect.stringContaining(cause) });
    expect(existsSync(at("unused.json"))).toBe(false);
  });
});
