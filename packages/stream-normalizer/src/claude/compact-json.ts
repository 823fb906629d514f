/**
 * Takes the fragments of one JSON text and gives them back without the blanks between tokens. Streamed tool arguments
 * have such blanks, and unstreamed ones, which arrive as objects, do not.
 */
export function jsonCompactor(): (fragment: string) => string {
  let inString = false;
  let isEscaped = false;
  let endsInWord = false;
  let hasGap = false;
  return (fragment) => {
    let kept = "";
    for (const character of fragment) {
      if (inString) {
        inString = isEscaped || character !== '"';
        isEscaped = !isEscaped && character === "\\";
      } else if (" \t\r\n".includes(character)) {
        hasGap = true;
        continue;
      } else {
        const isWord = !'{}[],:"'.includes(character);
        if (isWord && endsInWord && hasGap) kept += " "; // "1 2" is malformed, and must not become 12
        inString = character === '"';
        endsInWord = isWord;
        hasGap = false;
      }
      kept += character;
    }
    return kept;
  };
}
