import { WireFormat } from "@llayer/stream-normalizer/format";

export {
    chatFormat,
    responsesFormat,
};

declare const chatFormat: WireFormat;

declare const responsesFormat: WireFormat;
