type Fields = Readonly<Record<string, unknown>>;

/**
 * What one wire format said of a request, message, part, tool, completion or event, and the common fields do not.
 * Writing merges the two, so each text has one home. It is plain JSON: copy its owner with a spread, and it stays.
 */
export interface Native {
  /** "openai-chat", "openai-responses", "anthropic", "gemini", or the name of a format of your own. */
  readonly format: string;
  /** Wire fields that may hold text, such as citations. Layers read them. */
  readonly fields?: Fields;
  /** A whole block with no common form, such as a hosted tool's. It rides on an empty text part, and layers read it. */
  readonly block?: Fields;
  /** Wire fields that are meant for the provider, such as a remote tool server's token. Layers leave them. */
  readonly settings?: Fields;
  /** How the format spelt what the common fields hold. It has no text, and only the format understands it. */
  readonly spelling?: Fields;
  /** Names what a target of another format leaves out, with a note. */
  readonly hints?: readonly string[];
  /** Names what is part of the question. A target of another format is not asked. */
  readonly needs?: readonly string[];
  /** Names what is kept at the provider, such as a file. No spare is asked. */
  readonly stored?: readonly string[];
  /** Names what holds text in a form that no layer can read. A layer that must read it refuses. */
  readonly unread?: readonly string[];
  /** On a request: names what makes the model call tools in no common form. A guard that must judge calls refuses. */
  readonly unjudged?: readonly string[];
  /**
   * On a request whose conversation the provider keeps. It goes on `after` the reply with that id, or begins. A later
   * request names it by its `name`, or else by this reply's id.
   */
  readonly thread?: { readonly after: string | null; readonly name?: string };
  /** On a request: how many answers it asks for, where that is more than one. */
  readonly choices?: number;
}

/** A frame of a provider's stream, less the text that the common events after it carry. */
export interface NativeEvent {
  readonly type: "native";
  readonly native: Native;
  /** It is part of the answer, as a hosted tool's block is. */
  readonly isOutput?: boolean;
  /** The next piece of a text that has no common event, such as another choice or a hosted tool's input. */
  readonly fragment?: {
    /** Pieces with one key add up to one text. */
    readonly key: string;
    readonly channel: "text" | "reasoning" | "data" | "json";
    readonly text: string;
    readonly isLast?: boolean;
  };
}
