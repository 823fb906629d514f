import { WireFormat } from "@llayer/stream-normalizer/format";

export {
    geminiFormat,
};

declare const geminiFormat: WireFormat;
