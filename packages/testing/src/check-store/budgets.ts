export const budgetScenarios = {};
