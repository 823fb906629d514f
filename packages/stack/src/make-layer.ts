type Setting<Options> = Options | boolean | undefined;

/** Makes a layer if its setting turns it on. What the layer itself refuses is reported with the setting's path. */
export function makeLayer<Options extends object, Made>(
  path: string,
  setting: Setting<Options>,
  make: (options: Options) => Made,
): Made | undefined {
  if (!setting) return undefined;
  // The schema takes `true` only where no option is required.
  return at(path, () => make(setting === true ? ({} as Options) : setting));
}

export function at<Made>(path: string, make: () => Made): Made {
  try {
    return make();
  } catch (error) {
    if (!(error instanceof TypeError)) throw error;
    throw new TypeError(`stack: in "${path}", ${error.message}`, { cause: error });
  }
}

/** The last setting given decides whether a layer is on, and later options win over earlier ones. */
export function mergeSettings<Options extends object>(...settings: readonly Setting<Options>[]): Options | false {
  if (!settings.filter((setting) => setting !== undefined).at(-1)) return false;
  const entries = settings.flatMap((setting) => (typeof setting === "object" ? Object.entries(setting) : []));
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined)) as Options; // entries of Options
}

/** Gives a layer the stack's store and name, unless it has its own. */
export function withStore<Options extends { readonly name?: string; readonly store?: unknown }>(
  options: Options,
  name: string | undefined,
  sharedStore: Options["store"],
): Options {
  const store = options.store ?? sharedStore;
  return store ? { ...options, store, name: options.name ?? name } : options;
}
