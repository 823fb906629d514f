export function bundleBrowser(appFolder: string): Promise<void>;
