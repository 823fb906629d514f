// Dotprompt shares the ".prompt" extension and the front matter, but has other keys, and its templates are Handlebars.
const keyAdvice = new Map([
  ["config", '"config" is "settings", with maxTokens for maxOutputTokens and stop for stopSequences'],
  ["input", '"input" is "variables", as in name: string or name: { type: string, optional: true, default: Guest }'],
  ["output", '"output" is "responseFormat" under "settings", as { type: json, schema } with a JSON Schema'],
  ["tools", '"tools" go under "settings", each with its name and parameters'],
  ["variant", '"variant" is "version"'],
]);

const tagAdvice: readonly (readonly [RegExp, string])[] = [
  [/^role\s+["']/, '{{role "system"}} is {% system %}, and likewise {% user %} and {% assistant %}'],
  [/^#(?:if|unless)/, "{{#if a}}…{{/if}} is {% if a %}…{% endif %}, and likewise unless"],
  [/^#each\b/, "{{#each list}}…{{/each}} is {% for item in list %}…{% endfor %}"],
  [/^#with\b/, "{{#with a}} has no equal: write {{ a.field }}"],
  [/^media\s+\w+=/, "{{media url=photo}} is {% image photo %}"],
  [/^json\s+[\w.@]+\s*(?:indent=\d+\s*)?$/, "{{json a}} is {{ a | json }}"],
  [/^>\s*[\w-]/, '{{>name}} is {% render "name" %}'],
  [/^section\s+["']/, '{{section "name"}} has no equal'],
  [/^!/, "{{! note }} is {% # note %}"],
  [/^\{\s*[\w.]+\s*$/, "{{{a}}} is {{ a }}, which is never escaped"],
];

const literalsAndOutputs =
  /\{%-?\s*(raw|comment)\s*-?%\}[\s\S]*?(?:\{%-?\s*end\1\s*-?%\}|$)|\{%[\s\S]*?(?:%\}|$)|\{\{([\s\S]*?)(?:\}\}|$)/g;

/** Says what to change, where front matter or a template is written for Dotprompt. */
export function refuseDotprompt(template: string, frontMatterKeys: readonly string[] = []): void {
  const outputs = [...template.matchAll(literalsAndOutputs)].flatMap(
    ([, , inner]) => inner?.replace(/^~?\s*/, "") ?? [],
  );
  const advice = [
    ...frontMatterKeys.flatMap((key) => keyAdvice.get(key) ?? []),
    ...tagAdvice.filter(([tag]) => outputs.some((output) => tag.test(output))).map(([, text]) => text),
  ];
  if (advice.length === 0) return;
  if (outputs.some((output) => output.trim() === "history")) advice.push("{{history}} is {% messages history %}");
  throw new TypeError(`this looks like Dotprompt, but templates here are Liquid. What differs: ${advice.join("; ")}.`);
}
