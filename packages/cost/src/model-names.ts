/** Longer names are no model's, and are not searched for. */
export const maxNameLength = 256;

// The lookahead commits to one reading of each mark. Trying every reading takes time exponential in their number.
const snapshot =
  /(?:(?=([-@](?:\d{4}-\d\d-\d\d|\d{8}|\d{3,4}|\d\d-(?:\d\d){1,2}|latest|v1|v\d+(?=[:@]))(?!\d)|:\d|[-@]))\1)+$/;
const date = /[-@](?:\d{4}-\d\d-\d\d|\d{8})$/;

/** A name without what marks a snapshot of the same model: dates, "-latest", "-v1:0". */
export function familyOf(model: string): string {
  return model.slice(0, maxNameLength).toLowerCase().replace(snapshot, "");
}

export function undated(model: string): string {
  return model.replace(date, "");
}
