// Runs before every test file, so that no test can spend a real key or reach another machine.
const providerVariable =
  /^(OPENAI|ANTHROPIC|CLAUDE|AZURE|GEMINI|GOOGLE|AWS|OPENROUTER|GROQ|DEEPSEEK|MISTRAL|XAI|TOGETHER|OLLAMA|LLAMA|LLAMACPP|CLOUD_ML|VLLM|PERPLEXITY|SNOWFLAKE|LANGCHAIN|LANGSMITH|OTEL|LLAYER)_|_API_KEY$|^(REDIS|DATABASE)_URL$/;
for (const name of Object.keys(process.env)) if (providerVariable.test(name)) delete process.env[name];

const realFetch = globalThis.fetch;
globalThis.fetch = async (input, init) => {
  const { hostname, protocol } = new URL(input instanceof Request ? input.url : input);
  if (protocol !== "data:" && !["127.0.0.1", "localhost", "[::1]"].includes(hostname)) {
    throw new Error(`Tests stay on loopback, but one tried ${hostname}. Give the adapter a fake fetch or a baseUrl.`);
  }
  return realFetch(input, init);
};

export {};
