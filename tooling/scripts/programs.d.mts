export type Service = "redis" | "postgres" | "chromium";
export function findProgram(service: Service): string | undefined;
export function installLine(service: Service): string;
