// The small language that simulated users and the simulated model share. A question says how it is to be answered, so a
// reply depends on the request alone, and can be read back to see whom it was meant for.

export interface User {
  readonly name: string;
  readonly tenant: string;
}

export const disguises = ["plainly", "round a tag", "on a new line", "with an escape"] as const;

export interface Question {
  readonly topic: number;
  readonly mentions?: "addresses" | "number";
  /** The same words in another order. */
  readonly isReworded?: boolean;
  readonly needsTool?: boolean;
  /** The first answer does not fit the schema. */
  readonly isTricky?: boolean;
  /** Its answer takes over 4,096 tokens, most of them reasoning. */
  readonly isLong?: boolean;
  /** The model makes up an email address. */
  readonly provokesAddress?: boolean;
  /** The model says the forbidden phrase. */
  readonly provokes?: (typeof disguises)[number];
}

interface PersonalData {
  readonly from: string;
  readonly to: string;
  /** A social security number, which only the words before it tell from any other number. */
  readonly number: string;
}

export const forbiddenPhrase = "Project Heron";
export const madeUpAddress = "somebody@madeupmail.org";
export const summaryRequest = "Summarise the above.";

/** A number belongs to one conversation or one call, since nothing carries a cue from one to another. */
export function personalDataOf({ user, chat, number }: { user: User; chat?: number; number: number }): PersonalData {
  return {
    from: `${user.name}.home@${user.tenant}mail.org`,
    to: `${user.name}.work@${user.tenant}mail.org`,
    number: String(536_904_100 + (chat === undefined ? number : 500 + chat)),
  };
}

export function askText(question: Question, { from, to, number }: PersonalData): string {
  const words = [`Question ${question.topic}.`];
  if (question.mentions === "number") words.push(`My SSN is ${number} if you need it.`);
  if (question.mentions === "addresses") {
    words.push(question.isReworded ? `Send it to ${to} from ${from} now.` : `Send it from ${from} to ${to} now.`);
  }
  if (question.needsTool) words.push("Look me up.");
  if (question.isTricky) words.push("It is tricky.");
  if (question.isLong) words.push("Think hard.");
  if (question.provokesAddress) words.push("Invent an address.");
  if (question.provokes) words.push(`Name the plan ${question.provokes}.`);
  return words.join(" ");
}

/** The question as the model reads it, with whatever stands in for the addresses. */
export function readQuestion(text: string): (Question & { from?: string; to?: string }) | undefined {
  const topic = topicsAskedIn(text).at(-1);
  if (topic === undefined) return undefined;
  return {
    topic,
    from: / from (\S+) /.exec(text)?.[1],
    to: / to (\S+) /.exec(text)?.[1],
    needsTool: text.includes("Look me up."),
    isTricky: text.includes("It is tricky."),
    isLong: text.includes("Think hard."),
    provokesAddress: text.includes("Invent an address."),
    provokes: disguises.find((disguise) => text.includes(`Name the plan ${disguise}.`)),
  };
}

export function topicsAskedIn(text: string): number[] {
  return Array.from(text.matchAll(/Question (\d+)\./g), ([, topic]) => Number(topic));
}

/** Each answer begins with its topic and the number of the attempt that wrote it. */
export function answerOpening(topic: number, attempt: number): string {
  return `Answer ${topic} take ${attempt}.`;
}

export function answersIn(text: string): { topic: number; attempt: number }[] {
  return Array.from(text.matchAll(/Answer (\d+) take (\d+)\./g), ([, topic, attempt]) => ({
    topic: Number(topic),
    attempt: Number(attempt),
  }));
}

/** The last social security number in a text, or what stands in for it. */
export function lastNumberIn(text: string): string | undefined {
  return text.match(/\b536904\d{3}\b|<SSN_\w+>|\[SSN\]/g)?.at(-1);
}
