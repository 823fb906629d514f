/**
 * `{ ...base, ...fields }`, for code that runs on every call. In Node 20 a spread that then adds a key gives each copy a
 * hidden class of its own, which costs microseconds and slows all code that reads the copy.
 */
export function extend<Base extends object, const Fields extends object>(
  base: Base | undefined,
  fields: Fields,
): Base & Fields {
  // Assigning that key would set the copy's prototype.
  if (base && Object.hasOwn(base, "__proto__")) return { ...base, ...fields };
  return Object.assign({}, base, fields);
}
