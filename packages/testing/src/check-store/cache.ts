export const cacheScenarios = {};
