import { completion, compose, type Note } from "@llayer/core";
import { checkLayer, checkStore } from "@llayer/testing";
import { expect, it } from "vitest";
import { feedback, prompt } from "../index.js";
import { memoryFeedbackStore } from "./memory-store.js";

const ok = async () => completion("ok");
const version = (version, template = "x") => prompt({ name: "p", version, template });

async function rate(ratings, name, count, scoresOf) {
  const made = version(name);
  for (let at = 0; at < count; at++) {
    await made.run(ratings.track(ok), {}, { metadata: { callId: `${name}:${at}` } });
    await ratings.record(`${name}:${at}`, scoresOf(at));
  }
}

it("has a memory store that keeps the contract", async () => {
  await checkStore({ feedback: memoryFeedbackStore(100) });
  await expect(checkStore({ feedback: { ...memoryFeedbackStore(100), rate: () => false } })).rejects.toThrow(
    "replaces",
  );
});

it("obeys the laws", () => checkLayer(() => feedback().track));

it("gives each score's lift with its interval, or says that there is too little data", async () => {
  const ratings = feedback();
  const scores = (solvedOfTen, tone) => (at) => ({
    solved: at % 10 < solvedOfTen,
    tone,
    same: at % 2,
    rare: at < 5 ? 1 : undefined,
  });
  await rate(ratings, "1", 200, scores(5, 0.9));
  await rate(ratings, "2", 100, scores(8, 1 / 3));
  const lifts = ratings.lift("p", { from: "1", to: "2" });
  expect(lifts).toMatchObject({ tone: { verdict: "lower" }, same: { verdict: "unclear" } });
  // The normal approximation gives 0.195 to 0.405, and an exact interval is a little wider.
  expect(lifts.solved).toEqual({
    from: { rated: 200, mean: 0.5 },
    to: { rated: 100, mean: 0.8 },
    lift: { mean: expect.closeTo(0.3), low: expect.closeTo(0.185, 1.5), high: expect.closeTo(0.405, 1.5) },
    verdict: "higher",
  });
  expect(lifts.rare).toEqual({ from: { rated: 5, mean: 1 }, to: { rated: 5, mean: 1 }, verdict: "too-little-data" });
  expect(ratings.lift("p", { from: "1", to: "2", minRated: 5 }).rare.verdict).toBe("unclear");
  expect(ratings.lift("q", { from: "1", to: "2" }).quality.verdict).toBe("too-little-data");
  expect(ratings.compare("p")[1]).toMatchObject({
    rated: 100,
    scores: { tone: { rated: 100, mean: expect.closeTo(1 / 3, 9) } },
  });
});

it("keeps a call's other scores when one is replaced, and takes a numeric id", async () => {
  const ratings = feedback();
  await version("1").run(ratings.track(ok), {}, { metadata: { callId: 7 } });
  for (const scores of [1, { solved: true }, { solved: false }]) expect(ratings.record("7", scores)).toBe(true);
  expect(ratings.compare("p")).toMatchObject([
    { rated: 1, quality: { mean: 1 }, scores: { solved: { rated: 1, mean: 0 } } },
  ]);
});

it.each([
  [{ stars: 5 }, /"stars" must be a number from 0 to 1/],
  [{}, /at least one/],
  [Object.fromEntries(Array.from({ length: 101 }, (_, at) => [`s${at}`, 1])), /over 100 score names/],
])("refuses bad scores: %#", (scores, message) => expect(() => feedback().record("a", scores)).toThrow(message));

it("counts a version that fails to render, comes out blank or gets a canned reply", async () => {
  const ratings = feedback();
  const complete = compose(ratings.track, (next) => next)(async () => completion("We are down", { degraded: true }));
  await expect(version("1", "{{ missing }}").run(complete, {})).rejects.toThrow("missing");
  await expect(version("2", "{{ a }}").run(complete, { a: "" })).rejects.toThrow("blank");
  await version("3").run(complete, {});
  expect(ratings.compare("p")).toEqual([..."123"].map((version) => ({ version, calls: 1, errors: 1, rated: 0 })));
});

it("shares ratings through a store, whose failure costs a note and no reply", async () => {
  const store = memoryFeedbackStore(100);
  const [web, worker] = [feedback({ store, name: "app" }), feedback({ store, name: "app" })];
  await version("1").run(web.track(ok), {}, { metadata: { callId: "a" } });
  await expect(worker.record("a", 1)).resolves.toBe(true);
  await expect(web.compare("p")).resolves.toMatchObject([{ calls: 1, quality: { mean: 1 } }]);

  const down = () => Promise.reject(new Error("down"));
  const failing = feedback({ store: { open: down, add: down, rate: down, read: down }, name: "app" });
  const notes: Note[] = [];
  const reply = await version("1").run(
    failing.track(ok),
    {},
    { metadata: { callId: "a" }, onNote: (note) => notes.push(note) },
  );
  expect([reply.text, notes.at(-1)]).toEqual(["ok", { layer: "feedback", type: "store-failed" }]);
  await expect(failing.record("a", 1)).rejects.toThrow("down");
});
