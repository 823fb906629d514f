import { createSchema } from "graphql-yoga";
import { type AnswerChunk, ask, type Context, streamAnswer, summarize } from "./answers.js";
import { type Document, documents } from "./documents.js";
import { badRequest } from "./errors.js";
import { search } from "./search.js";

// Fields that call the model are nullable, so that one refusal leaves the rest of the result standing.
const typeDefs = /* GraphQL */ `
  type Document {
    id: ID!
    title: String!
    text: String!
    "One model call, made only when this field is selected."
    summary: String
  }

  type Answer {
    text: String!
    "The model's own estimate, from 0 to 1."
    confidence: Float!
    sources: [Document!]!
  }

  type AnswerChunk {
    text: String!
    "Only on the last chunk."
    sources: [Document!]
  }

  type Query {
    documents: [Document!]!
    search(query: String!): [Document!]!
    summarize(text: String!): String
    ask(question: String!): Answer
  }

  type Subscription {
    answer(question: String!): AnswerChunk!
  }
`;

function checked(name: string, value: string, maxLength: number): string {
  if (value.length > maxLength) throw badRequest(`"${name}" has ${value.length} characters; the most is ${maxLength}.`);
  if (value.trim() === "") throw badRequest(`"${name}" is blank.`);
  return value.trim();
}

export const schema = createSchema<Context>({
  typeDefs,
  resolvers: {
    Document: {
      summary: (document: Document, _, context) => summarize(document.text, context),
    },
    Query: {
      documents: () => documents,
      search: (_, { query }: { query: string }) => search(documents, checked("query", query, 500)),
      summarize: (_, { text }: { text: string }, context) => summarize(checked("text", text, 8_000), context),
      ask: (_, { question }: { question: string }, context) => ask(checked("question", question, 500), context),
    },
    Subscription: {
      answer: {
        subscribe: (_, { question }: { question: string }, context) =>
          streamAnswer(checked("question", question, 500), context),
        resolve: (chunk: AnswerChunk) => chunk,
      },
    },
  },
});
