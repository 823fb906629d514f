import { Complete } from "@llayer/core";
import { ProviderOptions } from "@llayer/stream-normalizer";

export {
    type VertexOptions,
    vertex,
};

interface VertexOptions extends ProviderOptions {
    readonly project?: string;
    readonly location?: string;
}

declare function vertex(options?: VertexOptions): Complete;
