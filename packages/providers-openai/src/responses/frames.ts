import { asList, asRecord } from "@llayer/stream-normalizer";
import { type Fields, type StreamRules, typedFrame } from "@llayer/stream-normalizer/format";

type Step = readonly [type: string, fields: Fields];

/** A whole response as a stream. */
export function frames(response: Fields): ReturnType<StreamRules["frames"]> {
  let sequence = 0;
  const numbered = (steps: readonly Step[]): ReturnType<typeof typedFrame>[] =>
    steps.map(([type, fields]) => typedFrame(`response.${type}`, { sequence_number: sequence++, ...fields }));
  const begun = {
    response: {
      ...response,
      status: "in_progress",
      output: [],
      usage: null,
      incomplete_details: null,
      output_text: undefined,
    },
  };
  return {
    opening: numbered([
      ["created", begun],
      ["in_progress", begun],
    ]),
    content: numbered(asList(response.output).flatMap((item, index) => itemSteps(asRecord(item), index))),
    ending: numbered([[response.status === "incomplete" ? "incomplete" : "completed", { response }]]),
  };
}

export function closing(block: readonly Fields[], text: string): ReturnType<typeof typedFrame>[] {
  const ofType = (step: string): Fields[] => block.filter(({ type }) => type === `response.${step}`);
  const [added] = ofType("output_item.added");
  if (!added || ofType("output_item.done").length > 0) return [];
  const done = ofType("content_part.done").map(({ part }) => part);
  const open = ofType("content_part.added")
    .slice(done.length)
    .map(({ part }) => ({ ...asRecord(part), [asRecord(part).type === "refusal" ? "refusal" : "text"]: text }));
  const content = [...done, ...open];
  const item = { ...asRecord(added.item), status: "completed", ...(content.length > 0 && { content }) };
  const isSent = ([step, { content_index }]: Step): boolean =>
    ofType(step).some((frame) => frame.content_index === content_index);
  return itemSteps(item, Number(added.output_index))
    .filter((step) => step[0].endsWith(".done") && !isSent(step))
    .map(([step, fields]) => typedFrame(`response.${step}`, { sequence_number: 0, ...fields }));
}

function itemSteps(item: Fields, output_index: number): Step[] {
  const { type } = item;
  let opened = item;
  let steps: Step[] = [];
  if (type === "message" || type === "reasoning") {
    const lists = ["summary", "content"].filter((list) => asList(item[list]).length > 0);
    opened = { ...item, ...Object.fromEntries(lists.map((list) => [list, []])) };
    steps = lists.flatMap((list) => asList(item[list]).flatMap((part, at) => partSteps(asRecord(part), list, at)));
  } else if (type === "function_call" || type === "custom_tool_call") {
    const [step, key] =
      type === "function_call" ? ["function_call_arguments", "arguments"] : ["custom_tool_call_input", "input"];
    opened = { ...item, [key]: "" };
    steps = [
      [`${step}.delta`, { delta: item[key] }],
      [`${step}.done`, { name: item.name, [key]: item[key] }],
    ];
  }
  return [
    ["output_item.added", { output_index, item: item.status ? { ...opened, status: "in_progress" } : opened }],
    ...steps.map(([step, fields]): Step => [step, { item_id: item.id, output_index, ...fields }]),
    ["output_item.done", { output_index, item }],
  ];
}

function partSteps(part: Fields, list: string, at: number): Step[] {
  const isSummary = list === "summary";
  const place = { [isSummary ? "summary_index" : "content_index"]: at };
  const partStep = isSummary ? "reasoning_summary_part" : "content_part";
  const textStep = isSummary ? "reasoning_summary_text" : String(part.type);
  const key = part.type === "refusal" ? "refusal" : "text";
  const logprobs = part.type === "output_text" ? { logprobs: [] } : undefined;
  const annotations = asList(part.annotations).map(
    (annotation, annotation_index): Step => [
      "output_text.annotation.added",
      { ...place, annotation_index, annotation },
    ],
  );
  return [
    [
      `${partStep}.added`,
      { ...place, part: { ...part, [key]: "", ...(annotations.length > 0 && { annotations: [] }) } },
    ],
    [`${textStep}.delta`, { ...place, delta: part[key], ...logprobs }],
    ...annotations,
    [`${textStep}.done`, { ...place, [key]: part[key], ...logprobs }],
    [`${partStep}.done`, { ...place, part }],
  ];
}
