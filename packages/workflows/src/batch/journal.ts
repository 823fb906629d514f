/** One finished item. Plain JSON. */
export interface JournalEntry {
  readonly id: string;
  /** Of the item's content and the batch's `version`. */
  readonly hash: string;
  readonly value?: unknown;
}

export interface OpenJournal {
  /** What earlier runs finished, oldest first. */
  readonly entries: Iterable<JournalEntry>;
  /** Done once the entry would outlive the process. */
  append(entry: JournalEntry): void | Promise<void>;
  close(): void | Promise<void>;
}

/** Where a batch keeps its results. `fileJournal` in `@llayer/workflows/file` is one. */
export interface Journal {
  /** Rejects while another run has it open. */
  open(): Promise<OpenJournal>;
}
