const { simulator } = require("@llayer/testing");
const entries = require("./entries.json");
const { simulatorOptions, smoke } = require("./job.cjs");

simulator(simulatorOptions).then(async (provider) => {
  try {
    console.log(await smoke(require, entries, provider.baseUrl));
  } finally {
    await provider.close();
  }
});
