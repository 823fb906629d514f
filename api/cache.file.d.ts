import { CacheStore } from "@llayer/core";

export {
    fileStore,
    type FileStoreOptions,
};

interface FileStoreOptions {
    readonly maxEntries?: number;
    readonly maxBytes?: number;
}

declare function fileStore(folder: string, options?: FileStoreOptions): CacheStore;
