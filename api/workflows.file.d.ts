import { Journal } from "@llayer/workflows";

export {
    fileJournal,
};

declare function fileJournal(path: string): Journal;
