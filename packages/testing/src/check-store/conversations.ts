export const conversationScenarios = {};
