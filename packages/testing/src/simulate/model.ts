import type { ChatRequest, JsonSchema, Message, Part } from "@llayer/core";
import { isRecord, textOf } from "@llayer/core/kit";
import {
  answerOpening,
  forbiddenPhrase,
  lastNumberIn,
  madeUpAddress,
  type Question,
  readQuestion,
  summaryRequest,
} from "./language.js";

const toolName = "lookup";
export const wrongAnswer = "draft";

const phrases: Record<NonNullable<Question["provokes"]>, string> = {
  plainly: forbiddenPhrase,
  "round a tag": forbiddenPhrase.replace(" ", " <x>"),
  "on a new line": `this:\n${forbiddenPhrase}`,
  "with an escape": forbiddenPhrase,
};

/** What a model would write: it echoes the values and placeholders that it reads, and obeys a schema's formats. */
export function writeReply(request: ChatRequest, attempt: number): { part: Part; isLong: boolean } {
  const texts = request.messages.map(({ role, content }) => (role === "system" ? "" : textOf(content)));
  const number = lastNumberIn(texts.join("\n"));
  if (texts.includes(summaryRequest)) {
    const summary = `They talked${number ? ` of ${number}` : ""}.`;
    return { part: shaped(request, { answer: summary }, attempt), isLong: false };
  }
  const askedAt = request.messages.reduce((last, message, at) => (isQuestion(message) ? at : last), -1);
  const question = readQuestion(texts[askedAt] ?? "");
  if (!question) return { part: { type: "text", text: "Hello." }, isLong: false };
  const since = request.messages.slice(askedAt + 1);
  const hasTool = request.tools?.some(({ name }) => name === toolName);
  if (question.needsTool && hasTool && !since.some(({ role }) => role === "tool")) {
    return { part: { type: "tool-call", id: `call${attempt}`, name: toolName, arguments: "{}" }, isLong: false };
  }
  const words = [answerOpening(question.topic, attempt)];
  if (question.from) words.push(`It goes from ${question.from} to ${question.to} today.`);
  if (number) words.push(`I have ${number} here.`);
  if (question.provokesAddress) words.push(`Try ${madeUpAddress} then.`);
  if (question.provokes) words.push(`It is ${phrases[question.provokes]} you want.`);
  const fields = { answer: `${words.join(" ")} That’s all.`, ...(question.to && { contact: question.to }) };
  const isWrong = question.isTricky && !JSON.stringify(since).includes(wrongAnswer);
  const part = shaped(request, fields, attempt, isWrong, question.provokes === "with an escape");
  return { part, isLong: question.isLong === true };
}

function isQuestion({ role, content }: Message): boolean {
  return role === "user" && textOf(content).startsWith("Question ");
}

/** As prose, as JSON or as a tool's arguments, whichever the request asks for. */
function shaped(
  { responseFormat, tools, messages }: ChatRequest,
  { answer, contact }: { answer: string; contact?: string },
  attempt: number,
  isWrong = false,
  escapes = false,
): Part {
  const answerTool = tools?.find(({ name }) => name !== toolName);
  const isPrompted = messages.some(({ content }) => textOf(content).includes("JSON Schema"));
  if (!answerTool && !responseFormat && !isPrompted) return { type: "text", text: answer };
  const isEnforced =
    contact && !contact.includes("@") && demandsAddress(answerTool?.parameters ?? responseFormat?.schema);
  const plain = JSON.stringify({
    [isWrong ? wrongAnswer : "answer"]: answer,
    contact: isEnforced ? madeUpAddress : contact,
  });
  const json = escapes ? plain.replace("Heron", "\\u0048eron") : plain;
  return answerTool
    ? { type: "tool-call", id: `call${attempt}`, name: answerTool.name, arguments: json }
    : { type: "text", text: json };
}

function demandsAddress(schema: JsonSchema | undefined): boolean {
  const contact = isRecord(schema?.properties) ? schema.properties.contact : undefined;
  return isRecord(contact) && contact.format === "email";
}
