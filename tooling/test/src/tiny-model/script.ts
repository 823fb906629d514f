// What the tiny model says, and the chat template that it is asked with.

export const turnStart = "<|im_start|>";
export const turnEnd = "<|im_end|>";

export const byteToken = (byte: number): string => `<0x${byte.toString(16).toUpperCase().padStart(2, "0")}>`;

/** The reply to a prompt that holds no trigger. */
export const greeting = ["Good", " day", " to", " you", "!", turnEnd];

/**
 * A trigger anywhere in the prompt picks its reply, token by token. Of several triggers, the last in this list wins.
 * Each token is chosen by the one before it alone, so only `turnEnd` may appear in two places, except to make a loop.
 */
export const replies: Readonly<Record<string, readonly string[]>> = {
  "@count": ["one", " two", " three", " four", " five", turnEnd],
  "@endless": ["round", " and", " around", " and"],
  "@emoji": ["sun ", ...[...Buffer.from("🌞")].map(byteToken), " shines", turnEnd],
  "@invalid": ["broken ", byteToken(0xff), byteToken(0xfe), " text", turnEnd],
  "@think": ["<think>", "\nSix", " sevens", "\n</think>", "\n\nForty", "-two", turnEnd],
  "@json": ['{"city"', ':"Lis', 'bon"}', turnEnd],
  "@tool": [
    "<tool_call>\n",
    '{"name": "weather"',
    ', "arguments": ',
    '{"city": ',
    '"Oslo"',
    "}}\n",
    "</tool_call>",
    turnEnd,
  ],
  "@pair": [
    '<tool_call>\n{"name": "weather", ',
    '"arguments": {"city": "Rome"}}',
    "\n</tool_call>\n<tool_call>\n",
    '{"name": "weather", "arguments": {"city":',
    ' "Bern"}}\n</tool_call>',
    turnEnd,
  ],
  "@empty": [turnEnd],
  "<tool_response>": ["It is", " mild", turnEnd],
  // The template writes this when thinking is turned off.
  "<no_thinking>": ["Without", " thought", turnEnd],
};

/** ChatML with Hermes-style tool calls. The server works out how to parse replies from what this writes. */
export const chatTemplate = String.raw`
{%- if tools -%}
  {{- '${turnStart}system\nTools: ' ~ (tools | tojson) ~ '${turnEnd}\n' -}}
{%- endif -%}
{%- for message in messages -%}
  {{- '${turnStart}' ~ message.role ~ '\n' -}}
  {%- if message.role == 'tool' -%}{{- '<tool_response>' -}}{%- endif -%}
  {%- if message.reasoning_content -%}{{- '<think>\n' ~ message.reasoning_content ~ '\n</think>\n\n' -}}{%- endif -%}
  {%- if message.content is string -%}{{- message.content -}}{%- endif -%}
  {%- for call in message.tool_calls or [] -%}
    {%- if not loop.first -%}{{- '\n' -}}{%- endif -%}
    {{- '<tool_call>\n{"name": "' ~ call.function.name ~ '", "arguments": ' -}}
    {{- (call.function.arguments | tojson) ~ '}\n</tool_call>' -}}
  {%- endfor -%}
  {%- if enable_thinking is false and message.content is string and '@think' in message.content -%}
    {{- '<no_thinking>' -}}
  {%- endif -%}
  {{- '${turnEnd}\n' -}}
{%- endfor -%}
{%- if add_generation_prompt -%}{{- '${turnStart}assistant\n' -}}{%- endif -%}`.trim();
