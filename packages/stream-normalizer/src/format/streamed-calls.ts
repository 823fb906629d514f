import { LlmError } from "@llayer/core";
import { parseIfJson } from "../reply/exact-json.js";
import { freeFormInput } from "./content.js";
import { isSameJson } from "./paths.js";

const inputOpening = /^\s*\{\s*"input"\s*:\s*"/;
const stringRun = /^(?:[^"\\]|\\u[\da-fA-F]{4}|\\[^u])*/;
const maxRunLength = 65_536;

/** What a client has been sent of one tool call. */
export interface StreamedCall {
  name?: string;
  /** The arguments so far. */
  json: string;
  /** "open": layers let its pieces through. "dropped": it is not in the answer. */
  state: "held" | "open" | "whole" | "dropped";
  /** The next piece of a free-form tool's input, out of the JSON that holds it. */
  readInput(piece: string): string;
}

export function streamedCall(): StreamedCall {
  let pending = "";
  let hasOpened = false;
  const call: StreamedCall = {
    json: "",
    state: "held",
    readInput(piece) {
      pending += piece;
      if (!hasOpened) {
        const opening = inputOpening.exec(pending)?.[0];
        if (opening === undefined) return call.state === "whole" ? freeFormInput(call.json) : "";
        hasOpened = true;
        pending = pending.slice(opening.length);
      }
      let text = "";
      for (let run = nextRun(pending); run !== ""; run = nextRun(pending)) {
        pending = pending.slice(run.length);
        text += parseIfJson(`"${run}"`) ?? run;
      }
      return text;
    },
  };
  return call;
}

function nextRun(text: string): string {
  return stringRun.exec(text.slice(0, maxRunLength))?.[0] ?? "";
}

/** What is still to be sent of a call's whole arguments. A client can only append. */
export function stillToSend(sent: string, whole: string): string {
  if (whole.startsWith(sent)) return whole.slice(sent.length);
  const value = parseIfJson(sent);
  if (value !== undefined && isSameJson(value, parseIfJson(whole))) return "";
  // Blanks and "null" stand for no arguments.
  if (whole === "{}" && /^\s*(null)?\s*$/.test(sent)) return "";
  throw changedCall();
}

export function changedCall(): LlmError {
  const advice = "A layer that changes a call must change or drop its tool-call-delta events too.";
  return new LlmError("invalid-output", `A tool call's arguments changed after part of them was sent. ${advice}`);
}
