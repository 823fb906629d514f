import { WireFormat } from "@llayer/stream-normalizer/format";

export {
    messagesFormat,
};

declare const messagesFormat: WireFormat;
