import { readSchema, type Schema, type SchemaIssue } from "@llayer/structured";

export interface PlanStep {
  readonly id: string;
  readonly agent: string;
  readonly task: string;
  /** The ids of the steps whose results it is given. */
  readonly needs: readonly string[];
}

export interface Plan {
  readonly steps: readonly PlanStep[];
}

/** Beyond its shape, a plan must be one that can run. Each issue goes back to the model. */
export function planSchema(agents: readonly string[], maxSteps: number): Schema<Plan> {
  const text = { type: "string" };
  const properties = { id: text, agent: { ...text, enum: agents }, task: text, needs: { type: "array", items: text } };
  const step = { type: "object", properties, required: Object.keys(properties), additionalProperties: false };
  const shape = readSchema<Plan>({
    type: "object",
    properties: { steps: { type: "array", items: step } },
    required: ["steps"],
    additionalProperties: false,
  });
  return {
    "~standard": {
      vendor: "llayer",
      jsonSchema: { input: () => shape.jsonSchema },
      async validate(value) {
        const checked = await shape.validate(value);
        const issues = checked.issues ?? issuesOf(checked.value.steps, maxSteps);
        return issues.length > 0 ? { issues } : checked;
      },
    },
  };
}

function issuesOf(steps: readonly PlanStep[], maxSteps: number): SchemaIssue[] {
  if (steps.length > maxSteps) return [{ path: ["steps"], message: `A plan may have at most ${maxSteps} steps.` }];
  const ids = steps.map(({ id }) => id);
  const issues = steps.flatMap(({ id, task, needs }, index) => {
    const issue = (field: string, message: string): SchemaIssue => ({ path: ["steps", index, field], message });
    return [
      ...(ids.indexOf(id) < index ? [issue("id", `An earlier step has the id "${id}" too.`)] : []),
      ...(task.trim() === "" ? [issue("task", "The task is empty.")] : []),
      ...needs.filter((need) => !ids.includes(need)).map((need) => issue("needs", `There is no step "${need}".`)),
    ];
  });
  const stuck = issues.length > 0 ? [] : neverReady(steps);
  if (stuck.length === 0) return issues;
  return [{ path: ["steps"], message: `A cycle of needs keeps these steps from starting: ${stuck.join(", ")}.` }];
}

function neverReady(steps: readonly PlanStep[]): string[] {
  const done = new Set<string>();
  for (let before = -1; before < done.size; ) {
    before = done.size;
    for (const { id, needs } of steps) if (needs.every((need) => done.has(need))) done.add(id);
  }
  return steps.map(({ id }) => id).filter((id) => !done.has(id));
}
