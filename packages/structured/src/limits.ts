/** Characters in a reply. */
export const maxLength = 16_000_000;
/** Levels of objects and arrays. Validators and jsonrepair recurse, so this keeps them far from the stack's end. */
export const maxDepth = 128;
/** Characters outside strings, in JSON that needs repair. jsonrepair copies its output at each fix. */
export const maxRepairLength = 50_000;
